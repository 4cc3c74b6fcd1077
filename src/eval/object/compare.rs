//! Equality of shapes and objects.
//!
//! Two objects are equal if they have the same fields in any order, and the same shapes in the same order.
//! Modifiers count, and part names do not.

use std::rc::Rc;

use super::force::force_deep;
use super::{Object, ObjectBody};
use crate::eval::machine::Machine;
use crate::eval::state::Outcome;
use crate::eval::value::{Value, ensure_stack};
use crate::syntax::Span;

/// Both objects must have been forced. [`values_equal`] does that.
impl PartialEq for Object {
    fn eq(&self, other: &Object) -> bool {
        if let Some(value) = self.recorded_value() {
            return ensure_stack(|| *other == value);
        }
        if let Some(value) = other.recorded_value() {
            return ensure_stack(|| *self == value);
        }
        let same_contents = || match (self.body(), other.body()) {
            (ObjectBody::Shape(a), ObjectBody::Shape(b)) => {
                a.kind == b.kind && a.operand.as_deref().map(operands) == b.operand.as_deref().map(operands)
            }
            (ObjectBody::Built(a), ObjectBody::Built(b)) => a == b,
            _ => {
                self.forced().zip(other.forced()).is_some_and(|((fields, shapes), (others, other_shapes))| {
                    fields.len() == others.len()
                        && fields.iter().all(|field| others.contains(field))
                        && shapes == other_shapes
                })
            }
        };
        self.modifiers().eq(other.modifiers()) && (Rc::ptr_eq(&self.core, &other.core) || same_contents())
    }
}

/// Lists the children of a shape, so that `hull() a` and `hull() { a; }` compare as equal.
fn operands(operand: &Object) -> Vec<Value> {
    if let Some(value) = operand.recorded_value() {
        return ensure_stack(|| operands(&value));
    }
    match operand.forced() {
        Some(([], shapes)) if operand.modifiers().next().is_none() => shapes.to_vec(),
        _ => vec![Value::Object(Rc::new(operand.clone()))],
    }
}

/// Evaluates the `==` of OpenSCAD2. Lists are forced only as far as their first difference.
pub fn values_equal(vm: &mut Machine, a: &Value, b: &Value, span: Span) -> Outcome<bool> {
    match (a, b) {
        (Value::List(a), Value::List(b)) if a.len() == b.len() => ensure_stack(|| {
            let mut verdicts = a.iter().zip(b.iter()).map(|(a, b)| values_equal(vm, a, b, span));
            verdicts.find(|verdict| !matches!(verdict, Ok(true))).unwrap_or(Ok(true))
        }),
        (Value::Object(_), Value::Object(_))
        | (Value::Record(_), Value::Record(_))
        | (Value::Dictionary(_), Value::Dictionary(_)) => {
            force_deep(vm, a, span)?;
            force_deep(vm, b, span).map(|()| a == b)
        }
        _ => Ok(a == b),
    }
}
