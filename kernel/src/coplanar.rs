//! Makes a polyhedron of a triangle mesh, by merging neighbouring triangles that lie in one plane.
//!
//! The twelve triangles of a cube become six faces. Each face grows from the largest triangle that is left, since
//! that has the most reliable plane.

use crate::aabb::{Aabb, Vector};
use crate::polyhedron::{Edge, Face, NONE, Polyhedron};
use crate::triangles::Triangles;

/// A vertex lies in a plane if it is no further from it than this fraction of the largest coordinate.
const FLATNESS: f64 = 1.0 / (1u64 << 44) as f64;

impl Polyhedron {
    /// The polyhedron with this surface, or `None` if some edge has no triangle on one side.
    pub fn from_triangles(mesh: Triangles) -> Option<Polyhedron> {
        let twins = mesh.adjacency()?.twins;
        Some(Polyhedron::from_adjacent(mesh, &twins))
    }

    /// The polyhedron of a closed mesh whose half-edges have these `twins`.
    pub(crate) fn from_adjacent(mesh: Triangles, twins: &[u32]) -> Polyhedron {
        let tolerance = FLATNESS * Aabb::around(mesh.points.iter().copied()).magnitude();
        let (faces, face_of) = grow_faces(&mesh, twins, tolerance);
        let edges = (0..).zip(twins).filter(|&(halfedge, &twin)| halfedge < twin).map(|(halfedge, &twin)| {
            let [from, to] = mesh.side(halfedge);
            Edge { from, to, left: face_of[halfedge as usize / 3], right: face_of[twin as usize / 3] }
        });
        let edges = edges.filter(|edge| !edge.is_void()).collect();
        let mut polyhedron = Polyhedron { points: mesh.points, edges, faces };
        polyhedron.straighten(tolerance);
        polyhedron.drop_unused();
        polyhedron
    }
}

/// Returns the faces, and the number of the face of each triangle.
fn grow_faces(mesh: &Triangles, twins: &[u32], tolerance: f64) -> (Vec<Face>, Vec<u32>) {
    let area_vector = |triangle: u32| {
        let [a, b, c] = mesh.positions(triangle);
        (b - a).cross(&(c - a))
    };
    let (mut faces, mut face_of, mut open) = (vec![], vec![NONE; mesh.corners.len()], vec![]);
    for seed in largest_first((0..mesh.corners.len() as u32).map(|it| area_vector(it).norm_squared())) {
        if face_of[seed as usize] != NONE {
            continue;
        }
        // A triangle without an area has no normal of its own, and any will do.
        let normal = area_vector(seed).try_normalize(0.0).unwrap_or_else(Vector::z);
        let (anchor, label) = (mesh.positions(seed)[0], mesh.label(seed));
        let has_plane = area_vector(seed) != Vector::zeros();
        face_of[seed as usize] = faces.len() as u32;
        open.extend(has_plane.then_some(seed));
        while let Some(triangle) = open.pop() {
            for &twin in &twins[3 * triangle as usize..][..3] {
                let neighbour = twin / 3;
                if face_of[neighbour as usize] != NONE {
                    continue;
                }
                let far_corner = mesh.points[mesh.opposite(twin) as usize];
                let is_folded_back = || {
                    let [from, to] = mesh.side(twin).map(|vertex| mesh.points[vertex as usize]);
                    area_vector(neighbour).dot(&normal) < -tolerance * (to - from).norm()
                };
                if (far_corner - anchor).dot(&normal).abs() <= tolerance
                    && mesh.label(neighbour) == label
                    && !is_folded_back()
                {
                    face_of[neighbour as usize] = faces.len() as u32;
                    open.push(neighbour);
                }
            }
        }
        faces.push(Face { normal, label });
    }
    (faces, face_of)
}

/// The positions of the `sizes`, by their order of magnitude. Within one they keep their order, so that faces which
/// are close in the mesh stay close in memory.
fn largest_first(sizes: impl Iterator<Item = f64>) -> impl Iterator<Item = u32> {
    let mut keys: Vec<u64> = (0..).zip(sizes).map(|(at, size)| (!size.to_bits() >> 55) << 32 | at).collect();
    keys.sort_by_key(|key| key >> 32);
    keys.into_iter().map(|key| key as u32)
}
