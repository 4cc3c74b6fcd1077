//! The meaning of the operators, of indexing and of `.name`, as functions on values.
//!
//! Arithmetic goes through lists: `[1, 2] + [3, 4]` is `[4, 6]`, and `2 * [1, 2]` is `[2, 4]`. A result of
//! `None` means that the operator is not defined for its operands, and [`apply_binary`] reports that.

use std::cmp::Ordering;
use std::rc::Rc;

use smallvec::SmallVec;

use super::state::{Outcome, Reporter};
use super::value::{Items, Value, ensure_stack};
use crate::diagnostic::Fault;
use crate::syntax::ast::{BinaryOp, UnaryOp};
use crate::syntax::{BRACES_ARE_NO_BLOCK, Span};

pub fn unary(op: UnaryOp, operand: &Value) -> Option<Value> {
    match (op, operand) {
        (UnaryOp::Not, _) => Some((!operand.is_truthy()).into()),
        (UnaryOp::Negate, Value::List(items)) => Some(each(items, |item| ensure_stack(|| unary(op, item)))),
        (UnaryOp::Negate, _) => Some((-operand.number()?).into()),
        (UnaryOp::Complement, _) => Some((!(operand.number()? as i64) as f64).into()),
    }
}

pub fn binary(op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    let bits = |combine: fn(i64, i64) -> Option<i64>| {
        Some((combine(left.number()? as i64, right.number()? as i64)? as f64).into())
    };
    match op {
        BinaryOp::Or => Some((left.is_truthy() || right.is_truthy()).into()),
        BinaryOp::And => Some((left.is_truthy() && right.is_truthy()).into()),
        BinaryOp::Equal => Some((left == right).into()),
        BinaryOp::NotEqual => Some((left != right).into()),
        BinaryOp::Less => compare(left, right, Ordering::is_lt),
        BinaryOp::LessEqual => compare(left, right, Ordering::is_le),
        BinaryOp::Greater => compare(left, right, Ordering::is_gt),
        BinaryOp::GreaterEqual => compare(left, right, Ordering::is_ge),
        BinaryOp::BitOr => bits(|a, b| Some(a | b)),
        BinaryOp::BitAnd => bits(|a, b| Some(a & b)),
        BinaryOp::ShiftLeft => bits(|a, b| a.checked_shl(b.try_into().ok()?)),
        BinaryOp::ShiftRight => bits(|a, b| a.checked_shr(b.try_into().ok()?)),
        BinaryOp::Add => pairwise(left, right, |a, b| a + b),
        BinaryOp::Subtract => pairwise(left, right, |a, b| a - b),
        BinaryOp::Multiply => match (left, right) {
            (Value::List(left), Value::List(right)) => product(left, right),
            _ => scaled(left, right, |a, b| a * b),
        },
        BinaryOp::Divide => scaled(left, right, |a, b| a / b),
        BinaryOp::Remainder => Some(remainder(left.number()?, right.number()?).into()),
        BinaryOp::Modulo => {
            let (dividend, divisor) = (left.number()?, right.number()?);
            Some((dividend - divisor * (dividend / divisor).floor()).into())
        }
        BinaryOp::Power => Some(left.number()?.powf(right.number()?).into()),
    }
}

#[inline(always)]
pub fn remainder(dividend: f64, divisor: f64) -> f64 {
    // Whole numbers are the usual case, and dividing integers is several times faster.
    let (a, b) = (dividend as i64, divisor as i64);
    if a > 0 && b > 0 && a < 1 << 53 && a as f64 == dividend && b as f64 == divisor {
        (a % b) as f64
    } else {
        dividend % divisor
    }
}

/// Maps a list. An element that `apply` is not defined for becomes `undef`.
#[inline(always)]
fn each(items: &[Value], apply: impl Fn(&Value) -> Option<Value>) -> Value {
    items.iter().map(|item| apply(item).unwrap_or_default()).collect()
}

