//! `assert` and `echo`, which are the same as expressions and as statements.

use std::fmt::Write;

use super::variable::Place;
use super::{Code, Compiler};
use crate::diagnostic::Fault;
use crate::eval::link::{self, Matching};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::scope::Frame;
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::syntax::ast::{Argument, Expr, ExprKind};

pub struct Assertion {
    condition: Code,
    message: Option<Code>,
    /// Libraries build long messages for checks that pass. If that can have no effect, it is skipped.
    message_is_inert: bool,
    span: Span,
}

impl Assertion {
    #[inline]
    pub fn check(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<()> {
        let holds = self.condition.holds(vm, frame)?;
        if holds && self.message_is_inert {
            return Ok(());
        }
        let message = self.message.as_ref().map(|message| message.run(vm, frame)).transpose()?;
        if holds { Ok(()) } else { self.fail(vm, message) }
    }

    #[cold]
    fn fail(&self, vm: &mut Machine, message: Option<Value>) -> Outcome<()> {
        let text = match message {
            Some(Value::Text(text)) => format!("assertion failed: {}", text.trim()),
            Some(other) => format!("assertion failed: {}", vm.show(&other)),
            None => "assertion failed".into(),
        };
        Err(vm.fail(Fault::at(self.span, text)))
    }
}

pub struct Echo(Vec<link::Argument>);

impl Echo {
    pub fn print(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<()> {
        let mut line = String::new();
        for (index, argument) in self.0.iter().enumerate() {
            let value = argument.code.run(vm, frame)?;
            vm.settle(&value, argument.span)?;
            line.push_str(if index == 0 { "" } else { ", " });
            if let Some(name) = argument.name {
                line.extend([&vm.symbols[name], " = "]);
            }
            _ = write!(line, "{}", vm.show(&value));
        }
        vm.echo(line);
        Ok(())
    }
}

impl Compiler<'_, '_> {
    pub(super) fn echo(&mut self, arguments: &[Argument]) -> Outcome<Echo> {
        self.arguments(arguments).map(Echo)
    }

    pub(super) fn assertion(&mut self, arguments: &[Argument], span: Span) -> Outcome<Assertion> {
        let compiled = self.arguments(arguments)?;
        let parameters = ["condition", "message"].map(|name| self.vm.symbols.intern(name));
        let matching = Matching::new(self.vm, &compiled, &parameters, 2)?;
        let mut assertion = Assertion {
            condition: Code::Constant(Value::Undef),
            message: None,
            message_is_inert: true,
            span,
        };
        for ((written, argument), slot) in arguments.iter().zip(compiled).zip(matching.slots) {
            match slot {
                Some(0) => (assertion.condition, assertion.span) = (argument.code, written.value.span),
                Some(1) => {
                    assertion.message = Some(argument.code);
                    assertion.message_is_inert = self.is_inert(&written.value);
                }
                _ => {}
            }
        }
        Ok(assertion)
    }

    /// Whether an expression is sure to print nothing, warn of nothing and not fail.
    fn is_inert(&mut self, expression: &Expr) -> bool {
        match &expression.kind {
            ExprKind::Undef | ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Text(_) => true,
            ExprKind::Name(name) => matches!(self.places(*name).first(), Some(Place::Local(_))),
            ExprKind::Index(parts) => parts.iter().all(|part| self.is_inert(part)),
            ExprKind::Conditional(parts) => parts.iter().all(|part| self.is_inert(part)),
            ExprKind::Call(callee, arguments) => {
                self.is_builtin(callee, "str")
                    && arguments.iter().all(|argument| self.is_inert(&argument.value))
            }
            _ => false,
        }
    }
}
