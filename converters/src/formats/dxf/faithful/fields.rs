//! Reads numbers and points in space from a run of group pairs, and defines why an entity is not drawn.

use nalgebra::{Matrix4, Vector3};
use scadkit_objects::{GeometryError, Transform};

use super::super::record::{DxfRecord, GroupPair};
use crate::{LimitError, ReadError};

pub(super) type Xyz = Vector3<f64>;

/// Why an entity is not drawn.
pub(super) enum Fault {
    /// The whole file is refused.
    Read(ReadError),
    /// The entity has no shape, as a circle of radius zero has none. A CAD program shows the rest of such a
    /// file, so the entity is left out with a note.
    Shape(GeometryError),
}

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        Self::Read(error)
    }
}

impl From<LimitError> for Fault {
    fn from(error: LimitError) -> Self {
        Self::Read(error.into())
    }
}

impl From<GeometryError> for Fault {
    fn from(error: GeometryError) -> Self {
        Self::Shape(error)
    }
}

/// The pairs of a record, or of one of its parts, such as a vertex or an edge.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub &'a [GroupPair<'a>]);

impl<'a> Fields<'a> {
    pub fn of(record: &'a DxfRecord<'a>) -> Self {
        Self(&record.fields)
    }

    pub fn get(self, code: i32) -> Result<Option<f64>, ReadError> {
        self.0.iter().find(|pair| pair.code == code).map(GroupPair::number).transpose()
    }

    /// The number with this code, which is zero by default.
    pub fn number(self, code: i32) -> Result<f64, ReadError> {
        Ok(self.get(code)?.unwrap_or(0.0))
    }

    pub fn integer(self, code: i32) -> Result<i64, ReadError> {
        Ok(self.number(code)? as i64)
    }

    pub fn numbers(self, code: i32) -> Result<Vec<f64>, ReadError> {
        self.0.iter().filter(|pair| pair.code == code).map(GroupPair::number).collect()
    }

    /// The point whose X has this code. Those of its Y and Z are ten and twenty higher.
    pub fn point(self, code: i32) -> Result<Xyz, ReadError> {
        Ok(Xyz::new(self.number(code)?, self.number(code + 10)?, self.number(code + 20)?))
    }

    pub fn points(self, code: i32) -> Result<Vec<Xyz>, ReadError> {
        self.parts(code).map(|part| part.point(code)).collect()
    }

    /// The runs that each start with this code.
    pub fn parts(self, code: i32) -> impl Iterator<Item = Self> {
        self.starting_at(code).0.chunk_by(move |_, next| next.code != code).map(Self)
    }

    /// The pairs from the first one with this code on.
    pub fn starting_at(self, code: i32) -> Self {
        Self(&self.0[self.before(code).0.len()..])
    }

    /// The pairs before the first one with this code.
    pub fn before(self, code: i32) -> Self {
        Self(&self.0[..self.0.iter().position(|pair| pair.code == code).unwrap_or(self.0.len())])
    }

    /// The transform from the object coordinate system of a flat entity, whose plane lies at `elevation`
    /// along its extrusion direction. The axes follow from DXF's arbitrary axis algorithm.
    pub fn object_frame(self, elevation: f64) -> Result<Transform, ReadError> {
        let extrusion = Xyz::new(self.number(210)?, self.number(220)?, self.get(230)?.unwrap_or(1.0));
        let z = extrusion.try_normalize(0.0).unwrap_or_else(Xyz::z);
        let is_upright = z.x.abs() < 1.0 / 64.0 && z.y.abs() < 1.0 / 64.0;
        let x = if is_upright { Xyz::y() } else { Xyz::z() }.cross(&z).normalize();
        let columns = [x.push(0.0), z.cross(&x).push(0.0), z.push(0.0), (z * elevation).push(1.0)];
        Ok(Matrix4::from_columns(&columns).into())
    }
}
