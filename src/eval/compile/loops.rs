//! The things that `for` and `each` iterate over.
//!
//! An [`Iterable`] is the compiled expression, and a [`Sequence`] is what it evaluates to. A range stays a
//! range throughout, so `for (i = [0:1e5])` never builds a list.

use scadkit_converters::Limit;

use super::Compiler;
use super::expression::RangeCode;
use crate::diagnostic::Fault;
use crate::eval::code::Code;
use crate::eval::machine::Machine;
use crate::eval::object::to_sequence;
use crate::eval::scope::Frame;
use crate::eval::state::Outcome;
use crate::eval::value::{Range, Value};
use crate::syntax::Span;
use crate::syntax::ast::{Expr, ExprKind};

/// The compiled expression that a loop iterates over.
pub enum Iterable {
    /// A range that is written in place, which needs no allocated value.
    Range(RangeCode, Span),
    Other(Code, Span),
}

/// The values that a loop visits.
pub enum Sequence {
    Range(Range),
    /// A list. `undef` counts as an empty list, and any other value as a list of itself.
    Items(Value),
}

impl Compiler<'_, '_> {
    pub(super) fn iterable(&mut self, iterable: &Expr) -> Outcome<Iterable> {
        Ok(match &iterable.kind {
            ExprKind::Range(ends, step) => {
                Iterable::Range(self.range(ends, step.as_deref(), iterable.span)?, iterable.span)
            }
            _ => Iterable::Other(self.expression(iterable)?, iterable.span),
        })
    }
}

impl Iterable {
    #[inline]
    pub fn run(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<Sequence> {
        vm.check_cancellation()?;
        match self {
            Iterable::Range(range, span) => match range.run(vm, frame)? {
                Some(range) => Sequence::of_range(vm, range, *span),
                None => Ok(Sequence::Items(Value::Undef)),
            },
            Iterable::Other(code, span) => match code.run(vm, frame)? {
                Value::Dictionary(members) => {
                    Ok(Sequence::Items(members.keys().map(|key| &key[..]).collect()))
                }
                value => Sequence::new(vm, value, *span),
            },
        }
    }
}

impl Sequence {
    #[inline]
    pub fn new(vm: &mut Machine, value: Value, span: Span) -> Outcome<Sequence> {
        match value {
            Value::Range(range) => Sequence::of_range(vm, *range, span),
            Value::Text(text) => Ok(Sequence::Items(text.chars().collect())),
            Value::Object(_) | Value::Record(_) => to_sequence(vm, &value, span).map(Sequence::Items),
            value => Ok(Sequence::Items(value)),
        }
    }

    /// Iterates over a range, unless it is too long. That is reported, and the loop then does not run.
    #[inline]
    fn of_range(vm: &mut Machine, range: Range, span: Span) -> Outcome<Sequence> {
        if range.count() < vm.host.settings().limits.range_length {
            return Ok(Sequence::Range(range));
        }
        let error = vm.host.settings().limits.passed(Limit::RangeLength);
        vm.reporter.report(
            Fault::limit_exceeded(error, span, "no loop goes through a range that reaches it"),
            || None,
        )?;
        Ok(Sequence::Items(Value::Undef))
    }

    pub fn len(&self) -> usize {
        match self {
            Sequence::Range(range) => range.count() as usize,
            Sequence::Items(value) => elements(value).len(),
        }
    }

    #[inline(always)]
    pub fn try_for_each(&self, mut visit: impl FnMut(Value) -> Outcome<()>) -> Outcome<()> {
        match self {
            Sequence::Range(range) => range.numbers().try_for_each(|number| visit(number.into())),
            Sequence::Items(value) => elements(value).iter().try_for_each(|item| visit(item.clone())),
        }
    }
}

fn elements(value: &Value) -> &[Value] {
    match value {
        Value::List(items) => items,
        Value::Undef => &[],
        single => std::slice::from_ref(single),
    }
}
