//! The entry point for compiling an expression. It dispatches on the kind of expression and on the dialect.
//!
//! Literals, conditionals and ranges are compiled here, and the other kinds in the files of their concepts.

use std::rc::Rc;

use super::Compiler;
use super::expectation::Expectation;
use crate::diagnostic::Fault;
use crate::eval::call::CallPosition;
use crate::eval::code::Code;
use crate::eval::machine::Machine;
use crate::eval::scope::Frame;
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::{Range, Value};
use crate::syntax::Span;
use crate::syntax::ast::{Expr, ExprKind};

impl Compiler<'_, '_> {
    /// Compiles an expression of which a plain value is expected.
    pub(super) fn expression(&mut self, expression: &Expr) -> Outcome<Code> {
        self.expecting(Expectation::Always(Expected::Value), |it| it.inner(expression))
    }

    /// Compiles a subexpression that is not in tail position. If geometry is expected of the enclosing
    /// expression, it is expected of this one too.
    pub(super) fn inner(&mut self, expression: &Expr) -> Outcome<Code> {
        self.expression_at(expression, CallPosition::Inner)
    }

    pub(super) fn expression_at(&mut self, expression: &Expr, position: CallPosition) -> Outcome<Code> {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Undef => Ok(Code::Constant(Value::Undef)),
            ExprKind::Bool(truth) => Ok(Code::Constant((*truth).into())),
            ExprKind::Number(number) => Ok(Code::Constant((*number).into())),
            ExprKind::Text(text) => {
                if text.contains(char::REPLACEMENT_CHARACTER) {
                    self.vm.reporter.warn(
                        span,
                        "this string has bytes that are not UTF-8, though the rest of its file is",
                    )?;
                }
                Ok(Code::Constant(text[..].into()))
            }
            ExprKind::Form(form) => self.form(expression, form, position),
            ExprKind::Name(name) if !self.is_classic() => self.name(*name, span, false),
            ExprKind::Index(operands) if !self.is_classic() => self.subscript(operands, span),
            ExprKind::Member(whole, name) if !self.is_classic() => self.select(whole, *name, span, false),
            ExprKind::Call(callee, arguments) if !self.is_classic() => {
                self.call_anything(callee, arguments, span, position)
            }
            ExprKind::Name(name) => Ok(self.variable(*name, Some(span))),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Binary(op, operands) => self.binary(*op, operands, span),
            ExprKind::Index(operands) => self.index(operands),
            ExprKind::Member(whole, name) => self.member(whole, *name),
            ExprKind::Conditional(parts) => self.conditional(parts, position),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, span, position),
            ExprKind::Range(ends, step) => {
                let range = self.range(ends, step.as_deref(), span)?;
                Ok(Code::new(move |vm, frame| {
                    Ok(range.run(vm, frame)?.map_or(Value::Undef, |range| Value::Range(Rc::new(range))))
                }))
            }
            ExprKind::List(elements) => self.list(elements),
            ExprKind::Generator(_) => self.list(std::slice::from_ref(expression)),
            ExprKind::Function(syntax) => self.function_literal(expression, syntax, position),
            ExprKind::Let(bindings, body) => {
                let (bindings, body) =
                    self.with_bindings(bindings, position, |it| it.expression_at(body, position))?;
                Ok(Code::new(move |vm, frame| bindings.around(vm, frame, |vm, frame| body.run(vm, frame))))
            }
            ExprKind::Assert(arguments, then) => {
                let assertion = self.assertion(arguments, span)?;
                let then = self.optional(then.as_deref(), position)?;
                Ok(Code::new(move |vm, frame| assertion.check(vm, frame).and_then(|()| then.run(vm, frame))))
            }
            ExprKind::Echo(arguments, then) => {
                let echo = self.echo(arguments)?;
                let then = self.optional(then.as_deref(), position)?;
                Ok(Code::new(move |vm, frame| echo.print(vm, frame).and_then(|()| then.run(vm, frame))))
            }
        }
    }

    fn optional(&mut self, expression: Option<&Expr>, position: CallPosition) -> Outcome<Code> {
        expression
            .map_or(Ok(Code::Constant(Value::Undef)), |expression| self.expression_at(expression, position))
    }

    fn conditional(
        &mut self,
        [condition, then, otherwise]: &[Expr; 3],
        position: CallPosition,
    ) -> Outcome<Code> {
        let condition = self.expression(condition)?;
        let (then, otherwise) =
            self.branches(|it| it.expression_at(then, position), |it| it.expression_at(otherwise, position))?;
        Ok(Code::new(move |vm, frame| {
            if condition.holds(vm, frame)? { then.run(vm, frame) } else { otherwise.run(vm, frame) }
        }))
    }

    pub(super) fn range(
        &mut self,
        [start, end]: &[Expr; 2],
        step: Option<&Expr>,
        span: Span,
    ) -> Outcome<RangeCode> {
        let (start, end) = (self.expression(start)?, self.expression(end)?);
        let step = step.map_or(Ok(Code::Constant(1.0.into())), |step| self.expression(step))?;
        Ok(RangeCode { start, step, end, span })
    }
}

/// A compiled `[start : step : end]`.
pub struct RangeCode {
    start: Code,
    step: Code,
    end: Code,
    span: Span,
}

impl RangeCode {
    /// Evaluates the range. If a part is not a number, it reports that and returns `None`.
    #[inline]
    pub fn run(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<Option<Range>> {
        let parts = [self.start.run(vm, frame)?, self.end.run(vm, frame)?, self.step.run(vm, frame)?];
        let [Some(start), Some(end), Some(step)] = parts.each_ref().map(Value::number) else {
            let found = parts.iter().find(|part| part.number().is_none()).map_or("", Value::type_name);
            return vm
                .reporter
                .warn(self.span, format!("a range is made of numbers, but this has {found}"))
                .map(|()| None);
        };
        let is_written_out =
            [&self.start, &self.step, &self.end].iter().all(|part| matches!(part, Code::Constant(_)));
        if is_written_out && (end - start) * step < 0.0 {
            vm.reporter
                .lint(Fault::at(self.span, "this range is empty, because its step leads away from its end"));
        }
        Ok(Some(Range { start, step, end }))
    }
}
