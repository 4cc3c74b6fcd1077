//! TODO

use crate::eval::scope::Frame;
use crate::eval::state::Expected;
use crate::eval::value::Value;

/// What is expected of the expression being compiled.
#[derive(Clone, Copy, PartialEq)]
pub enum Expectation {
    Always(Expected),
    /// It depends on the caller, and is kept in this slot.
    InLocal(usize),
}

impl Expectation {
    pub fn get(self, frame: &Frame) -> Expected {
        match self {
            Expectation::Always(expected) => expected,
            Expectation::InLocal(slot) => match frame.locals[slot] {
                Value::Undef => Expected::Value,
                Value::False => Expected::Geometry,
                _ => Expected::Operator,
            },
        }
    }
}

/// A [`Want`] as it is kept in a local.
pub fn encode_expected(expected: Expected) -> Value {
    if expected == Expected::Value { Value::Undef } else { (expected == Expected::Operator).into() }
}