/// Applies `op` to two numbers, or to two lists element by element, as far as the shorter list goes.
fn pairwise(left: &Value, right: &Value, op: impl Fn(f64, f64) -> f64 + Copy) -> Option<Value> {
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => Some(op(a.get(), b.get()).into()),
        (Value::List(left), Value::List(right)) => {
            let combine = |pair| match pair {
                (&Value::Number(a), &Value::Number(b)) => op(a.get(), b.get()).into(),
                (a, b) => ensure_stack(|| pairwise(a, b, op)).unwrap_or_default(),
            };
            Some(left.iter().zip(right.iter()).map(combine).collect())
        }
        _ => None,
    }
}

/// Applies `op` to two numbers, or to a number and every element of a list.
fn scaled(left: &Value, right: &Value, op: impl Fn(f64, f64) -> f64 + Copy) -> Option<Value> {
    let combine = |left: &Value, right: &Value| match (left, right) {
        (Value::Number(a), Value::Number(b)) => Some(op(a.get(), b.get()).into()),
        _ => ensure_stack(|| scaled(left, right, op)),
    };
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => Some(op(a.get(), b.get()).into()),
        (Value::List(items), Value::Number(_)) => Some(each(items, |item| combine(item, right))),
        (Value::Number(_), Value::List(items)) => Some(each(items, |item| combine(left, item))),
        _ => None,
    }
}

/// Multiplies two lists, each of which is a vector or a matrix.
fn product(left: &[Value], right: &[Value]) -> Option<Value> {
    let by_row = |multiply: &dyn Fn(&[Value]) -> Option<Value>| {
        let mut rows = Items::with_capacity(left.len());
        for row in left {
            rows.push(multiply(row.list()?)?);
        }
        Some(rows.into())
    };
    match (left.first()?, right.first()?) {
        (Value::Number(_), Value::Number(_)) => dot(left, right),
        (Value::Number(_), Value::List(_)) => combine_rows(left, right),
        (Value::List(_), Value::Number(_)) => by_row(&|row| dot(row, right)),
        (Value::List(_), Value::List(_)) => by_row(&|row| combine_rows(row, right)),
        _ => None,
    }
}

#[inline]
fn dot(left: &[Value], right: &[Value]) -> Option<Value> {
    if left.len() != right.len() {
        return None;
    }
    left.iter().zip(right).try_fold(0.0, |sum, (a, b)| Some(sum + a.number()? * b.number()?)).map(Value::from)
}

/// Multiplies a vector by a matrix: it sums the rows, each scaled by its weight.
fn combine_rows(weights: &[Value], rows: &[Value]) -> Option<Value> {
    if weights.len() != rows.len() {
        return None;
    }
    let mut sums: SmallVec<[f64; 8]> = smallvec::smallvec![0.0; rows.first()?.items().len()];
    for (weight, row) in weights.iter().zip(rows) {
        let (weight, row) = (weight.number()?, row.list().filter(|row| row.len() == sums.len())?);
        for (sum, item) in sums.iter_mut().zip(row) {
            *sum += weight * item.number()?;
        }
    }
    Some(sums.iter().copied().collect())
}

fn compare(left: &Value, right: &Value, holds: fn(Ordering) -> bool) -> Option<Value> {
    Some(order(left, right)?.is_some_and(holds).into())
}

/// Orders two values. The outer `None` means that their types cannot be compared. The inner `None` means
/// that they can, but that a NaN makes them unordered.
fn order(left: &Value, right: &Value) -> Option<Option<Ordering>> {
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => Some(a.get().partial_cmp(&b.get())),
        (Value::False | Value::True, Value::False | Value::True) => {
            Some(left.is_true().partial_cmp(&right.is_true()))
        }
        (Value::Text(a), Value::Text(b)) => Some(a[..].partial_cmp(&b[..])),
        (Value::Range(a), Value::Range(b)) => Some(a.order(b)),
        (Value::List(a), Value::List(b)) => {
            for (a, b) in a.iter().zip(b.iter()) {
                if let Some(unequal) = ensure_stack(|| order(a, b))?.filter(|order| order.is_ne()) {
                    return Some(Some(unequal));
                }
            }
            Some(a.len().partial_cmp(&b.len()))
        }
        _ => None,
    }
}

