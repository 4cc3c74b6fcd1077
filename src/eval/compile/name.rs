//! Resolves names in OpenSCAD2, where a name that means nothing is an error.
//!
//! A name can come from a local or a field, from an import, or from the built-ins. Imports are known only
//! at run time. So in `use lib; cube(1);` the code first asks `lib` for `cube`, and then takes the
//! built-in.

use std::rc::Rc;

use super::Compiler;
use super::expectation::Expectation;
use super::variable::VariablePlace;
use crate::eval::builtins;
use crate::eval::code::Code;
use crate::eval::names::ImportRef;
use crate::eval::object::{Native, field_as_shape, field_value, resolve_import, undefined_name};
use crate::eval::state::{Expected, Outcome, Program};
use crate::eval::value::Value;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::{Dialect, Span, Symbol};

impl Compiler<'_, '_> {
    /// Compiles a read of a name as [`Compiler::name`] does, but leaves children unevaluated.
    pub(super) fn stored_name(&mut self, name: Symbol, span: Span, is_called: bool) -> Outcome<Code> {
        let (places, builtin) = (self.places(name), builtin_value(&self.vm.program, name));
        let lookups = self.lookups(name, span, places.first());
        let (names, is_known) = (self.names.clone(), !places.is_empty() || builtin.is_some());

        // Where no import can define the name, it is resolved now.
        match (places.first(), &builtin, &lookups[..]) {
            (Some(VariablePlace::Local(slot)), _, []) => return Ok(Code::Local(*slot)),
            (None, Some(builtin), []) => return Ok(Code::Constant(builtin.clone())),
            (None, None, []) => return Err(undefined_name(self.vm, name, span, &names, &self.local_names())),
            (_, _, [innermost, ..]) if !is_known => names.expect_import(innermost.levels, &lookups),
            _ => {}
        }

        // Otherwise try the imports, then the variables, and then the built-in.
        let expectation = if is_called { Expectation::Always(Expected::Value) } else { self.expectation };
        Ok(Code::new(move |vm, frame| {
            for &lookup in &lookups {
                if let Some(object) = resolve_import(vm, frame.scope, lookup)? {
                    // A classic library may have a variable such as `scale`, and its users still call the built-in.
                    let value = field_value(vm, &object, name, is_called)?.unwrap_or_default();
                    let is_data = !matches!(value, Value::Function(_) | Value::Native(_) | Value::Object(_));
                    let is_hidden = is_called && is_data && places.is_empty();
                    return Ok(builtin.as_ref().filter(|_| is_hidden).map_or(value, Value::clone));
                }
            }
            for place in &places {
                if let Some(value) = place.force(vm, frame)? {
                    if let VariablePlace::Field { levels, slot } = *place
                        && expectation.get(frame) != Expected::Value
                        && let Some(shape) = field_as_shape(vm, frame.scope.outer(levels), slot)?
                    {
                        return Ok(Value::Object(shape));
                    }
                    return Ok(value);
                }
            }
            builtin.clone().ok_or_else(|| undefined_name(vm, name, span, &names, &[]))
        }))
    }

    /// Lists the imports that could define `name` in a scope nearer than that of `place`, innermost first.
    pub(super) fn lookups(&self, name: Symbol, span: Span, place: Option<&VariablePlace>) -> Vec<ImportRef> {
        let reach = match place {
            Some(VariablePlace::Scope { levels, .. } | VariablePlace::Field { levels, .. }) => *levels,
            Some(_) => 0,
            None => usize::MAX,
        };
        let scopes =
            self.names.outwards().take(reach).map(|(levels, names)| (levels, names.visible_imports()));
        scopes
            .filter(|&(_, imports)| imports > 0)
            .map(|(levels, imports)| ImportRef { name, levels, imports, span })
            .collect()
    }

    /// Compiles the expression before the parentheses of a call.
    pub(super) fn callee(&mut self, callee: &Expr, expected: Expected) -> Outcome<Code> {
        match &callee.kind {
            ExprKind::Name(name) => self.name(*name, callee.span, true),
            ExprKind::Member(whole, name) => self.select(whole, *name, callee.span, true),
            _ => self.expecting(Expectation::Always(expected), |it| it.inner(callee)),
        }
    }
}

/// Returns the built-in constant, function or module of this name, if there is one.
fn builtin_value(program: &Program, name: Symbol) -> Option<Value> {
    let text = program.name(name);
    let constant =
        builtins::CONSTANTS.iter().find(|constant| constant.0 == text).map(|constant| constant.1.into());
    let (function, module) = (builtins::function(text, Dialect::OpenScad2), builtins::module(text));
    constant.or((function.is_some() || module.is_some())
        .then(|| Value::Native(Rc::new(Native::Builtin { name, function, module }))))
}
