//! Builds the leaves of the object tree, with their vertices where OpenSCAD puts them.
//!
//! Cubes, cylinders and spheres are all lofts through scaled copies of one outline. A sphere with 8 sides,
//! for example, is 4 octagons, at 22.5°, 67.5°, 112.5° and 157.5° from the pole.

use scadkit_converters::Limits;
use scadkit_objects::Mesh;

use super::flat::Area;
use super::geometry::Geometry;
use super::piece::Piece;
use super::precision::Precision;
use super::repair::close_seams;
use super::shared_mesh::SharedMesh;
use super::triangles::TriangleList;
use crate::degrees::{cos, sin};
use crate::diagnostic::Fault;
use crate::source::Span;
use crate::tree::{Polyhedron, Ring, Shape};

pub fn build(shape: &Shape, span: Option<Span>, limits: &Limits) -> Result<Geometry, Fault> {
    let convex = |surface| Geometry::Solid(Piece::solid_of(SharedMesh::new(surface, true, span)));
    Ok(match *shape {
        Shape::Cube { size, center } => {
            let [[left, right], [front, back], heights] = size.map(|length| extent(length, center));
            let corners = vec![[left, front], [right, front], [right, back], [left, back]];
            convex(loft(limits, &corners, heights.map(|z| (1.0, z)).into_iter())?)
        }
        Shape::Cylinder { height, radii, sides, center } => {
            convex(loft(limits, &circle(sides.count), radii.into_iter().zip(extent(height, center)))?)
        }
        Shape::Sphere { radius, sides } => {
            let rings = sides.count.div_ceil(2);
            let from_pole = (0..rings).rev().map(|ring| 180.0 * (f64::from(ring) + 0.5) / f64::from(rings));
            convex(loft(
                limits,
                &circle(sides.count),
                from_pole.map(|angle| (radius * sin(angle), radius * cos(angle))),
            )?)
        }
        Shape::Polyhedron(ref polyhedron) => Geometry::Solid(Piece::solid_of(
            SharedMesh::new(triangulate(polyhedron)?, false, span).with(Precision::AS_WRITTEN),
        )),
        Shape::Square { size, center } => {
            let [[left, right], [front, back]] = size.map(|length| extent(length, center));
            Geometry::Flat(Area::convex(vec![[left, front], [right, front], [right, back], [left, back]]))
        }
        Shape::Circle { radius, sides } => Geometry::Flat(Area::convex(
            circle(sides.count).into_iter().map(|point| point.map(|x| x * radius)).collect(),
        )),
        Shape::Polygon(ref rings) => Geometry::Flat(Area::even_odd(rings)?),
        Shape::Outlines(ref rings) => Geometry::Flat(Area::non_zero(rings.iter())?),
        Shape::Empty(_) => Geometry::Solid(vec![]),
    })
}

/// Where a side of a primitive begins and ends.
pub fn extent(length: f64, center: bool) -> [f64; 2] {
    if center { [-length / 2.0, length / 2.0] } else { [0.0, length] }
}

/// The corners of a regular polygon on the unit circle. The first one lies on the X axis.
pub fn circle(sides: u32) -> Ring {
    (0..sides)
        .map(|side| 360.0 * f64::from(side) / f64::from(sides))
        .map(|angle| [cos(angle), sin(angle)])
        .collect()
}

/// A closed surface through copies of a convex `outline`. `levels` has the scale and the height of each copy,
/// from the bottom up. A copy with the scale zero is a single vertex.
fn loft(
    limits: &Limits,
    outline: &Ring,
    levels: impl ExactSizeIterator<Item = (f64, f64)>,
) -> Result<TriangleList, Fault> {
    let mut surface = TriangleList::for_rings(levels.len() as u64, outline.len() as u64, limits)?;
    let mut below: Vec<u32> = vec![];
    for (scale, z) in levels {
        let (first, distinct) = (surface.vertices.len() as u32, if scale == 0.0 { 1 } else { outline.len() });
        surface.vertices.extend(outline[..distinct].iter().map(|[x, y]| [scale * x, scale * y, z]));
        let ring: Vec<_> = (0..outline.len()).map(|corner| first + (corner % distinct) as u32).collect();
        if below.is_empty() {
            surface.add_convex(&ring.iter().rev().copied().collect::<Vec<_>>());
        }
        for corner in 0..below.len() {
            let next = (corner + 1) % ring.len();
            surface.add_quad([below[corner], below[next], ring[next], ring[corner]]);
        }
        below = ring;
    }
    surface.add_convex(&below);
    Ok(surface)
}

/// Splits the faces of a polyhedron into triangles, and welds its seams.
fn triangulate(polyhedron: &Polyhedron) -> Result<TriangleList, Fault> {
    let mesh = Mesh::from_faces(polyhedron.points.clone(), polyhedron.faces());
    let mesh = mesh.map_err(|error| Fault::new(error.to_string()))?;
    // Points that no face uses are dropped, so that they count neither for the bounds nor for a hull.
    let (mut surface, mut renumbered) = (TriangleList::default(), vec![None; polyhedron.points.len()]);
    for triangle in mesh.triangles().iter() {
        let corners = triangle.map(|old| {
            *renumbered[old as usize].get_or_insert_with(|| {
                surface.vertices.push(polyhedron.points[old as usize]);
                surface.vertices.len() as u32 - 1
            })
        });
        surface.add_triangle(corners);
    }
    Ok(close_seams(surface))
}
