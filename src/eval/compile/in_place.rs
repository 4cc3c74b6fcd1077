//! Decides which arguments are children written in place, and compiles the reads of their parameters.
//!
//! The parameter `c` of `smooth(n)(c) = …` can hold such children, because it is the only parameter of a
//! function that another function returns. `object/in_place.rs` evaluates them.

use super::Compiler;
use crate::eval::call::CallPosition;
use crate::eval::code::Code;
use crate::eval::object::read_in_place;
use crate::eval::state::{Outcome, Program};
use crate::eval::value::Value;
use crate::syntax::ast::{self, Expr, ExprKind, Form};
use crate::syntax::{Span, Symbol};

impl Compiler<'_, '_> {
    /// Returns the parameter of a function literal that can take children, if it has one.
    pub(super) fn children_parameter(
        &self,
        syntax: &ast::Function,
        position: CallPosition,
    ) -> Option<Symbol> {
        let [only] = &syntax.parameters[..] else { return None };
        let is_curried = !self.is_classic() && position == CallPosition::Tail;
        Some(only.name).filter(|name| is_curried && !name.is_special())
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

/// Tells whether an expression could make new geometry, and not merely compute data or name a value.
pub fn may_make_geometry(operand: &Expr) -> bool {
    let is_maker = |it: &Expr| match &it.kind {
        ExprKind::Form(form) => matches!(**form, Form::Object(_) | Form::Apply(..)),
        kind => matches!(kind, ExprKind::Call(..)),
    };
    !matches!(operand.kind, ExprKind::Binary(..) | ExprKind::Unary(..) | ExprKind::Function(_))
        && operand.any(&mut |it| is_maker(it))
}
