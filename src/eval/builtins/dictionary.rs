//! `object()` and its companions.

use super::{Arguments, Function, Run};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::{Dictionary, Value};

pub const FUNCTIONS: &[Function] = &[
    Function::new(
        "object",
        "name = value, objects, or lists of [\"name\", value] and [\"name\"]",
        Run::Machine(object),
    ),
    Function::new("has_key", "an object and a string", Run::Two(has_key)),
];

fn object(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let mut members = Dictionary::default();
    let applied = arguments.written.iter().zip(arguments.values).try_for_each(|(written, value)| {
        match (written.name, value) {
            (Some(name), _) => _ = members.insert(vm.symbols[name].into(), value.clone()),
            (None, Value::Dictionary(other)) => {
                members.extend(other.iter().map(|(k, v)| (k.clone(), v.clone())))
            }
            (None, edits) => edits.list()?.iter().try_for_each(|edit| apply(&mut members, edit))?,
        }
        Some(())
    });
    Ok(applied.map(|()| members.into()))
}

fn apply(members: &mut Dictionary, edit: &Value) -> Option<()> {
    match edit.list()? {
        [name, value] => _ = members.insert(name.text()?.into(), value.clone()),
        [name] => _ = members.shift_remove(name.text()?),
        _ => return None,
    }
    Some(())
}

fn has_key(dictionary: &Value, name: &Value) -> Option<Value> {
    let Value::Dictionary(members) = dictionary else { return None };
    Some(members.contains_key(name.text()?).into())
}
