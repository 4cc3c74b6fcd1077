//! Turns a polyhedron into triangles, which is done once, for the output.
//!
//! Each face gets the fastest of four methods that succeeds: a zigzag if it is convex, a sweep if its outlines do not
//! touch, a constrained Delaunay triangulation if they do not cross, and ear clipping otherwise. No vertex is added or
//! left out, so the triangles of neighbouring faces fit.

mod convex;
mod delaunay;
mod ears;
mod slivers;
mod sweep;
mod turn;
mod unpinch;

use crate::aabb::view_axes;
use crate::boolean::Leeway;
use crate::parallel::in_chunks;
use crate::polyhedron::{Polyhedron, Side};
use crate::triangles::Triangles;

/// The faces that a thread takes at a time.
const CHUNK: usize = 512;

/// A triangle that is narrower than this counts as a line, unless the whole solid is tiny.
const NO_WIDTH: f64 = 3e-8;

impl Polyhedron {
    /// A manifold mesh of the surface. Where the solid touches itself, the mesh has two vertices at one position.
    pub fn triangles(&self) -> Triangles {
        let sides = self.sides_by_face();
        let chunks = in_chunks(self.faces.len(), CHUNK, |faces| {
            let (mut corners, mut labels) = (vec![], vec![]);
            for number in faces {
                let face = &self.faces[number as usize];
                let [u, v] = view_axes(&face.normal);
                let position =
                    |vertex: u32| [self.points[vertex as usize][u], self.points[vertex as usize][v]];
                fill(&sides[number], &position, &mut corners);
                labels.resize(corners.len(), face.label);
            }
            (corners, labels)
        });
        let (corners, labels): (Vec<_>, Vec<_>) = chunks.into_iter().unzip();
        let mut mesh =
            Triangles { points: self.points.clone(), corners: corners.concat(), labels: labels.concat() };
        let leeway = Leeway { slack: NO_WIDTH, ..Leeway::default() };
        slivers::remove_slivers(&mut mesh, leeway.tolerance(self.bounds().magnitude()));
        unpinch::unpinch(&mut mesh);
        mesh
    }
}

/// The triangles that fill some rings in the plane, whose corners are numbered through all rings. Outlines run
/// counter-clockwise, and holes clockwise.
pub fn fill_rings(rings: &[Vec<[f64; 2]>]) -> Vec<[u32; 3]> {
    let (points, mut sides, mut triangles) = (rings.concat(), vec![], vec![]);
    for ring in rings {
        let (first, length) = (sides.len() as u32, ring.len() as u32);
        sides.extend((0..length).map(|corner| [first + corner, first + (corner + 1) % length]));
    }
    fill(&sides, &|corner| points[corner as usize], &mut triangles);
    triangles
}

/// Adds the triangles of one face, whose vertices have a `position` in its plane.
fn fill(sides: &[Side], position: &impl Fn(u32) -> [f64; 2], triangles: &mut Vec<[u32; 3]>) {
    if let Some(corners) = convex::corners(sides, position) {
        convex::zigzag(&corners, triangles);
    } else if let Some(filling) =
        sweep::triangles(sides, position).or_else(|| delaunay::triangles(sides, position))
    {
        triangles.extend(filling);
    } else {
        triangles.extend(ears::triangles(sides, position));
    }
}
