//! Defines plain data from a script, such as the arguments of a call or a selected field. Unlike the
//! evaluator's values, it holds no functions, and can be hashed and sent to other threads.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use scadkit_objects::Value;

use super::hash::hash_numbers;

pub type Parameters = Vec<(Arc<str>, Data)>;

/// A parameter's value.
#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Data>),
    Map(Parameters),
}

impl Data {
    /// The members of a map, or of a list of `[name, value]` pairs. Null counts as an empty map.
    pub fn as_map(&self) -> Option<Parameters> {
        let member = |pair: &Data| match pair {
            Data::List(pair) => match &pair[..] {
                [Data::Text(name), value] => Some((name.as_str().into(), value.clone())),
                _ => None,
            },
            _ => None,
        };
        match self {
            Data::Null => Some(vec![]),
            Data::Map(members) => Some(members.clone()),
            Data::List(pairs) => pairs.iter().map(member).collect(),
            _ => None,
        }
    }
}

impl From<&Data> for Value {
    fn from(data: &Data) -> Value {
        match data {
            Data::Null => Value::Null,
            Data::Bool(truth) => (*truth).into(),
            Data::Number(number) if number.fract() == 0.0 && number.abs() < 2f64.powi(53) => {
                (*number as i64).into()
            }
            Data::Number(number) => (*number).into(),
            Data::Text(text) => text.as_str().into(),
            Data::List(items) => Value::List(items.iter().map(Value::from).collect()),
            Data::Map(members) => Value::Map(members.iter().map(|(name, it)| (name.clone(), it)).collect()),
        }
    }
}

impl Hash for Data {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Data::Null => {}
            Data::Bool(truth) => truth.hash(state),
            Data::Number(number) => hash_numbers(&[*number], state),
            Data::Text(text) => text.hash(state),
            Data::List(items) => items.hash(state),
            Data::Map(members) => members.hash(state),
        }
    }
}
