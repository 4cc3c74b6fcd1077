//! Converts values to the plain [`Data`] that the object tree stores.
//!
//! The arguments of a module call become parameters of its definition, but only the short ones.
//! `screw(length = 10, type = ["M3", …forty numbers])` records `length` as 10 and `type` as `["M3", "…"]`.

use std::sync::Arc;

use super::value::Value;
use crate::tree::{Data, Parameters};

/// The most values that a parameter may hold in all. Anything larger is geometry or a table.
const MAX_VALUES: usize = 32;

/// The deepest nesting of data, which is well within what readers accept by default.
const MAX_DEPTH: usize = 100;

/// The marker that replaces the rest of a long list.
const ELLIPSIS: &str = "…";

/// Converts named values to parameters. It skips those that are undefined, not plain data, or too long.
pub fn to_parameters<'a>(members: impl Iterator<Item = (&'a Arc<str>, &'a Value)>) -> Parameters {
    let defined = members.filter(|(_, value)| !value.is_undef());
    let short = |value| plain(value, &mut MAX_VALUES.clone(), MAX_DEPTH).or_else(|| summarize(value));
    defined.filter_map(|(name, value)| Some((name.clone(), short(value)?))).collect()
}

/// Shortens a list to its first element, if that is a string. Libraries describe a type of part by a long
/// list that starts with its name, and the name is enough to tell the types apart.
fn summarize(value: &Value) -> Option<Data> {
    Some(Data::List(vec![Data::Text(value.items().first()?.text()?.into()), Data::Text(ELLIPSIS.into())]))
}

/// Returns a value that converts to the same parameter as `value`, but holds no reference to a long list.
pub fn abridge_parameter(value: &Value) -> Value {
    match value.items() {
        items if items.len() <= MAX_VALUES => value.clone(),
        [name @ Value::Text(_), ..] => [name.clone(), ELLIPSIS.into()].into_iter().collect(),
        _ => Value::Undef,
    }
}

/// Converts a value of any size, or returns `None` if it is not plain data.
pub fn to_data(value: &Value) -> Option<Data> {
    plain(value, &mut usize::MAX.clone(), MAX_DEPTH)
}

/// Converts a value that has at most `budget` elements in all, and at most `levels` levels.
fn plain(value: &Value, budget: &mut usize, levels: usize) -> Option<Data> {
    let levels = levels.checked_sub(1)?;
    Some(match value {
        Value::Undef => Data::Null,
        Value::False | Value::True => Data::Bool(value.is_true()),
        Value::Number(_) => Data::Number(value.finite()?),
        Value::Text(text) => Data::Text(text[..].into()),
        Value::List(items) => {
            *budget = budget.checked_sub(items.len())?;
            Data::List(items.iter().map(|item| plain(item, budget, levels)).collect::<Option<_>>()?)
        }
        Value::Dictionary(members) | Value::Record(members) => {
            *budget = budget.checked_sub(members.len())?;
            let member = |(name, value): (&std::rc::Rc<str>, _)| {
                Some((name[..].into(), plain(value, budget, levels)?))
            };
            Data::Map(members.iter().map(member).collect::<Option<_>>()?)
        }
        Value::Range(_) | Value::Function(_) | Value::Object(_) | Value::Native(_) => return None,
    })
}
