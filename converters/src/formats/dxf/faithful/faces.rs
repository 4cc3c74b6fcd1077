//! Reads the faces of the entities that are surfaces: 3DFACE, MESH, and polyface and polygon meshes.

use scadkit_objects::GeometryError;

use super::super::record::DxfRecord;
use super::curves::CONTROL_POINT;
use super::fields::{Fault, Fields, Xyz};

/// The flags of a POLYLINE.
const CLOSED_ALONG_M: i64 = 1;
const POLYGON_MESH: i64 = 16;
const CLOSED_ALONG_N: i64 = 32;
const POLYFACE_MESH: i64 = 64;

pub(super) struct Face<'a> {
    pub corners: Vec<Xyz>,
    /// The record that gives the face a colour of its own, if one does.
    pub painter: Option<&'a DxfRecord<'a>>,
}

/// The faces of an entity, or `None` if it is no surface.
pub(super) fn faces<'a>(
    entity: &DxfRecord,
    vertices: &'a [DxfRecord<'a>],
) -> Result<Option<Vec<Face<'a>>>, Fault> {
    let fields = Fields::of(entity);
    let polygons = match entity.kind {
        "3DFACE" => {
            let last = if fields.get(13)?.is_some() { 13 } else { 12 };
            vec![vec![fields.point(10)?, fields.point(11)?, fields.point(12)?, fields.point(last)?]]
        }
        "MESH" => mesh(fields)?,
        "POLYLINE" if fields.integer(70)? & POLYFACE_MESH != 0 => return polyface(vertices).map(Some),
        "POLYLINE" if fields.integer(70)? & POLYGON_MESH != 0 => grid(fields, vertices)?,
        _ => return Ok(None),
    };
    Ok(Some(polygons.into_iter().map(|corners| Face { corners, painter: None }).collect()))
}

fn corner(points: &[Xyz], index: f64) -> Result<Xyz, GeometryError> {
    let point = points.get(index as usize).filter(|_| index >= 0.0);
    point.copied().ok_or(GeometryError::Degenerate("index of a vertex"))
}

fn mesh(fields: Fields) -> Result<Vec<Vec<Xyz>>, Fault> {
    let points = fields.before(93).points(10)?;
    // Each face is the number of its corners, and then their indices.
    let list = fields.starting_at(93);
    let mut numbers = list.before(94).numbers(90)?.into_iter().take(list.number(93)? as usize);
    let mut polygons = Vec::new();
    while let Some(count) = numbers.next() {
        let corners = numbers.by_ref().take(count as usize).map(|index| corner(&points, index));
        polygons.push(corners.collect::<Result<_, _>>()?);
    }
    Ok(polygons)
}

/// The vertices of a polyface mesh are its points, and its faces, which count the points from 1.
fn polyface<'a>(vertices: &'a [DxfRecord<'a>]) -> Result<Vec<Face<'a>>, Fault> {
    let is_face = |vertex: &&DxfRecord| {
        vertex.flags().is_ok_and(|flags| i64::from(flags) & POLYFACE_MESH == 0)
            && vertex.all(71).next().is_some()
    };
    let (records, points): (Vec<_>, Vec<_>) = vertices.iter().partition(is_face);
    let points = points.iter().map(|it| Fields::of(it).point(10)).collect::<Result<Vec<_>, _>>()?;
    let mut faces = Vec::new();
    for record in records {
        let mut corners = Vec::new();
        for code in 71..=74 {
            // A minus sign only hides an edge.
            let number = record.number_or(code, 0.0)?.abs();
            if number != 0.0 {
                corners.push(corner(&points, number - 1.0)?);
            }
        }
        let has_color = record.all(62).chain(record.all(420)).next().is_some();
        faces.push(Face { corners, painter: has_color.then_some(record) });
    }
    Ok(faces)
}

/// The quadrilaterals of a polygon mesh. A smoothed one stores its surface beside its control points.
fn grid(fields: Fields, vertices: &[DxfRecord]) -> Result<Vec<Vec<Xyz>>, Fault> {
    let mut points = Vec::new();
    for vertex in vertices.iter().map(Fields::of) {
        if vertex.integer(70)? & CONTROL_POINT == 0 {
            points.push(vertex.point(10)?);
        }
    }
    let code = if points.len() < vertices.len() { 73 } else { 71 };
    let (rows, columns) = (fields.number(code)? as usize, fields.number(code + 1)? as usize);
    if points.is_empty() || rows.checked_mul(columns) != Some(points.len()) {
        return Err(GeometryError::Degenerate("number of vertices").into());
    }
    let flags = fields.integer(70)?;
    let cells = |count: usize, closed: i64| 0..count - usize::from(flags & closed == 0);
    let quad = |row: usize, column: usize| {
        let steps = [(0, 0), (1, 0), (1, 1), (0, 1)];
        steps
            .map(|(down, across)| points[(row + down) % rows * columns + (column + across) % columns])
            .to_vec()
    };
    let quads = |row| cells(columns, CLOSED_ALONG_N).map(move |column| quad(row, column));
    Ok(cells(rows, CLOSED_ALONG_M).flat_map(quads).collect())
}
