//! Compiles `assert` and `echo`, which work alike as expressions and as statements.

use super::Compiler;
use super::variable::VariablePlace;
use crate::diagnostic::Fault;
use crate::eval::code::{Code, CompiledArgument};
use crate::eval::machine::Machine;
use crate::eval::matching::Matching;
use crate::eval::object::print_value;
use crate::eval::scope::Frame;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::ast::{Argument, Expr, ExprKind};
use crate::syntax::{Span, Symbol};

const PARAMETERS: [&str; 2] = ["condition", "message"];

pub struct Assertion {
    condition: Code,
    message: Option<Code>,
    /// Whether evaluating the message can have no effect. It is then skipped while the condition holds,
    /// which matters because libraries build long messages for checks that pass.
    message_is_pure: bool,
    /// All the arguments, without their values, if one of them has no parameter. They are matched at run
    /// time, so that only an assertion that is reached warns of them.
    unmatched: Vec<CompiledArgument>,
    span: Span,
}

impl Assertion {
    #[inline]
    pub fn check(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<()> {
        if !self.unmatched.is_empty() {
            matching(vm, &self.unmatched)?;
        }
        let holds = self.condition.holds(vm, frame)?;
        if holds && self.message_is_pure {
            return Ok(());
        }
        let message = self.message.as_ref().map(|message| message.run(vm, frame)).transpose()?;
        if holds { Ok(()) } else { self.fail(vm, message) }
    }

    #[cold]
    fn fail(&self, vm: &mut Machine, message: Option<Value>) -> Outcome<()> {
        let mut text =
            String::from(if message.is_some() { "assertion failed: " } else { "assertion failed" });
        match message {
            Some(Value::Text(message)) => text.push_str(message.trim()),
            Some(other) => print_value(vm, &other, &mut text, self.span)?,
            None => {}
        }
        Err(vm.reporter.fail(Fault::at(self.span, text)))
    }
}

fn matching(vm: &mut Machine, arguments: &[CompiledArgument]) -> Outcome<Matching> {
    let parameters = PARAMETERS.map(|name| vm.program.intern(name));
    Matching::new(vm.program.symbols(), &mut vm.reporter, arguments, &parameters, parameters.len())
}

pub struct Echo(Vec<CompiledArgument>);

impl Echo {
    pub fn print(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<()> {
        let mut line = String::new();
        for (index, argument) in self.0.iter().enumerate() {
            let value = argument.code.run(vm, frame)?;
            line.push_str(if index == 0 { "" } else { ", " });
            if let Some(name) = argument.name {
                line.extend([vm.program.name(name), " = "]);
            }
            print_value(vm, &value, &mut line, argument.span)?;
        }
        vm.builder.cache().note_effect();
        vm.reporter.echo(line);
        Ok(())
    }
}

impl Compiler<'_, '_> {
    pub(super) fn echo(&mut self, arguments: &[Argument]) -> Outcome<Echo> {
        self.arguments(arguments).map(Echo)
    }

    pub(super) fn assertion(&mut self, arguments: &[Argument], span: Span) -> Outcome<Assertion> {
        // The arguments do not run in the order written, so none may move a local. Counting them as a loop
        // prevents it.
        self.loop_depth += 1;
        let mut compiled = self.arguments(arguments)?;
        self.loop_depth -= 1;

        // In classic code, set aside the arguments that have no parameter.
        let blank = |it: &CompiledArgument| CompiledArgument { code: Code::Constant(Value::Undef), ..*it };
        let (all, symbols): (Vec<_>, _) = (compiled.iter().map(blank).collect(), self.vm.program.symbols());
        let mut arguments: Vec<_> = arguments.iter().collect();
        if self.is_classic() {
            let fits = |name: Option<Symbol>| name.is_none_or(|name| PARAMETERS.contains(&&symbols[name]));
            compiled.retain(|argument| fits(argument.name));
            compiled.truncate(PARAMETERS.len());
            arguments.retain(|argument| fits(argument.name));
        }

        // Match the rest to the condition and the message.
        let matching = matching(self.vm, &compiled)?;
        let mut assertion = Assertion {
            condition: Code::Constant(Value::Undef),
            message: None,
            message_is_pure: true,
            unmatched: if all.len() > compiled.len() { all } else { vec![] },
            span,
        };
        for ((written, argument), slot) in arguments.iter().zip(compiled).zip(matching.slots) {
            match slot {
                Some(0) => (assertion.condition, assertion.span) = (argument.code, written.value.span),
                Some(1) => {
                    assertion.message = Some(argument.code);
                    assertion.message_is_pure = self.is_pure(&written.value);
                }
                _ => {}
            }
        }
        Ok(assertion)
    }

    /// Tells whether an expression is sure to print nothing, warn of nothing and not fail.
    fn is_pure(&mut self, expression: &Expr) -> bool {
        match &expression.kind {
            ExprKind::Undef | ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Text(_) => true,
            ExprKind::Name(name) => matches!(self.places(*name).first(), Some(VariablePlace::Local(_))),
            ExprKind::Index(parts) => parts.iter().all(|part| self.is_pure(part)),
            ExprKind::Conditional(parts) => parts.iter().all(|part| self.is_pure(part)),
            ExprKind::Call(callee, arguments) => {
                self.is_builtin(callee, "str")
                    && arguments.iter().all(|argument| self.is_pure(&argument.value))
            }
            _ => false,
        }
    }
}
