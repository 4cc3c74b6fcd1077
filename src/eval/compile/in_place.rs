//! Decides which arguments are children written in place, and compiles the reads of their parameters.
//!
//! The parameter `c` of `smooth(n)(c) = …` can hold such children, because it is the only parameter of a
//! function that another function returns. So can that of `smooth(c) = { $fn = 40; c; }`, because the body
//! could set a `$` variable for it. `object/in_place.rs` evaluates them.

use super::Compiler;
use crate::eval::call::CallPosition;
use crate::eval::code::Code;
use crate::eval::names::ChildrenUse;
use crate::eval::object::read_in_place;
use crate::eval::state::{Expected, Outcome, Program};
use crate::eval::value::Value;
use crate::syntax::ast::{self, Expr, ExprKind, Form, Generator};
use crate::syntax::{Span, Symbol};

impl Compiler<'_, '_> {
    /// Returns the parameter of a function literal that can take children, if it has one.
    pub(super) fn children_parameter(
        &self,
        syntax: &ast::Function,
        position: CallPosition,
    ) -> Option<Symbol> {
        let [only] = &syntax.parameters[..] else { return None };
        let is_operator =
            !self.is_classic() && (position == CallPosition::Tail || may_set_specials(&syntax.body));
        Some(only.name).filter(|name| is_operator && !name.is_special())
    }

    pub(super) fn may_hold_children(&self, name: Symbol) -> bool {
        self.names.outwards().any(|(_, names)| names.children_parameter == Some(name))
    }

    /// Compiles a read of a name. `is_called` chooses between a classic file's variable and routine of that
    /// name.
    pub(super) fn name(&mut self, name: Symbol, span: Span, is_called: bool) -> Outcome<Code> {
        let stored = self.stored_name(name, span, is_called)?;
        if !self.may_hold_children(name) {
            return Ok(stored);
        }
        Ok(Code::new(move |vm, frame| stored.run(vm, frame).and_then(|value| read_in_place(vm, value))))
    }
}

/// Tells whether `callee` is a function that can take its argument unevaluated.
pub fn takes_children_in_place(program: &Program, callee: &Value) -> bool {
    let Value::Function(closure) = callee else { return false };
    let parameter = program.routines().functions[closure.function].home.children_parameter;
    matches!(&closure.syntax.parameters[..], [only] if Some(only.name) == parameter)
}

/// Tells whether `callee` is a function that takes its argument as geometry, in a call of which `expected` is
/// expected.
pub fn takes_geometry(program: &Program, callee: &Value, expected: Expected) -> bool {
    let Value::Function(closure) = callee else { return false };
    takes_children_in_place(program, callee)
        && match program.routines().functions[closure.function].home.children_use {
            ChildrenUse::Data => false,
            ChildrenUse::Returned => expected == Expected::Geometry,
            ChildrenUse::Placed => true,
        }
}

/// Tells whether a function's body could set a `$` variable, by itself or through an operator. Other functions
/// gain nothing from an unevaluated argument, and read their parameter faster without one.
fn may_set_specials(body: &Expr) -> bool {
    let has_special = |all: &[ast::Argument]| all.iter().any(|it| it.name.is_some_and(Symbol::is_special));
    !matches!(body.kind, ExprKind::Function(_))
        && body.any(&mut |it| match &it.kind {
            ExprKind::Form(form) => matches!(**form, Form::Object(_) | Form::Apply(..)),
            ExprKind::Let(bindings, _) => has_special(bindings),
            ExprKind::Call(callee, arguments) => {
                matches!(callee.kind, ExprKind::Call(..)) || has_special(arguments)
            }
            ExprKind::Generator(generator) => {
                matches!(&**generator, Generator::For(all, _) | Generator::Let(all, _) if has_special(all))
            }
            _ => false,
        })
}

/// Tells whether an expression could make new geometry, and not merely compute data or name a value.
pub fn may_make_geometry(operand: &Expr) -> bool {
    let is_maker = |it: &Expr| match &it.kind {
        ExprKind::Form(form) => matches!(**form, Form::Object(_) | Form::Apply(..)),
        kind => matches!(kind, ExprKind::Call(..)),
    };
    !matches!(operand.kind, ExprKind::Binary(..) | ExprKind::Unary(..) | ExprKind::Function(_))
        && operand.any(&mut |it| is_maker(it))
}
