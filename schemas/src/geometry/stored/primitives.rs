//! Points, directions, ranges and planes as Speckle stores them.

use super::{Declared, Depiction, MemberReader, Stored};
use crate::geometry::{GeometryError, Interval, Plane, Point, Vector};
use crate::{Kind, Units, Value};

const COORDINATES: Declared = &[
    ("x", Kind::Number, "Along the X axis."),
    ("y", Kind::Number, "Along the Y axis."),
    ("z", Kind::Number, "Along the Z axis."),
];

impl Stored for Point {
    const TYPE_NAME: &'static str = "Objects.Geometry.Point";
    const DESCRIPTION: &'static str = "A position.";
    const DEPICTION: Depiction = Depiction::Points;
    const MEMBERS: Declared = COORDINATES;
    const VARIANTS: &'static [&'static str] = &["value"];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        if reader.spelling("x", "value") == "value" {
            return reader.early_points().map(|[point]| Self(point));
        }
        Ok(Self([reader.length("x")?, reader.length("y")?, reader.length("z")?]))
    }

    fn values(&self, _: Units) -> Vec<Value> {
        self.0.map(Value::Float).into()
    }
}

impl Stored for Vector {
    const TYPE_NAME: &'static str = "Objects.Geometry.Vector";
    const DESCRIPTION: &'static str = "A direction with a length.";
    const DEPICTION: Depiction = Depiction::Nothing;
    const MEMBERS: Declared = COORDINATES;
    const VARIANTS: &'static [&'static str] = Point::VARIANTS;

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        Point::read(reader).map(|point| Self(point.0))
    }

    fn values(&self, units: Units) -> Vec<Value> {
        Point(self.0).values(units)
    }
}

impl Stored for Interval {
    const TYPE_NAME: &'static str = "Objects.Primitive.Interval";
    const DESCRIPTION: &'static str = "A range of numbers.";
    const DEPICTION: Depiction = Depiction::Nothing;
    const MEMBERS: Declared =
        &[("start", Kind::Number, "Where it starts."), ("end", Kind::Number, "Where it ends.")];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        Ok(Self::new(reader.get("start")?, reader.get("end")?))
    }

    fn values(&self, _: Units) -> Vec<Value> {
        vec![self.start.into(), self.end.into()]
    }
}

impl Stored for Plane {
    const TYPE_NAME: &'static str = "Objects.Geometry.Plane";
    const DESCRIPTION: &'static str = "An origin with three axes.";
    const DEPICTION: Depiction = Depiction::Nothing;
    const MEMBERS: Declared = &[
        ("origin", Kind::Point, "Its origin."),
        ("xdir", Kind::Object, "The vector along its X axis."),
        ("ydir", Kind::Object, "The vector along its Y axis."),
        ("normal", Kind::Object, "The vector at right angles to it."),
    ];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let plane = Self::new(reader.part("origin")?, reader.part("xdir")?, reader.part("ydir")?)?;
        Ok(if reader.has("normal") { plane.facing(reader.part("normal")?) } else { plane })
    }

    fn values(&self, units: Units) -> Vec<Value> {
        std::iter::once(self.origin().nested(units))
            .chain(self.axes().map(|axis| axis.nested(units)))
            .collect()
    }
}
