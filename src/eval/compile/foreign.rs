//! Compiles calls from classic code into an OpenSCAD2 file that it names with `use`.
//!
//! The file's functions are both functions and modules to the caller, and its objects are modules whose
//! arguments customize them. The children of `row(3) cube(1);` become the second call, `row(3)(cube(1))`.

use std::path::PathBuf;
use std::rc::Rc;

use super::Compiler;
use super::in_place::takes_children_in_place;
use super::statement::ModuleCall;
use crate::eval::block::Block;
use crate::eval::call::{CallPosition, CallSite};
use crate::eval::code::{Code, CompiledArgument, Statement};
use crate::eval::files::script_at;
use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::object::{
    InPlace, Object, expect_placed, field_span, field_value, lower_child, read_in_place, record_shapes,
};
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::{Dialect, Span, Symbol};

/// A field of an OpenSCAD2 file, as a call at `span` refers to it.
pub struct ForeignName {
    path: PathBuf,
    name: Symbol,
    span: Span,
}

impl ForeignName {
    /// Looks for `name` in the OpenSCAD2 files that are used. Only a function can hide a built-in, so that a
    /// field such as `scale = 2` does no harm.
    pub fn find(
        vm: &mut Machine,
        names: &Names,
        name: Symbol,
        is_builtin: bool,
        span: Span,
    ) -> Outcome<Option<ForeignName>> {
        for &file in names.outwards().flat_map(|(_, names)| &names.libraries) {
            let source = &vm.reporter.sources()[vm.program.files().parsed(file).source];
            if source.dialect != Dialect::OpenScad2 {
                continue;
            }
            let found = ForeignName { path: source.path.clone(), name, span };
            let library = script_at(vm, found.path.clone(), span)?;
            if field_span(vm, &library, name)?.is_some()
                && (!is_builtin || matches!(found.read(vm)?, Value::Function(_) | Value::Native(_)))
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Evaluates the field with the caller's `$` variables, as the variables of a classic library are.
    fn read(&self, vm: &mut Machine) -> Outcome<Value> {
        let library = script_at(vm, self.path.clone(), self.span)?;
        Ok(field_value(vm, &library, self.name, true)?.unwrap_or_default())
    }

    /// Makes the code that calls the field as a function.
    pub fn function_call(self, site: Rc<CallSite>) -> Code {
        Code::new(move |vm, frame| {
            let callee = self.read(vm)?;
            site.call_any(vm, frame, &callee, Expected::Value)
        })
    }

    /// Compiles a call of the field as a module.
    pub fn module_call(self, vm: &mut Machine, names: &Rc<Names>, call: &ModuleCall) -> Outcome<Statement> {
        let span = call.span;
        let site =
            Compiler::new(vm, names).framed(|it| it.site(call.arguments, span, CallPosition::Inner))?;
        let children = Rc::new(Block::nested(vm, names, call.children)?);
        let operand = CompiledArgument { name: None, code: Code::Local(0), span };
        let second_site = CallSite::new(vec![operand], span, CallPosition::Inner);
        Ok(Statement::from_fn(move |vm, scope| {
            let mut value = self.read(vm)?;

            // An object needs no first call, and nor does a function whose only parameter is its children.
            let is_complete = match &value {
                Value::Function(closure) => {
                    children.len() > 0
                        && takes_children_in_place(&vm.program, &value)
                        && closure.syntax.parameters.iter().all(|it| it.default.is_none())
                }
                other => matches!(other, Value::Object(_) | Value::List(_)),
            };
            if !is_complete || !site.code().arguments.is_empty() {
                let expected = if children.len() > 0 { Expected::Operator } else { Expected::Geometry };
                value = site.enter(scope, |site, frame| site.call_any(vm, frame, &value, expected))?;
            }
            if matches!(value, Value::Function(_) | Value::Native(_)) {
                let mut operand = in_place(children.clone(), scope.clone(), span);
                if !takes_children_in_place(&vm.program, &value) {
                    operand = read_in_place(vm, operand)?;
                }
                let frame = &mut Frame { locals: &mut [operand], scope };
                value = second_site.call_any(vm, frame, &value, Expected::Geometry)?;
            } else if children.len() > 0 {
                let name = vm.program.name(self.name);
                vm.reporter.warn(span, format!("`{name}` takes no children; is a `;` missing after it?"))?;
            }
            if value.is_undef() {
                return Ok(None);
            }
            let object = expect_placed(vm, &value, span)?;
            let node = lower_child(vm, &object, span)?;
            vm.builder.recorder().push(object);
            Ok(Some(node))
        }))
    }
}

/// Wraps classic children as an object with a shape for each statement.
fn in_place(children: Rc<Block>, scope: Rc<Scope>, span: Span) -> Value {
    let evaluate = move |vm: &mut Machine| {
        let shapes = record_shapes(vm, |vm, nodes| children.run(vm, &scope, nodes))?;
        Ok(Value::Object(Object::group(shapes.into_iter().map(Value::Object).collect())))
    };
    InPlace::value(Rc::new(evaluate), None, span)
}
