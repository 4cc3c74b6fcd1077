//! Dynamic members and their values.

use std::sync::Arc;

use indexmap::IndexMap;
use serde_json::Value as Json;

use crate::{DefinitionId, Object};

/// The value of a dynamic member or a parameter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    #[default]
    Null,
    /// True or false.
    Bool(bool),
    /// A whole number, which stays one in every format.
    Int(i64),
    /// A whole number too large for [`Value::Int`].
    UInt(u64),
    /// Any other number.
    Float(f64),
    /// Text.
    String(String),
    /// A list.
    List(Vec<Value>),
    /// Named values that have no type of their own.
    Map(Members),
    /// A nested object.
    Object(Arc<Object>),
    /// A mention of a definition, which does not place it.
    Definition(DefinitionId),
}

impl Value {
    /// The nearest `f64`, if this is a number.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number as f64),
            Self::UInt(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    /// The number, if this is a whole one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        match *self {
            Self::Int(number) => Some(number),
            Self::Float(number) if number.fract() == 0.0 && number.abs() < i64::MAX as f64 => {
                Some(number as i64)
            }
            _ => None,
        }
    }

    /// The items, if this is a list.
    pub fn as_list(&self) -> Option<&[Self]> {
        match self {
            Self::List(items) => Some(items),
            _ => None,
        }
    }

    /// The text, if this is one.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    /// Whether it holds no object and mentions no definition, at any depth.
    pub fn is_plain(&self) -> bool {
        let mut plain = true;
        self.for_each_leaf(&mut |leaf| plain &= !matches!(leaf, Self::Object(_) | Self::Definition(_)));
        plain
    }

    /// Calls `visit` with everything in this value that is neither a list nor a map, in order.
    pub(crate) fn for_each_leaf<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        match self {
            Self::List(items) => items.iter().for_each(|item| item.for_each_leaf(visit)),
            Self::Map(members) => members.iter().for_each(|(_, value)| value.for_each_leaf(visit)),
            leaf => visit(leaf),
        }
    }

    pub(crate) fn collect_objects_mut<'a>(&'a mut self, found: &mut Vec<&'a mut Arc<Object>>) {
        match self {
            Self::List(items) => items.iter_mut().for_each(|item| item.collect_objects_mut(found)),
            Self::Map(members) => members.iter_mut().for_each(|(_, value)| value.collect_objects_mut(found)),
            Self::Object(object) => found.push(object),
            _ => {}
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),* $(,)?) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from! {
    bool => Bool,
    i32 => Int,
    u32 => Int,
    i64 => Int,
    f64 => Float,
    &str => String,
    String => String,
    Members => Map,
    Arc<Object> => Object,
    DefinitionId => Definition,
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// Named values in the order of their insertion. Equality ignores the order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Members(
    // Most objects have none, and a model can have millions of objects. Never `Some` and empty.
    Option<Box<IndexMap<Arc<str>, Value>>>,
);

impl Members {
    /// No members.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |map| map.len())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The value of `name`.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.as_ref()?.get(name)
    }

    /// Sets `name`, in its old place if it had one, and returns the value that it replaces.
    pub fn insert(&mut self, name: impl Into<Arc<str>>, value: impl Into<Value>) -> Option<Value> {
        self.0.get_or_insert_default().insert(name.into(), value.into())
    }

    /// Removes `name` and keeps the order of the rest.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        let removed = self.0.as_mut()?.shift_remove(name);
        self.0.take_if(|map| map.is_empty());
        removed
    }

    /// The names and values, in order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().flat_map(|map| map.iter()).map(|(name, value)| (&**name, value))
    }

    /// The names and changeable values, in order.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&str, &mut Value)> {
        self.0.iter_mut().flat_map(|map| map.iter_mut()).map(|(name, value)| (&**name, value))
    }
}

impl<N: Into<Arc<str>>, V: Into<Value>> FromIterator<(N, V)> for Members {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let map: IndexMap<_, _> =
            pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        Self((!map.is_empty()).then(|| Box::new(map)))
    }
}

impl Value {
    /// The plain data in it. Objects and definitions become null.
    pub fn to_json(&self) -> Json {
        match self {
            Self::Bool(truth) => (*truth).into(),
            Self::Int(number) => (*number).into(),
            Self::UInt(number) => (*number).into(),
            Self::Float(number) => (*number).into(),
            Self::String(text) => text.as_str().into(),
            Self::List(items) => items.iter().map(Self::to_json).collect(),
            Self::Map(members) => members.to_json(),
            Self::Null | Self::Object(_) | Self::Definition(_) => Json::Null,
        }
    }
}

impl Members {
    /// The plain data in them, as an object.
    pub fn to_json(&self) -> Json {
        self.iter().map(|(name, value)| (name, value.to_json())).collect()
    }
}

impl From<&Json> for Value {
    fn from(json: &Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::Bool(truth) => Self::Bool(*truth),
            Json::Number(number) => (number.as_i64().map(Self::Int))
                .or(number.as_u64().map(Self::UInt))
                .or(number.as_f64().map(Self::Float))
                .unwrap_or_default(),
            Json::String(text) => text.as_str().into(),
            Json::Array(items) => Self::List(items.iter().map(Self::from).collect()),
            Json::Object(members) => {
                Self::Map(members.iter().map(|(name, it)| (name.as_str(), it)).collect())
            }
        }
    }
}
