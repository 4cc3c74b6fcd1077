//! Tracks whether an OpenSCAD2 expression is expected to give a value, geometry or an operator.
//!
//! A classic file may have both a function and a module named `gear`. `x = gear(5);` calls the function,
//! and the statement `gear(5);` calls the module. In `f(n) = gear(n);` it depends on how `f` is called, so
//! `f` stores its caller's expectation in a hidden local.

use crate::eval::scope::Frame;
use crate::eval::state::Expected;
use crate::eval::value::Value;

/// What the compiler knows about the expectation for the expression that it is compiling.
#[derive(Clone, Copy, PartialEq)]
pub enum Expectation {
    Always(Expected),
    /// The expectation depends on the caller, and is stored in the local with this slot.
    InLocal(usize),
}

impl Expectation {
    /// Returns the expectation at run time.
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

/// Encodes an expectation as a value that a local can hold. [`Expectation::get`] decodes it.
pub fn encode_expected(expected: Expected) -> Value {
    if expected == Expected::Value { Value::Undef } else { (expected == Expected::Operator).into() }
}
