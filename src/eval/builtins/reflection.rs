//! The type tests such as `is_list`, and the functions that tell a script its version and its callers.

use super::{BuiltinFunction, Handler, Intrinsic};
use crate::eval::value::Value;

/// The version of OpenSCAD whose language this is. Libraries test it to see which features they can use.
const VERSION: [f64; 3] = [2026.0, 7.0, 20.0];

macro_rules! type_test {
    ($name:literal, $($pattern:tt)+) => {
        BuiltinFunction::new($name, "one value", Handler::One(|value| Some(matches!(value, $($pattern)+).into())))
    };
}

pub const FUNCTIONS: &[BuiltinFunction] = &[
    type_test!("is_undef", Value::Undef),
    type_test!("is_list", Value::List(_)),
    type_test!("is_num", Value::Number(number) if !number.get().is_nan()),
    type_test!("is_bool", Value::False | Value::True),
    type_test!("is_string", Value::Text(_)),
    type_test!("is_function", Value::Function(_) | Value::Native(_)),
    type_test!("is_object", Value::Dictionary(_)),
    BuiltinFunction::new("version", "nothing", Handler::Any(|_| Some(VERSION.into()))),
    BuiltinFunction::new("version_num", "nothing, or [year, month, day]", Handler::Any(version_number)),
    BuiltinFunction::new(
        "parent_module",
        "how many calls out to look, within `$parent_modules`",
        Handler::Intrinsic(Intrinsic::ParentModule),
    ),
];

fn version_number(arguments: &[Value]) -> Option<Value> {
    let [year, month, day] = arguments.first().map_or(Some(VERSION), |version| version.vector(0.0))?;
    Some((year * 10_000.0 + month * 100.0 + day).into())
}
