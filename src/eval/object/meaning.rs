//! The call of a module that a value stands for, when its name is both a function and a module.
//!
//! In `outline = rect(2);` nothing says which of the two is meant. The value is that of the function, and
//! `linear_extrude(1) outline` calls the module. `call/ambiguous.rs` makes such values.

use std::rc::Rc;

use super::recorded::Recorded;
use super::{Mark, Object, ObjectBody, PartLabel, capture_context};
use crate::eval::call::call_classic_module;
use crate::eval::code::CompiledArgument;
use crate::eval::machine::Machine;
use crate::eval::routine::ModuleId;
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::{Expected, Outcome, Snapshot};
use crate::eval::value::{Items, Value};
use crate::syntax::{Span, Symbol};

#[derive(Clone)]
pub struct ModuleMeaning {
    pub name: Symbol,
    pub module: ModuleId,
    pub home: Rc<Scope>,
    /// The arguments, each of which is a constant.
    pub arguments: Rc<[CompiledArgument]>,
    /// The `$` variables at the call.
    pub specials: Snapshot,
    pub span: Span,
    /// The name that a definition has given to the value.
    pub label: Option<Rc<PartLabel>>,
}

impl ModuleMeaning {
    /// Calls the module. The result is an operator if that is expected, and otherwise a shape.
    pub fn call(&self, vm: &mut Machine, expected: Expected) -> Outcome<Value> {
        let (home, arguments) = (&self.home, &self.arguments[..]);
        call_classic_module(
            vm,
            (self.name, self.module, home),
            arguments,
            (expected, self.span),
            |vm, link, values| {
                link.fill(vm, &mut Frame { locals: &mut [], scope: home }, arguments, home, values)
            },
        )
    }

    /// Makes the shape. The `$` variables that were set at the call keep their values. The others come from
    /// the place of use, because that is how a library attaches or tags a child.
    pub fn shape(self: &Rc<Self>, vm: &mut Machine) -> Outcome<Rc<Object>> {
        let mark = vm.specials.mark();
        vm.specials.resume_bound(&self.specials);
        let made = self.call(vm, Expected::Geometry)?;
        vm.specials.unwind(mark);
        let Value::Object(shape) = made else {
            unreachable!("a module gives geometry where that is expected")
        };
        let shape = match shape.body() {
            ObjectBody::Recorded(recorded) => Object::new(ObjectBody::Recorded(Recorded {
                meaning: Some(self.clone()),
                ..recorded.clone()
            })),
            _ => shape,
        };
        Ok(match &self.label {
            Some(label) => shape.marked(Mark::Part(label.clone())),
            None => shape,
        })
    }
}

/// Returns the call of a module that a list or a shape stands for.
pub fn module_meaning(vm: &mut Machine, value: &Value) -> Option<Rc<ModuleMeaning>> {
    match value {
        Value::List(items) => vm.builder.meanings().get(items).cloned(),
        Value::Object(object) if let ObjectBody::Recorded(recorded) = object.body() => {
            recorded.meaning.clone()
        }
        _ => None,
    }
}

/// Returns a shape as it is in the present place. Only one that stands for a call can differ.
pub fn placed_here(vm: &mut Machine, object: &Rc<Object>) -> Outcome<Rc<Object>> {
    match object.body() {
        ObjectBody::Recorded(Recorded { meaning: Some(meaning), .. })
            if capture_context(vm).specials.binds_more_than(&meaning.specials) =>
        {
            Ok(Rc::new(Object { core: meaning.shape(vm)?.core.clone(), marks: object.marks.clone() }))
        }
        _ => Ok(object.clone()),
    }
}

/// Names the shape that a list stands for, unless it has a name. Any other list is returned as it is.
pub fn name_list(vm: &mut Machine, items: Rc<Items>, label: &Rc<PartLabel>) -> Value {
    let meanings = vm.builder.meanings();
    match meanings.get(&items).filter(|meaning| meaning.label.is_none()) {
        Some(meaning) => {
            let meaning = ModuleMeaning { label: Some(label.clone()), ..ModuleMeaning::clone(meaning) };
            meanings.attach(items, meaning)
        }
        None => Value::List(items),
    }
}
