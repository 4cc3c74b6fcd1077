//! Functions of strings.

use super::{Arguments, Function, Run};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::{Value, deeper};

/// OpenSCAD makes no characters of a range with this many numbers.
const MAX_RANGE: u32 = 10_000;

pub const FUNCTIONS: &[Function] = &[
    Function::new("str", "any values", Run::Machine(join)),
    Function::new("chr", "code points", Run::Machine(characters)),
    Function::new("ord", "a string", Run::One(code_point)),
];

fn join(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let mut joined = String::new();
    for value in arguments.values {
        match value {
            Value::Text(text) => joined.push_str(text),
            _ => vm.print(value, &mut joined, arguments.span)?,
        }
        vm.check_length(joined.len(), arguments.span)?;
    }
    Ok(Some(joined.into()))
}

fn characters(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    fn collect(codes: &[Value], text: &mut String) {
        let character = |code: f64| char::from_u32(code as u32).filter(|&character| character != '\0');
        for code in codes {
            match code {
                Value::Number(code) => text.extend(character(code.get())),
                Value::List(codes) => deeper(|| collect(codes, text)),
                Value::Range(codes) if codes.count() < MAX_RANGE => {
                    text.extend(codes.numbers().filter_map(character))
                }
                _ => {}
            }
        }
    }
    let mut text = String::new();
    for codes in arguments.values {
        vm.settle(codes, arguments.span)?;
        collect(std::slice::from_ref(codes), &mut text);
        vm.check_length(text.len(), arguments.span)?;
    }
    Ok(Some(text.into()))
}

/// Bytes that were not valid in their file have no code point.
fn code_point(text: &Value) -> Option<Value> {
    let first = text.text()?.chars().next().filter(|&first| first != char::REPLACEMENT_CHARACTER);
    Some(first.map_or(Value::Undef, |first| f64::from(u32::from(first)).into()))
}
