//! Describes how Speckle stores geometry: the members of each type, and how to read and write them.
//!
//! This file has the table of types. `primitives`, `curves`, `shapes` and `solid` implement [`Stored`] for
//! them, `record` packs the parts of a solid, and `reader` fetches members in one unit. They may import
//! `geometry`, `member` and the data types.

mod curves;
mod primitives;
mod reader;
mod record;
mod shapes;
mod solid;

use std::sync::Arc;

pub(super) use curves::store_curve;
pub(super) use reader::MemberReader;

use super::{
    Brep, Circle, Ellipse, Geometry, GeometryError, Interval, Line, NurbsCurve, NurbsSurface, OrientedBox,
    Plane, Point, Pointcloud, Polycurve, Solid, Vector,
};
use crate::member::holds_display;
use crate::{Base, Element, Kind, Members, Object, Units, Value};

/// What is drawn for a type of geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depiction {
    /// Nothing is drawn, because the type only describes other things, as a plane does.
    Nothing,
    Points,
    Curve,
    Surface,
    /// Only the display value is drawn, because the exact shape is not understood or is costly to draw.
    Display,
}

/// The name, kind and description of each member.
type Declared = &'static [(&'static str, Kind, &'static str)];

pub(super) trait Stored: Sized + Into<Geometry> {
    const TYPE_NAME: &'static str;
    const DESCRIPTION: &'static str;
    const DEPICTION: Depiction;
    const MEMBERS: Declared;
    /// The members that only some SDKs write. They are read, but are not written, and a change of the shape
    /// drops them.
    const VARIANTS: &'static [&'static str] = &[];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError>;

    /// A value for each of [`MEMBERS`](Self::MEMBERS), in their order.
    fn values(&self, units: Units) -> Vec<Value>;

    /// The objects that show it, if they are not among its [`values`](Self::values).
    fn display(&self, _units: Units) -> Vec<Arc<Object>> {
        Vec::new()
    }

    fn store(&self, units: Units) -> Object {
        let names = Self::MEMBERS.iter().map(|&(name, ..)| name);
        let mut element = Element::new(Self::TYPE_NAME, self.display(units));
        element.base.members = names.zip(self.values(units)).collect::<Members>();
        element.base.units = Some(units).filter(|_| Self::TYPE_NAME != Interval::TYPE_NAME);
        element.into()
    }

    fn nested(&self, units: Units) -> Value {
        Arc::new(self.store(units)).into()
    }
}

/// A row of the table of types.
struct Type {
    name: &'static str,
    description: &'static str,
    depiction: Depiction,
    members: Declared,
    variants: &'static [&'static str],
    read: fn(&MemberReader<'_>) -> Result<Geometry, GeometryError>,
}

impl Type {
    const fn new<T: Stored>() -> Self {
        Self {
            name: T::TYPE_NAME,
            description: T::DESCRIPTION,
            depiction: T::DEPICTION,
            members: T::MEMBERS,
            variants: T::VARIANTS,
            read: |reader| T::read(reader).map(Into::into),
        }
    }

    /// The type of the nearest known link of the type chain. Case is ignored, since SDKs spell `Pointcloud`
    /// differently.
    fn of(base: &Base) -> Option<&'static Self> {
        let mut links = base.type_chain.as_deref()?.rsplit(':');
        links.find_map(|link| TYPES.iter().find(|known| known.name.eq_ignore_ascii_case(link)))
    }

    fn describes_shape(&self, member: &str) -> bool {
        let member = member.trim_start_matches('@');
        self.members.iter().any(|&(name, ..)| name == member) || self.variants.contains(&member)
    }
}

static TYPES: [Type; 15] = [
    Type::new::<Point>(),
    Type::new::<Vector>(),
    Type::new::<Interval>(),
    Type::new::<Plane>(),
    Type::new::<OrientedBox>(),
    Type::new::<Line>(),
    Type::new::<super::Arc>(),
    Type::new::<Circle>(),
    Type::new::<Ellipse>(),
    Type::new::<Polycurve>(),
    Type::new::<NurbsCurve>(),
    Type::new::<NurbsSurface>(),
    Type::new::<Pointcloud>(),
    Type::new::<Brep>(),
    Type::new::<Solid>(),
];

/// The type name, description and members of each type of geometry, from which its schema is made.
pub(crate) fn declarations() -> impl Iterator<Item = (&'static str, &'static str, Declared)> {
    TYPES.iter().map(|known| (known.name, known.description, known.members))
}

impl Depiction {
    /// What is drawn for `object`, or `None` unless it is geometry that is stored in its members.
    pub(crate) fn of(object: &Object) -> Option<Self> {
        matches!(object, Object::Element(_)).then(|| Type::of(object.base()))?.map(|known| known.depiction)
    }
}

/// Returns `changed` with everything of `original` that is not its shape: its id, its material and its other
/// members.
pub(crate) fn in_place_of(original: &Object, mut changed: Object) -> Object {
    let (old, new) = (original.base(), changed.base_mut());
    let (old_type, new_type) = (Type::of(old), Type::of(new));
    if old_type.map(|known| known.name) == new_type.map(|known| known.name) {
        new.type_chain.clone_from(&old.type_chain);
    }
    new.application_id.clone_from(&old.application_id);
    new.material.clone_from(&old.material);
    for (name, value) in old.members.iter() {
        let is_stale = old_type.is_some_and(|known| known.describes_shape(name))
            || Base::MEASURES.contains(&name)
            || holds_display(name)
            || name.trim_start_matches('@') == "units";
        if !is_stale && new.members.get(name).is_none() {
            new.members.insert(name, value.clone());
        }
    }
    if let Object::Element(old) = original
        && !old.hosted.is_empty()
    {
        match &mut changed {
            Object::Element(new) => new.hosted.clone_from(&old.hosted),
            other => drop(other.base_mut().members.insert("@elements", old.hosted.clone())),
        }
    }
    changed
}

/// Estimates the number of points of a curve, a surface or a cloud, without parsing it.
pub(crate) fn stored_points(object: &Object) -> usize {
    let length = |(_, value): (_, &Value)| if let Value::List(items) = value { items.len() } else { 0 };
    match object {
        Object::Polyline(polyline) => polyline.points().len(),
        _ => object.base().members.iter().map(length).max().unwrap_or(0) / 3,
    }
}

fn flat(points: &[[f64; 3]]) -> Value {
    points.as_flattened().to_vec().into()
}
