//! The functions `object` and `has_key`, which make and query dictionaries.
//!
//! `object` applies its arguments from left to right. `object(old, a = 1, [["b", 2], ["c"]])` copies `old`,
//! sets `a` and `b`, and removes `c`.

use super::context::BuiltinContext;
use super::invocation::Arguments;
use super::{BuiltinFunction, Handler};
use crate::eval::state::Outcome;
use crate::eval::value::{Dictionary, Value};

pub const FUNCTIONS: &[BuiltinFunction] = &[
    BuiltinFunction::new(
        "object",
        "name = value, objects, or lists of [\"name\", value] and [\"name\"]",
        Handler::Stateful(object),
    ),
    BuiltinFunction::new("has_key", "an object and a string", Handler::Two(has_key)),
];

fn object(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    let mut members = Dictionary::default();
    let applied = arguments.written.iter().zip(arguments.values).try_for_each(|(written, value)| {
        match (written.name, value) {
            (Some(name), _) => _ = members.insert(context.symbols[name].into(), value.clone()),
            (None, Value::Dictionary(other)) => {
                members.extend(other.iter().map(|(k, v)| (k.clone(), v.clone())))
            }
            (None, edits) => edits.list()?.iter().try_for_each(|edit| apply(&mut members, edit))?,
        }
        Some(())
    });
    Ok(applied.map(|()| members.into()))
}

/// Applies one edit: `[name, value]` sets a member, and `[name]` removes it.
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
