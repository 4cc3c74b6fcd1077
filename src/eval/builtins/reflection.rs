//! Functions that tell what a value is, and where and in what a script runs.

use super::{Arguments, Function, Run};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::Value;

/// The OpenSCAD whose language this is. Libraries test it to see which features they can use.
const VERSION: [f64; 3] = [2026.0, 7.0, 20.0];

macro_rules! type_test {
    ($name:literal, $($pattern:tt)+) => {
        Function::new($name, "one value", Run::One(|value| Some(matches!(value, $($pattern)+).into())))
    };
}

pub const FUNCTIONS: &[Function] = &[
    type_test!("is_undef", Value::Undef),
    type_test!("is_list", Value::List(_)),
    type_test!("is_num", Value::Number(number) if !number.get().is_nan()),
    type_test!("is_bool", Value::False | Value::True),
    type_test!("is_string", Value::Text(_)),
    type_test!("is_function", Value::Function(_) | Value::Native(_)),
    type_test!("is_object", Value::Dictionary(_)),
    Function::new("version", "nothing", Run::Any(|_| Some(VERSION.into()))),
    Function::new("version_num", "nothing, or [year, month, day]", Run::Any(version_number)),
    Function::new(
        "parent_module",
        "how many calls out to look, within `$parent_modules`",
        Run::Machine(parent_module),
    ),
];

fn version_number(arguments: &[Value]) -> Option<Value> {
    let [year, month, day] = arguments.first().map_or(Some(VERSION), |version| version.vector(0.0))?;
    Some((year * 10_000.0 + month * 100.0 + day).into())
}

fn parent_module(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let levels = match arguments.values {
        [] => 1,
        [Value::Number(levels)] if levels.get() > -1.0 => (levels.get() as usize).min(vm.module_stack.len()),
        _ => return Ok(None),
    };
    vm.reuse.note_caller_seen(levels);
    Ok(vm.module_stack.iter().nth_back(levels).map(|&name| vm.symbols[name].into()))
}
