//! Compiles the assertions of an OpenSCAD2 object apart from its shapes, and refuses braces that are
//! mistaken for a block.
//!
//! In `{ w = 1; assert(w > 2) cube(w); }`, reading `w` runs the assertion, but does not make the cube.

use super::Compiler;
use crate::diagnostic::Fault;
use crate::eval::code::Code;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::BRACES_ARE_NO_BLOCK;
use crate::syntax::ast::{Expr, ExprKind, Form, Generator, Member};

impl Compiler<'_, '_> {
    /// Compiles the assertions that a statement consists of or begins with.
    pub(super) fn guard(&mut self, mut statement: &Expr) -> Outcome<Code> {
        if only_asserts(statement) {
            return self.list(std::slice::from_ref(statement));
        }
        let mut assertions = vec![];
        while let ExprKind::Assert(arguments, Some(then)) = &statement.kind {
            assertions.push(self.assertion(arguments, statement.span)?);
            statement = then;
        }
        Ok(Code::new(move |vm, frame| {
            assertions.iter().try_for_each(|assertion| assertion.check(vm, frame)).map(|()| Value::Undef)
        }))
    }

    /// Fails if the body of a function is braces that end in a calculation, which cannot be a shape. The
    /// object is lazy, so the mistake would otherwise show only as a puzzling error where the result is used.
    pub(super) fn refuse_calculation_in_braces(&mut self, body: &Expr) -> Outcome<()> {
        if let ExprKind::Form(form) = &body.kind
            && let Form::Object(members) = &**form
            && let Some(Member::Shapes(last)) = members.last()
            && matches!(last.kind, ExprKind::Number(_) | ExprKind::Unary(..) | ExprKind::Binary(..))
        {
            let fault = Fault::at(last.span, "expected a shape or an object, but this is a calculation");
            return Err(self.vm.reporter.fail(fault.hint(BRACES_ARE_NO_BLOCK.to_owned())));
        }
        Ok(())
    }
}

/// Tells whether a statement has assertions that hold for its whole object.
pub fn has_guard(statement: &Expr) -> bool {
    matches!(statement.kind, ExprKind::Assert(..)) || only_asserts(statement)
}

/// Tells whether a statement does nothing but assert, perhaps under `if`, `for` and `let`.
fn only_asserts(statement: &Expr) -> bool {
    match &statement.kind {
        ExprKind::Assert(_, then) => then.as_deref().is_none_or(only_asserts),
        ExprKind::Generator(generator) => match &**generator {
            Generator::For(_, body) | Generator::Let(_, body) => only_asserts(body),
            Generator::If { then, otherwise, .. } => only_asserts(then) && otherwise.iter().all(only_asserts),
            Generator::While { .. } | Generator::Each(_) => false,
        },
        ExprKind::Form(form) => match &**form {
            Form::Object(members) => {
                matches!(members.last(), Some(Member::Shapes(_)))
                    && members.iter().all(|member| match member {
                        Member::Shapes(inner) => only_asserts(inner),
                        other => matches!(other, Member::Define(_)),
                    })
            }
            _ => false,
        },
        _ => false,
    }
}
