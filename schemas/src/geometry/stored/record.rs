//! Reads and writes the parts of a solid as runs of numbers. A list within one starts with its length.

use crate::Value;
use crate::geometry::solid::{Body, Edge, EdgeCurve, EdgeUse, Face, Surface};
use crate::geometry::{
    Circle, Ellipse, GeometryError, Interval, Knots, NurbsCurve, NurbsSurface, Plane, Point, Vector,
};

type Numbers = std::vec::IntoIter<f64>;

/// What is wrong with a record, as the rest of a sentence about it.
pub struct Fault(pub String);

impl From<GeometryError> for Fault {
    fn from(error: GeometryError) -> Self {
        Self(format!("is malformed: {error}"))
    }
}

/// A value that is stored as a run of numbers.
pub trait Record: Sized {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault>;
    fn write(&self, out: &mut Vec<Value>);
}

fn next<T: Record>(numbers: &mut Numbers) -> Result<T, Fault> {
    T::read(numbers)
}

/// Writes each of the values as a record.
macro_rules! put {
    ($out:ident: $($value:expr),*) => {{ $($value.write($out);)* }};
}

impl Record for f64 {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        numbers.next().ok_or_else(|| Fault("is cut short".into()))
    }

    /// A whole number is shorter as an integer, in JSON and in MessagePack.
    fn write(&self, out: &mut Vec<Value>) {
        out.push(Value::Float(*self).as_i64().map_or(Value::Float(*self), Value::Int));
    }
}

impl Record for usize {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        let number = next(numbers)?;
        let whole = Value::Float(number).as_i64().and_then(|whole| whole.try_into().ok());
        whole.ok_or_else(|| Fault(format!("has {number} in place of an index or a count")))
    }

    fn write(&self, out: &mut Vec<Value>) {
        out.push(Value::Int(*self as i64));
    }
}

impl Record for [f64; 3] {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok([next(numbers)?, next(numbers)?, next(numbers)?])
    }

    fn write(&self, out: &mut Vec<Value>) {
        self.iter().for_each(|coordinate| coordinate.write(out));
    }
}

impl<T: Record> Record for Vec<T> {
    /// The list grows as items are read, so a false length reserves no memory.
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        (0..next::<usize>(numbers)?).map(|_| next(numbers)).collect()
    }

    fn write(&self, out: &mut Vec<Value>) {
        self.len().write(out);
        self.iter().for_each(|item| item.write(out));
    }
}

impl Record for Plane {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok(Self::new(Point(next(numbers)?), Vector(next(numbers)?), Vector(next(numbers)?))?)
    }

    fn write(&self, out: &mut Vec<Value>) {
        let [x, y, _] = self.right_handed().axes();
        put!(out: self.origin().0, x.0, y.0);
    }
}

impl Record for Circle {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok(Self::new(next(numbers)?, next(numbers)?)?)
    }

    fn write(&self, out: &mut Vec<Value>) {
        put!(out: self.plane(), self.radius());
    }
}

impl Record for Ellipse {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok(Self::new(next(numbers)?, [next(numbers)?, next(numbers)?])?)
    }

    fn write(&self, out: &mut Vec<Value>) {
        put!(out: self.plane(), self.radii()[0], self.radii()[1]);
    }
}

impl Record for Knots {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok(Self::new(next(numbers)?, next(numbers)?, next(numbers)?)?)
    }

    fn write(&self, out: &mut Vec<Value>) {
        put!(out: self.degree(), self.count(), self.values().to_vec());
    }
}

impl Record for Edge {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        let ends = [next(numbers)?, next(numbers)?];
        let curve = match next::<usize>(numbers)? {
            0 => EdgeCurve::Line,
            1 => EdgeCurve::Circle(next(numbers)?),
            2 => EdgeCurve::Ellipse(next(numbers)?),
            3 => EdgeCurve::Spline(NurbsCurve::new(next(numbers)?, next(numbers)?, next(numbers)?)?),
            kind => return Err(Fault(format!("has a curve of the unknown kind {kind}"))),
        };
        Ok(Self::new(ends, curve))
    }

    fn write(&self, out: &mut Vec<Value>) {
        put!(out: self.ends[0], self.ends[1]);
        match &self.curve {
            EdgeCurve::Line => put!(out: 0_usize),
            EdgeCurve::Circle(circle) => put!(out: 1_usize, circle),
            EdgeCurve::Ellipse(ellipse) => put!(out: 2_usize, ellipse),
            EdgeCurve::Spline(it) => {
                put!(out: 3_usize, it.knots(), it.points().to_vec(), it.weights().to_vec())
            }
        }
    }
}

impl Record for Surface {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok(match next::<usize>(numbers)? {
            0 => Self::Plane(next(numbers)?),
            1 => Self::Cylinder(next(numbers)?),
            2 => Self::Cone { section: next(numbers)?, half_angle: next(numbers)? },
            3 => Self::Sphere(next(numbers)?),
            4 => Self::Torus { spine: next(numbers)?, radius: next(numbers)? },
            5 => Self::Extrusion(next(numbers)?),
            6 => Self::Revolution {
                profile: next::<Ellipse>(numbers)?.trimmed(Interval::new(next(numbers)?, next(numbers)?))?,
                origin: next(numbers)?,
                axis: Vector(next(numbers)?),
            },
            7 => {
                let knots = [next(numbers)?, next(numbers)?];
                Self::Spline(NurbsSurface::new(knots, next(numbers)?, next(numbers)?)?)
            }
            kind => return Err(Fault(format!("has a surface of the unknown kind {kind}"))),
        })
    }

    fn write(&self, out: &mut Vec<Value>) {
        match self {
            Self::Plane(plane) => put!(out: 0_usize, plane),
            Self::Cylinder(section) => put!(out: 1_usize, section),
            Self::Cone { section, half_angle } => put!(out: 2_usize, section, half_angle),
            Self::Sphere(equator) => put!(out: 3_usize, equator),
            Self::Torus { spine, radius } => put!(out: 4_usize, spine, radius),
            Self::Extrusion(section) => put!(out: 5_usize, section),
            Self::Revolution { profile, origin, axis } => {
                // The profile runs from its X axis to its Y axis, whichever way its normal points.
                let ([x, y, _], [first, second]) = (profile.plane().axes(), profile.radii());
                let Interval { start, end } = profile.angles();
                put!(out: 6_usize, profile.plane().origin().0, x.0, y.0, first, second, start, end);
                put!(out: origin, axis.0);
            }
            Self::Spline(it) => {
                put!(out: 7_usize, it.knots()[0], it.knots()[1], it.points().to_vec(), it.weights().to_vec());
            }
        }
    }
}

impl Record for EdgeUse {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        next(numbers).map(|code: usize| Self::new(code / 2, code % 2 == 1))
    }

    fn write(&self, out: &mut Vec<Value>) {
        (self.edge.saturating_mul(2) | usize::from(self.is_reversed)).write(out);
    }
}

impl Record for Face {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok(Self::new(next(numbers)?, next::<usize>(numbers)? != 0, next(numbers)?))
    }

    fn write(&self, out: &mut Vec<Value>) {
        put!(out: self.surface, usize::from(self.is_reversed), self.loops);
    }
}

impl Record for Body {
    fn read(numbers: &mut Numbers) -> Result<Self, Fault> {
        Ok(Self { shell: next(numbers)?, cavities: next(numbers)? })
    }

    fn write(&self, out: &mut Vec<Value>) {
        put!(out: self.shell, self.cavities);
    }
}
