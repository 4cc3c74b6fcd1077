//! Turns the plain data of a script into the values that Speckle expects.

use std::sync::Arc;

use super::{ElementType, Kind};
use crate::elements::{Level, RevitParameter};
use crate::geometry::{self, AnyCurve, Curve, Geometry, HasLength, Line, Point};
use crate::member::FromValue;
use crate::{Element, Members, Object, Polyline, Units, Value};

/// Converts `value` for a member of this kind, or returns `None` if it does not fit.
pub(super) fn convert(kind: Kind, value: Value, units: Units) -> Option<Value> {
    let is_object = |value: &Value| matches!(value, Value::Object(_));
    Some(match kind {
        Kind::Bool => matches!(value, Value::Bool(_)).then_some(value)?,
        Kind::Text => value.as_str()?.into(),
        Kind::Integer => value.as_i64()?.into(),
        Kind::Number | Kind::Height | Kind::Elevation | Kind::Angle => number(&value)?.into(),
        Kind::Length
        | Kind::Thickness
        | Kind::SectionWidth
        | Kind::SectionHeight
        | Kind::Span
        | Kind::Area
        | Kind::Volume => number(&value).filter(|&size| size >= 0.0)?.into(),
        Kind::Numbers => each(&value, number)?.into(),
        Kind::Point => stored(Point(point(&value)?), units).into(),
        Kind::Curve | Kind::Outline if is_object(&value) => {
            let curve = AnyCurve::from_value(&value, Some(units))?;
            (curve.length() > 0.0 && (kind == Kind::Curve || ends_at_start(&curve))).then_some(value)?
        }
        Kind::Curve => match each(&value, point) {
            Some(points) => curve(points, units)?.into(),
            None => arc(value, units)?.into(),
        },
        Kind::Outline => outline(each(&value, point)?, units)?.into(),
        Kind::Outlines => each(&value, |it| convert(Kind::Outline, it.clone(), units))?.into(),
        Kind::Level => level(value, units)?.into(),
        Kind::Parameters => revit_parameters(&map(value)?).into(),
        Kind::Map => map(value)?.into(),
        Kind::Object => is_object(&value).then_some(value)?,
        Kind::Objects => value.as_list()?.iter().all(is_object).then_some(value)?,
        Kind::Any => value,
    })
}

/// The length of the curve that a member holds.
pub(super) fn span(curve: &Value, units: Units) -> Option<f64> {
    Some(AnyCurve::from_value(curve, Some(units))?.length())
}

fn ends_at_start(curve: &AnyCurve) -> bool {
    curve.is_closed() || matches!(curve, AnyCurve::Polyline(it) if it.points().first() == it.points().last())
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().filter(|number| number.is_finite())
}

fn each<T>(list: &Value, convert: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    list.as_list()?.iter().map(convert).collect()
}

fn point(value: &Value) -> Option<[f64; 3]> {
    match *each(value, number)? {
        [x, y] => Some([x, y, 0.0]),
        [x, y, z] => Some([x, y, z]),
        _ => None,
    }
}

fn stored(geometry: impl Into<Geometry>, units: Units) -> Arc<Object> {
    Arc::new(geometry.into().to_object(units))
}

fn curve(mut points: Vec<[f64; 3]>, units: Units) -> Option<Arc<Object>> {
    points.dedup();
    match *points {
        [] | [_] => None,
        [start, end] => Some(stored(Line { start: Point(start), end: Point(end) }, units)),
        [first, _, _, .., last] if first == last => outline(points, units),
        _ => Some(stored(Polyline::open(points).ok()?, units)),
    }
}

/// Reads a map whose only entry is `arc`, with the start, a point on the way and the end.
fn arc(value: Value, units: Units) -> Option<Arc<Object>> {
    let members = map(value).filter(|members| members.len() == 1)?;
    let [start, middle, end] = *each(members.get("arc")?, point)? else { return None };
    Some(stored(geometry::Arc::through(Point(start), Point(middle), Point(end)).ok()?, units))
}

fn outline(mut points: Vec<[f64; 3]>, units: Units) -> Option<Arc<Object>> {
    points.dedup();
    if points.first() == points.last() {
        points.pop();
    }
    let polyline = Polyline::closed(points).ok().filter(|polyline| polyline.points().len() >= 3)?;
    Some(stored(polyline, units))
}

fn level(value: Value, units: Units) -> Option<Arc<Object>> {
    let (name, elevation) = match value {
        Value::String(name) => (Some(name), 0.0),
        Value::List(_) | Value::Map(_) => {
            let mut members = map(value)?;
            let name = match members.remove("name") {
                Some(name) => Some(name.as_str()?.to_owned()),
                None => None,
            };
            let elevation = members.remove("elevation").map_or(Some(0.0), |elevation| number(&elevation))?;
            members.is_empty().then_some((name, elevation))?
        }
        elevation => (None, number(&elevation)?),
    };
    let name = name.unwrap_or_else(|| format!("Level {elevation}"));
    let members = Members::from_iter([("name", Value::from(name)), ("elevation", elevation.into())]);
    Some(object(Level::TYPE_NAME, members, Some(units)))
}

/// Reads a map, or a list of `[name, value]` pairs, which a script without maps uses instead.
pub(super) fn map(value: Value) -> Option<Members> {
    let pair = |pair: &Value| match pair.as_list()? {
        [Value::String(name), value] => Some((name.clone(), value.clone())),
        _ => None,
    };
    match value {
        Value::Map(members) => Some(members),
        pairs => each(&pairs, pair).map(Members::from_iter),
    }
}

/// Revit keeps each parameter as an object of its own, in a member of an untyped object.
fn revit_parameters(values: &Members) -> Arc<Object> {
    let parameters = values.iter().map(|(name, value)| {
        let members = [("name", name.into()), ("value", value.clone())];
        (name, object(RevitParameter::TYPE_NAME, Members::from_iter(members), None))
    });
    let mut holder = Element::default();
    holder.base.members = parameters.collect();
    holder.into()
}

fn object(type_name: &str, members: Members, units: Option<Units>) -> Arc<Object> {
    let mut element = Element::new(type_name, Vec::new());
    element.base.members = members;
    element.base.units = units;
    element.into()
}
