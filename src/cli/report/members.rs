//! Members as `diff` compares them: a text for each path.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use scadkit::objects::geometry::{Curve, Geometry, HasBounds, Transformable};
use scadkit::objects::{Members, Object, Placed, Value};

use super::brief;
use crate::cli::text;

/// How far from a curve, in millimetres, the points that describe it may lie.
const CURVE_TOLERANCE: f64 = 1.0;

#[derive(Default, PartialEq, Eq, Hash)]
pub struct Described(BTreeMap<String, String>);

impl Described {
    pub fn plain(members: &Members) -> Described {
        Described(members.iter().map(|(name, value)| (name.to_owned(), plain(value))).collect())
    }

    /// Those of an object, but for its name and for what is drawn with it.
    pub fn members(placed: &Placed) -> Described {
        let mut describer = Describer {
            placed,
            described: Described::default(),
            seen: placed.object.children().map(Arc::as_ptr).collect(),
        };
        for (name, value) in placed.object.base().members.iter().filter(|(name, _)| *name != "name") {
            describer.value(name.to_owned(), value);
        }
        describer.described
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `width: 40 → 50` for each path that differs.
    pub fn changes_to(&self, new: &Described) -> Vec<String> {
        let added = new.0.keys().filter(|path| !self.0.contains_key(*path));
        let changed = self.0.keys().chain(added).filter(|path| self.0.get(*path) != new.0.get(*path));
        let change = |path: &String| {
            let [old, new] = [self, new].map(|members| members.0.get(path).map_or("none", String::as_str));
            let start = shared_start(old, new);
            let [old, new] = [old, new]
                .map(|text| brief(format!("{}{}", if start > 0 { "…" } else { "" }, &text[start..])));
            format!("{path}: {old} → {new}")
        };
        changed.map(change).collect()
    }
}

struct Describer<'a> {
    placed: &'a Placed<'a>,
    described: Described,
    /// An object that is not geometry is looked into once, however often it is referred to.
    seen: HashSet<*const Object>,
}

impl Describer<'_> {
    fn value(&mut self, path: String, value: &Value) {
        match value {
            Value::Null => {}
            Value::List(items) if items.is_empty() => {}
            Value::List(items) if !value.is_plain() => {
                items
                    .iter()
                    .enumerate()
                    .for_each(|(index, item)| self.value(format!("{path}[{index}]"), item));
            }
            Value::Map(members) => self.members(&path, members),
            Value::Object(object) => match self.geometry(object) {
                Some(geometry) => _ = self.described.0.insert(path, geometry),
                None if self.seen.insert(Arc::as_ptr(object)) => self.members(&path, &object.base().members),
                None => {}
            },
            _ if value.is_plain() => _ = self.described.0.insert(path, plain(value)),
            _ => {}
        }
    }

    fn members(&mut self, path: &str, members: &Members) {
        members.iter().for_each(|(name, value)| self.value(format!("{path}.{name}"), value));
    }

    /// The points of a curve, or the extent of other geometry.
    fn geometry(&self, object: &Object) -> Option<String> {
        let moved =
            Geometry::of(object, self.placed.units).ok()??.transformed(&self.placed.transform).ok()?;
        let (Geometry::Curve(curve), Some(bounds)) = (&moved, moved.bounds()) else {
            return moved.bounds().map(text::bounds);
        };
        let noise = bounds.size().into_iter().fold(0.0, f64::max) * 1e-9;
        let polyline = curve.tessellate(CURVE_TOLERANCE).ok()?;
        Some(Vec::from_iter(polyline.points().iter().map(|&point| text::point(point, noise))).join(" "))
    }
}

/// One text for values that a Speckle server makes equal: 2 and 2.0, 0 and -0, and maps in any order.
fn plain(value: &Value) -> String {
    match (value, value.as_f64()) {
        (_, Some(number)) => (number + 0.0).to_string(),
        (Value::List(items), _) => format!("[{}]", Vec::from_iter(items.iter().map(plain)).join(",")),
        (Value::Map(members), _) => {
            let Described(entries) = Described::plain(members);
            let entries = entries.into_iter().map(|(name, text)| format!("{}:{text}", plain(&name.into())));
            format!("{{{}}}", Vec::from_iter(entries).join(","))
        }
        _ => value.to_json().to_string(),
    }
}

/// How much of two long texts to leave out, so that their first difference shows.
fn shared_start(a: &str, b: &str) -> usize {
    const CONTEXT: usize = 20;
    let same = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    if same > 2 * CONTEXT { a.floor_char_boundary(same - CONTEXT) } else { 0 }
}
