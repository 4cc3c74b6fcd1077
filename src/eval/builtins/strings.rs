//! The table of the string functions, and `ord`.
//!
//! `str` and `chr` may have to evaluate objects, so they are implemented in `call/intrinsics.rs`.

use super::{BuiltinFunction, Handler, Intrinsic};
use crate::eval::value::Value;

pub const FUNCTIONS: &[BuiltinFunction] = &[
    BuiltinFunction::new("str", "any values", Handler::Intrinsic(Intrinsic::Str)),
    BuiltinFunction::new("chr", "code points", Handler::Intrinsic(Intrinsic::Chr)),
    BuiltinFunction::new("ord", "a string", Handler::One(code_point)),
];

/// `ord`: returns the code point of the first character. Bytes that were invalid in their file have none.
fn code_point(text: &Value) -> Option<Value> {
    let first = text.text()?.chars().next().filter(|&first| first != char::REPLACEMENT_CHARACTER);
    Some(first.map_or(Value::Undef, |first| f64::from(u32::from(first)).into()))
}
