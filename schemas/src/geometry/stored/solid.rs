//! Exact solids as we store them in Speckle data: four flat lists of numbers, and a mesh.
//!
//! Flat lists are split into chunks like those of a mesh, and hold no objects that a viewer could draw.

use std::sync::Arc;

use super::record::{Fault, Record};
use super::{Declared, Depiction, MemberReader, Stored};
use crate::geometry::solid::unsound;
use crate::geometry::{GeometryError, Solid, Transformable};
use crate::member::display_values;
use crate::{Kind, Object, Transform, Units, Value};

impl Stored for Solid {
    const TYPE_NAME: &'static str = Self::TYPE_NAME;
    const DESCRIPTION: &'static str = "A solid with exact faces and edges.";
    const DEPICTION: Depiction = Depiction::Display;
    const MEMBERS: Declared = &[
        ("solidVertices", Kind::Numbers, "Three coordinates for each vertex."),
        ("solidEdges", Kind::Numbers, "For each edge, its two vertices and its curve."),
        ("solidFaces", Kind::Numbers, "For each face, its surface, its sense and its loops."),
        ("solidBodies", Kind::Numbers, "For each body, the faces of its shell and of its cavities."),
        ("displayValue", Kind::Any, "The mesh that shows it."),
    ];

    fn read(reader: &MemberReader<'_>) -> Result<Self, GeometryError> {
        let mut solid = Self {
            vertices: read_all(reader, "solidVertices", "vertex")?,
            edges: read_all(reader, "solidEdges", "edge")?,
            faces: read_all(reader, "solidFaces", "face")?,
            bodies: read_all(reader, "solidBodies", "body")?,
            ..Self::default()
        }
        .transformed(&Transform::scaling([reader.factor(); 3]))?;
        solid.display = match display_values(reader.object)[..] {
            [shown] => match &**shown {
                Object::Mesh(mesh) => reader.inside(shown)?.converted_mesh(mesh)?,
                _ => return Err(reader.malformed("displayValue")),
            },
            _ => return Err(reader.malformed("displayValue")),
        };
        Ok(solid)
    }

    fn values(&self, _: Units) -> Vec<Value> {
        vec![
            write_all(&self.vertices),
            write_all(&self.edges),
            write_all(&self.faces),
            write_all(&self.bodies),
        ]
    }

    fn display(&self, units: Units) -> Vec<Arc<Object>> {
        let mut mesh = self.display.clone();
        mesh.base.units = Some(units);
        vec![mesh.into()]
    }
}

fn read_all<T: Record>(
    reader: &MemberReader<'_>,
    member: &'static str,
    part: &'static str,
) -> Result<Vec<T>, GeometryError> {
    let (mut numbers, mut records) = (reader.get::<Vec<f64>>(member)?.into_iter(), Vec::new());
    while numbers.len() > 0 {
        let record = T::read(&mut numbers);
        records.push(record.map_err(|Fault(fault)| unsound(part, records.len(), fault))?);
    }
    Ok(records)
}

fn write_all<T: Record>(records: &[T]) -> Value {
    let mut numbers = Vec::new();
    records.iter().for_each(|record| record.write(&mut numbers));
    numbers.into()
}
