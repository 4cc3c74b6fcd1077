//! The call of a module that a value stands for, when its name is both a function and a module.
//!
//! In `outline = rect(2);` nothing says which of the two is meant. The value is that of the function, and
//! `linear_extrude(1) outline` calls the module. `call/ambiguous.rs` makes such values.

use std::rc::Rc;

use super::literal::object_state;
use super::recorded::Recorded;
use super::{Mark, Native, Object, ObjectBody, PartLabel, capture_context, expect_geometry};
use crate::eval::call::CallSite;
use crate::eval::machine::Machine;
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::{Expected, Outcome, Snapshot};
use crate::eval::value::{Items, Value};
use crate::syntax::Span;
use crate::tree::Tree;

#[derive(Clone)]
pub struct ModuleMeaning {
    /// The name that was called, which is the module wherever no plain value is expected.
    pub callee: Rc<Native>,
    /// The call, each of whose arguments is a constant.
    pub site: Rc<CallSite>,
    /// The scope that the name is defined in.
    pub home: Rc<Scope>,
    /// The `$` variables at the call.
    pub specials: Snapshot,
    /// The name that a definition has given to the value.
    pub label: Option<Rc<PartLabel>>,
}

impl ModuleMeaning {
    /// Calls the module. The result is an operator if that is expected, and otherwise a shape.
    pub fn call(&self, vm: &mut Machine, expected: Expected) -> Outcome<Value> {
        let frame = &mut Frame { locals: &mut [], scope: &self.home };
        self.site.call_any(vm, frame, &Value::Native(self.callee.clone()), expected)
    }

    /// Makes the shape. The `$` variables that were set at the call keep their values. The others come from
    /// the place of use, because that is how a library attaches or tags a child.
    pub fn shape(self: &Rc<Self>, vm: &mut Machine) -> Outcome<Rc<Object>> {
        let mark = vm.specials.mark();
        vm.specials.resume_bound(&self.specials);
        let made = self.call(vm, Expected::Geometry)?;
        vm.specials.unwind(mark);
        let shape = expect_geometry(vm, &made, self.site.span)?;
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

/// Makes the shape that the result of a function stands for. The module may refuse arguments that were meant
/// for the function, and its error alone would not tell why it was called.
pub fn data_as_shape(vm: &mut Machine, meaning: &Rc<ModuleMeaning>, data: &Value) -> Outcome<Rc<Object>> {
    meaning.shape(vm).or_else(|halt| {
        let fault = vm.reporter.recover(halt)?;
        let name = meaning.callee.name().map_or("", |name| vm.program.name(name));
        let advice = if data.list().is_some() { "; a path needs `polygon()` to become a shape" } else { "" };
        let hint = format!(
            "the function `{name}` gave the data {}, and the module `{name}` was tried because that is used \
             as geometry{advice}",
            vm.program.show(data).brief()
        );
        Err(vm.reporter.fail(fault.hint(hint)))
    })
}

/// Replaces a list that stands for a shape by that shape, so that an operator cannot take it apart as data.
pub fn as_children(vm: &mut Machine, value: Value) -> Outcome<Value> {
    match module_meaning(vm, &value).filter(|_| value.list().is_some()) {
        Some(meaning) => data_as_shape(vm, &meaning, &value).map(Value::Object),
        None => Ok(value),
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

/// Returns a shape as it is in the present place. Only one that stands for a call can differ, with or without
/// an `overlay` of metadata.
pub fn placed_here(vm: &mut Machine, object: &Rc<Object>) -> Outcome<Rc<Object>> {
    let (base, extension) = match object.body() {
        ObjectBody::Overlay(base, extension) => (base, Some(extension)),
        _ => (object, None),
    };
    let ObjectBody::Recorded(Recorded { meaning: Some(meaning), node, .. }) = base.body() else {
        return Ok(object.clone());
    };
    if !capture_context(vm).specials.binds_more_than(&meaning.specials) {
        return Ok(object.clone());
    }
    let shape = Rc::new(Object { core: meaning.shape(vm)?.core.clone(), marks: vec![] });
    let is_hidden = *node != Tree::EMPTY
        && matches!(shape.body(), ObjectBody::Recorded(Recorded { node: Tree::EMPTY, .. }));
    let placed = match extension {
        // A library may run its children several times and hide them in all but one, which alone counts.
        Some(extension) if !is_hidden => Object::new(ObjectBody::Overlay(shape, extension.clone())),
        _ => shape,
    };
    Ok(Rc::new(Object { core: placed.core.clone(), marks: object.marks.clone() }))
}

/// Names the shape that a number or another simple value stands for, if the call at `span` has just given that
/// value. Such a value has no identity, so the meaning is kept with the field of `scope` that it defines.
pub fn name_simple(vm: &mut Machine, scope: &Rc<Scope>, span: Span, label: &Rc<PartLabel>) {
    let meanings = vm.builder.meanings();
    if let Some(meaning) = meanings.replace_latest(None).filter(|meaning| meaning.site.span == span) {
        meanings.attach_to_field(scope, label.span, ModuleMeaning { label: Some(label.clone()), ..meaning });
    }
}

/// Returns the shape that a field stands for, if its value is a simple one that has such a meaning.
pub fn field_as_shape(vm: &mut Machine, scope: &Rc<Scope>, slot: usize) -> Outcome<Option<Rc<Object>>> {
    let meaning =
        vm.builder.meanings().of_field(scope, object_state(scope).template.fields[slot].span).cloned();
    meaning.map(|meaning| data_as_shape(vm, &meaning, &scope.get(slot).unwrap_or_default())).transpose()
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
