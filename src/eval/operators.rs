//! What the operators do to values. `None` means that an operator is not defined for its operands.

use std::cmp::Ordering;
use std::rc::Rc;

use smallvec::SmallVec;

use super::value::{Items, Value, ensure_stack};
use crate::syntax::ast::{BinaryOp, UnaryOp};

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

/// An element that the operator is not defined for becomes `undef`.
#[inline(always)]
fn each(items: &[Value], apply: impl Fn(&Value) -> Option<Value>) -> Value {
    items.iter().map(|item| apply(item).unwrap_or_default()).collect()
}

/// Two lists combine element by element, as far as the shorter one goes.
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

/// A number combines with every element of a list.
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

/// The product of vectors and matrices.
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

/// The sum of the rows, each times its weight.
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

/// The inner `None` is for NaN, which can be compared but is neither less nor more.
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

/// `whole[index]`. What is not there is `undef`, without a warning.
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

/// A function with a parameter named `this` gets the dictionary that it was taken from.
fn as_member(member: &Value, whole: &Value) -> Value {
    match member {
        Value::Function(closure) if closure.takes_this() => Value::Function(Rc::new(closure.bound_to(whole))),
        _ => member.clone(),
    }
}

/// A name after a dot, with what it means for lists and ranges worked out beforehand.
pub struct Selector {
    name: Box<str>,
    /// The positions that a name like `x` or `zyx` picks from a list.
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