/// Evaluates `whole[index]`. A missing element is `undef`, without a warning.
#[inline(always)]
pub fn index(whole: &Value, index: &Value) -> Value {
    match (whole, index) {
        (Value::List(items), Value::Number(at)) => {
            position(at.get()).and_then(|at| items.get(at)).cloned().unwrap_or_default()
        }
        _ => index_other(whole, index).unwrap_or_default(),
    }
}

#[inline(always)]
fn position(index: f64) -> Option<usize> {
    (index > -1.0).then_some(index as i32 as usize)
}

fn index_other(whole: &Value, index: &Value) -> Option<Value> {
    match whole {
        Value::Text(text) => text.character(position(index.number()?)?).map(Value::from),
        Value::Range(range) => range.parts().get(position(index.number()?)?).map(|&part| part.into()),
        Value::Dictionary(members) => members.get(index.text()?).map(|member| as_member(member, whole)),
        _ => None,
    }
}

/// Prepares a member that is read from the dictionary `whole`. A function with a parameter named `this` is
/// bound to that dictionary.
fn as_member(member: &Value, whole: &Value) -> Value {
    match member {
        Value::Function(closure) if closure.takes_this() => Value::Function(Rc::new(closure.bound_to(whole))),
        _ => member.clone(),
    }
}

/// The name after a dot. What it means for a list is worked out once, at compile time.
pub struct Selector {
    name: Box<str>,
    /// The indices that a name such as `x` or `zyx` picks from a list.
    pub components: SmallVec<[usize; 4]>,
}

impl Selector {
    pub fn new(name: &str) -> Selector {
        let spelled = |letters: &str| name.chars().map(|letter| letters.find(letter)).collect();
        let components: Option<_> = ["xyzw", "rgba"].into_iter().find_map(spelled);
        Selector { name: name.into(), components: components.filter(|_| name.len() <= 4).unwrap_or_default() }
    }

    pub fn select(&self, whole: &Value) -> Option<Value> {
        match (whole, &self.components[..]) {
            (Value::List(items), [single]) => items.get(*single).cloned(),
            (Value::List(items), several @ [_, ..]) => {
                Some(several.iter().map(|&at| items.get(at).cloned().unwrap_or_default()).collect())
            }
            (Value::Range(range), _) => {
                let part = ["begin", "step", "end"].iter().position(|&name| name == &*self.name)?;
                Some(range.parts()[part].into())
            }
            (Value::Record(fields), _) => fields.get(&*self.name).cloned(),
            (Value::Dictionary(members), _) => {
                members.get(&*self.name).map(|member| as_member(member, whole))
            }
            _ => None,
        }
    }
}

/// Applies any operator to any operands, and reports it if the operator is not defined for them.
#[inline(never)]
pub fn apply_binary(
    reporter: &mut Reporter,
    op: BinaryOp,
    left: &Value,
    right: &Value,
    span: Span,
) -> Outcome<Value> {
    binary(op, left, right).map_or_else(|| not_defined(reporter, op, left, right, span), Ok)
}

#[cold]
fn not_defined(
    reporter: &mut Reporter,
    op: BinaryOp,
    left: &Value,
    right: &Value,
    span: Span,
) -> Outcome<Value> {
    let problem: String = match (left, right) {
        (Value::List(_), Value::List(_)) if op == BinaryOp::Multiply => {
            "`*` needs vectors or matrices of numbers, with sizes that fit".into()
        }
        (Value::Number(_), Value::Number(_)) => format!("`{op}` needs a distance from 0 to 63"),
        _ => format!("`{op}` is not defined for {} and {}", left.type_name(), right.type_name()),
    };
    let is_object = |value: &&Value| matches!(value, Value::Object(object) if !object.is_shape());
    let hint = || [left, right].iter().any(is_object).then(|| BRACES_ARE_NO_BLOCK.to_owned());
    reporter.report(Fault::at(span, problem), hint).map(|()| Value::Undef)
}
