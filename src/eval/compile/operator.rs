//! Compiles operators, indexing and member access. `operators.rs` defines what they mean.
//!
//! This is the hottest code of the evaluator, so it is specialized in three ways. `2 * 3` is folded to a
//! constant. `a + b` tests for two numbers before anything else. And an operand that is a local or a
//! constant is read in place, without a copy.

use super::Compiler;
use crate::eval::code::Code;
use crate::eval::machine::Machine;
use crate::eval::object::values_equal;
use crate::eval::operators::{self, Selector, apply_binary};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::ast::{BinaryOp, Expr, UnaryOp};
use crate::syntax::{Span, Symbol};

impl Compiler<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Expr, span: Span) -> Outcome<Code> {
        let operand = self.expression(operand)?;
        if let Code::Constant(value) = &operand
            && let Some(result) = operators::unary(op, value)
        {
            return Ok(Code::Constant(result));
        }
        if op == UnaryOp::Not {
            return Ok(unary_code(operand, |_, value| Ok((!value.is_truthy()).into())));
        }
        Ok(unary_code(operand, move |vm, value| match operators::unary(op, value) {
            Some(result) => Ok(result),
            None => {
                vm.reporter.warn_or_default(span, format!("`{op}` is not defined for {}", value.type_name()))
            }
        }))
    }

    pub(super) fn binary(&mut self, op: BinaryOp, operands: &[Expr; 2], span: Span) -> Outcome<Code> {
        let (left, right) = self.operands(operands)?;
        if let (Code::Constant(left), Code::Constant(right)) = (&left, &right)
            && let Some(result) = operators::binary(op, left, right)
        {
            return Ok(Code::Constant(result));
        }
        macro_rules! numeric {
            ($on_numbers:expr) => {
                binary_code(
                    left,
                    right,
                    #[inline(always)]
                    move |vm, left, right| match (left, right) {
                        (Value::Number(a), Value::Number(b)) => Ok($on_numbers(a.get(), b.get()).into()),
                        _ => apply_binary(&mut vm.reporter, op, left, right, span),
                    },
                )
            };
        }
        Ok(match op {
            BinaryOp::Equal | BinaryOp::NotEqual if !self.is_classic() => {
                binary_code(left, right, move |vm, left, right| {
                    Ok((values_equal(vm, left, right, span)? == (op == BinaryOp::Equal)).into())
                })
            }
            BinaryOp::Or => {
                Code::new(move |vm, frame| Ok((left.holds(vm, frame)? || right.holds(vm, frame)?).into()))
            }
            BinaryOp::And => {
                Code::new(move |vm, frame| Ok((left.holds(vm, frame)? && right.holds(vm, frame)?).into()))
            }
            BinaryOp::Equal => numeric!(|a, b| a == b),
            BinaryOp::NotEqual => numeric!(|a, b| a != b),
            BinaryOp::Less => numeric!(|a, b| a < b),
            BinaryOp::LessEqual => numeric!(|a, b| a <= b),
            BinaryOp::Greater => numeric!(|a, b| a > b),
            BinaryOp::GreaterEqual => numeric!(|a, b| a >= b),
            BinaryOp::Add => numeric!(|a, b| a + b),
            BinaryOp::Subtract => numeric!(|a, b| a - b),
            BinaryOp::Multiply => numeric!(|a, b| a * b),
            BinaryOp::Divide => numeric!(|a, b| a / b),
            BinaryOp::Remainder => numeric!(operators::remainder),
            _ => binary_code(left, right, move |vm, left, right| {
                apply_binary(&mut vm.reporter, op, left, right, span)
            }),
        })
    }

    pub(super) fn index(&mut self, operands: &[Expr; 2]) -> Outcome<Code> {
        let (whole, index) = self.operands(operands)?;
        Ok(binary_code(
            whole,
            index,
            #[inline(always)]
            |_, whole, index| Ok(operators::index(whole, index)),
        ))
    }

    /// Compiles the classic `whole.name`, with a fast path for `.x`, `.y` and `.z` of a list.
    pub(super) fn member(&mut self, whole: &Expr, name: Symbol) -> Outcome<Code> {
        let selector = Selector::new(self.vm.program.name(name));
        let component = if let [single] = selector.components[..] { single } else { usize::MAX };
        Ok(unary_code(self.expression(whole)?, move |_, whole| match whole.items().get(component) {
            Some(item) => Ok(item.clone()),
            None => Ok(selector.select(whole).unwrap_or_default()),
        }))
    }

    pub(super) fn operands(&mut self, [left, right]: &[Expr; 2]) -> Outcome<(Code, Code)> {
        let (left, right) = (self.expression(left)?, self.expression(right)?);
        self.keep_alive(&left);
        Ok((left, right))
    }
}

/// Makes code that applies `op` to one operand by reference.
pub fn unary_code(operand: Code, op: impl Fn(&mut Machine, &Value) -> Outcome<Value> + 'static) -> Code {
    match operand {
        Code::Local(slot) => Code::new(move |vm, frame| op(vm, &frame.locals[slot])),
        _ => Code::new(move |vm, frame| {
            let value = operand.run(vm, frame)?;
            let result = op(vm, &value);
            value.discard();
            result
        }),
    }
}

/// Makes code that applies `op` to two operands by reference, with a closure for each common pair of forms.
pub fn binary_code(
    left: Code,
    right: Code,
    op: impl Fn(&mut Machine, &Value, &Value) -> Outcome<Value> + 'static,
) -> Code {
    match (left, right) {
        (Code::Local(a), Code::Local(b)) => {
            Code::new(move |vm, frame| op(vm, &frame.locals[a], &frame.locals[b]))
        }
        (Code::Local(a), Code::Constant(b)) => Code::new(move |vm, frame| op(vm, &frame.locals[a], &b)),
        (Code::Local(a), Code::Computed(right)) => Code::new(move |vm, frame| {
            let b = right(vm, frame)?;
            let result = op(vm, &frame.locals[a], &b);
            b.discard();
            result
        }),
        (Code::Computed(left), Code::Constant(b)) => Code::new(move |vm, frame| {
            let a = left(vm, frame)?;
            let result = op(vm, &a, &b);
            a.discard();
            result
        }),
        (left, right) => Code::new(move |vm, frame| {
            let (a, b) = (left.run(vm, frame)?, right.run(vm, frame)?);
            let result = op(vm, &a, &b);
            a.discard();
            b.discard();
            result
        }),
    }
}
