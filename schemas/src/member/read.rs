//! Reads the value of a dynamic member as a Rust type.

use crate::{Base, Members, Object, Units, Value};

/// A member that does not hold what the type of its object says.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{object}: `{member}` is missing or malformed")]
#[non_exhaustive]
pub struct MemberError {
    /// The type of the object, with its name or application id if it has one.
    pub object: String,
    /// The name of the member.
    pub member: &'static str,
}

impl MemberError {
    pub(crate) fn new(base: &Base, member: &'static str) -> Self {
        Self { object: base.describe(), member }
    }
}

/// A type that the value of a member can be read as.
pub trait FromValue<'a>: Sized {
    /// Converts `value`, or returns `None` if it holds something else. `units` are those of the member's
    /// owner.
    fn from_value(value: &'a Value, units: Option<Units>) -> Option<Self>;
}

macro_rules! from_value {
    ($($target:ty: |$value:ident| $read:expr;)*) => {$(
        impl<'a> FromValue<'a> for $target {
            fn from_value($value: &'a Value, _: Option<Units>) -> Option<Self> {
                $read
            }
        }
    )*};
}

from_value! {
    bool: |value| if let Value::Bool(truth) = value { Some(*truth) } else { None };
    i64: |value| value.as_i64();
    usize: |value| value.as_i64()?.try_into().ok();
    f64: |value| value.as_f64().filter(|number| number.is_finite());
    &'a str: |value| value.as_str();
    &'a Value: |value| Some(value);
    &'a Object: |value| if let Value::Object(object) = value { Some(object) } else { None };
    &'a Members: |value| match value {
        Value::Map(members) => Some(members),
        Value::Object(object) => Some(&object.base().members),
        _ => None,
    };
}

impl<'a, T: FromValue<'a>> FromValue<'a> for Vec<T> {
    fn from_value(value: &'a Value, units: Option<Units>) -> Option<Self> {
        value.as_list()?.iter().map(|item| T::from_value(item, units)).collect()
    }
}
