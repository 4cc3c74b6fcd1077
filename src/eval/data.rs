//! Values as the parameters of a definition: plain data, and not much of it.

use std::sync::Arc;

use super::value::Value;
use crate::tree::{Data, Parameters};

/// A list or dictionary with more values than this in all is geometry or a table, not a parameter.
const MAX_VALUES: usize = 32;

/// Well within the nesting that readers take by default.
const MAX_DEPTH: usize = 100;

/// Stands for the rest of a long list.
const ELLIPSIS: &str = "…";

/// Those of the named values that are defined, plain and short.
pub fn to_parameters<'a>(members: impl Iterator<Item = (&'a Arc<str>, &'a Value)>) -> Parameters {
    let defined = members.filter(|(_, value)| !value.is_undef());
    let short = |value| plain(value, &mut MAX_VALUES.clone(), MAX_DEPTH).or_else(|| summarize(value));
    defined.filter_map(|(name, value)| Some((name.clone(), short(value)?))).collect()
}

/// Libraries describe a kind of part by a long list that starts with its name, which tells the kinds apart.
fn summarize(value: &Value) -> Option<Data> {
    Some(Data::List(vec![Data::Text(value.items().first()?.text()?.into()), Data::Text(ELLIPSIS.into())]))
}

/// A value that gives the same parameter, without holding on to a long list.
pub fn abridge_parameter(value: &Value) -> Value {
    match value.items() {
        items if items.len() <= MAX_VALUES => value.clone(),
        [name @ Value::Text(_), ..] => [name.clone(), ELLIPSIS.into()].into_iter().collect(),
        _ => Value::Undef,
    }
}

/// A value of any size, if it is plain.
pub fn to_data(value: &Value) -> Option<Data> {
    plain(value, &mut usize::MAX.clone(), MAX_DEPTH)
}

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
