//! Makes a closed mesh manifold, by giving each fan of triangles around a vertex a vertex of its own.
//!
//! Two cubes that meet along an edge can share its two vertices in a polyhedron. Slicers want exactly two triangles at
//! each edge, so each cube gets its own copy.

use crate::polyhedron::NONE;
use crate::triangles::{Adjacency, Triangles, next};

pub fn unpinch(mesh: &mut Triangles) {
    let Some(Adjacency { mut twins, repeated }) = mesh.adjacency() else { return };
    // Two edges that are in the same fans at both ends would stay doubled. Exchanging their twins splits both fans.
    for halfedges in repeated {
        for (position, &first) in halfedges.iter().enumerate() {
            for &second in &halfedges[..position] {
                let [first_twin, second_twin] = [first, second].map(|it| twins[it as usize]);
                if fan(&twins, first).any(|it| it == second)
                    && fan(&twins, first_twin).any(|it| it == second_twin)
                {
                    twins.swap(first as usize, second as usize);
                    twins.swap(first_twin as usize, second_twin as usize);
                }
            }
        }
    }
    let (mut points, corners) = (Vec::with_capacity(mesh.points.len()), mesh.corners.as_flattened_mut());
    for start in 0..twins.len() as u32 {
        if twins[start as usize] == NONE {
            continue;
        }
        let vertex = points.len() as u32;
        points.push(mesh.points[corners[start as usize] as usize]);
        // Walk around the fan, and clear the twins to mark it as done.
        let mut halfedge = start;
        while twins[halfedge as usize] != NONE {
            corners[halfedge as usize] = vertex;
            halfedge = next(std::mem::replace(&mut twins[halfedge as usize], NONE));
        }
    }
    mesh.points = points;
}

/// The half-edges that leave the same vertex as `start`, and can be reached from it across edges at that vertex.
fn fan(twins: &[u32], start: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(start), move |&it| Some(next(twins[it as usize])).filter(|&it| it != start))
}
