//! The type that a builder or a setter takes for a member of each [`Kind`](crate::Kind).
#![allow(missing_docs, reason = "each has the name of the kind that documents it")]

use std::sync::Arc;

use crate::geometry::{AnyCurve, Geometry};
use crate::{Members, Units, Value};

pub type Bool = bool;
pub type Text = String;
pub type Numbers = Vec<f64>;
pub type Point = crate::geometry::Point;
pub type Curve = AnyCurve;
pub type Outlines = Vec<AnyCurve>;
pub type Map = Members;
pub type Object = Arc<crate::Object>;
pub type Objects = Vec<Object>;
pub type Any = Value;
pub use {
    Curve as Outline, Map as Parameters, Number as Angle, Number as Area, Number as Elevation,
    Number as Height, Number as Length, Number as SectionHeight, Number as SectionWidth, Number as Span,
    Number as Thickness, Number as Volume,
};

// These are types of their own because `true` converts into `f64` and `i64`, and must not compile.
#[derive(Clone, Copy, Debug)]
pub struct Number(f64);
#[derive(Clone, Copy, Debug)]
pub struct Integer(i64);

macro_rules! numbers {
    ($($target:ident: $($source:ty),*;)*) => {$($(
        impl From<$source> for $target {
            fn from(number: $source) -> Self {
                Self(number.into())
            }
        }
    )*)*};
}

numbers! {
    Number: f64, i32, u32;
    Integer: i64, i32, u32;
}

/// A level, which converts from its name and its elevation.
#[derive(Clone, Debug)]
pub struct Level(Members);

impl<S: Into<String>, N: Into<Number>> From<(S, N)> for Level {
    fn from((name, elevation): (S, N)) -> Self {
        Self(Members::from_iter([
            ("name", Value::String(name.into())),
            ("elevation", elevation.into().0.into()),
        ]))
    }
}

/// Converts one of these types to an argument of a constructor.
pub trait IntoValue {
    fn into_value(self, units: Units) -> Value;
}

macro_rules! into_value {
    ($($($source:ty),* => |$value:ident, $units:pat_param| $convert:expr;)*) => {$($(
        impl IntoValue for $source {
            fn into_value(self, $units: Units) -> Value {
                let $value = self;
                $convert
            }
        }
    )*)*};
}

into_value! {
    bool, f64, String, Members, Object => |value, _| value.into();
    Value => |value, _| value;
    Number, Integer, Level => |wrapper, _| wrapper.0.into();
    Point => |point, _| point.0.to_vec().into();
    AnyCurve => |curve, units| Arc::new(Geometry::from(curve).to_object(units)).into();
}

impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self, units: Units) -> Value {
        Value::List(self.into_iter().map(|item| item.into_value(units)).collect())
    }
}
