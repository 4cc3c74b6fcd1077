//! Computes the Minkowski sum of two convex polyhedra, without adding each vertex of one to each of the other.
//!
//! The sum of two vertices is a corner of the result only if some direction has both as its furthest points. A corner
//! of a cube thus needs an eighth of the vertices of a sphere. Those are connected, so a flood finds them.

use crate::aabb::Vector;
use crate::groups::Groups;
use crate::polyhedron::{NONE, Polyhedron};

/// A direction leads out through a face if the cosine between it and the normal is above this.
const OUTWARD: f64 = 1e-7;

/// For each vertex, its neighbours, each with one of the faces around the vertex.
fn stars(solid: &Polyhedron) -> Groups<(u32, u32)> {
    Groups::new(solid.points.len(), solid.sides().map(|(face, [from, to])| (from, (to, face))))
}

impl Polyhedron {
    /// The Minkowski sum of two polyhedra that are both convex, and both have a volume.
    pub fn convex_sum(&self, other: &Polyhedron) -> Polyhedron {
        let (coarse, fine) =
            if self.points.len() <= other.points.len() { (self, other) } else { (other, self) };
        let (coarse_stars, fine_stars) = (stars(coarse), stars(fine));
        let (mut sums, mut open, mut visitor, mut start) = (vec![], vec![], vec![NONE; fine.points.len()], 0);
        for (corner, &point) in (0..).zip(&coarse.points) {
            let star = &coarse_stars[corner];
            let direction = star.iter().map(|&(_, face)| coarse.faces[face as usize].normal).sum();
            start = climb(fine, &fine_stars, start, &direction);
            // If an edge from the corner leads out through all faces at a vertex, its other end is always further.
            let edges: Vec<_> = star.iter().map(|&(to, _)| (coarse.point(to) - point).normalize()).collect();
            let is_outdone = |vertex: u32| {
                let normals = fine_stars[vertex].iter().map(|&(_, face)| fine.faces[face as usize].normal);
                edges.iter().any(|edge| normals.clone().all(|normal| normal.dot(edge) > OUTWARD))
            };
            visitor[start as usize] = corner;
            open.push(start);
            while let Some(vertex) = open.pop() {
                sums.push(point + fine.point(vertex));
                for &(neighbour, _) in &fine_stars[vertex] {
                    if std::mem::replace(&mut visitor[neighbour as usize], corner) != corner
                        && !is_outdone(neighbour)
                    {
                        open.push(neighbour);
                    }
                }
            }
        }
        Polyhedron::hull(&sums)
    }
}

/// The furthest vertex of a convex polyhedron in a direction, found by going uphill from any `vertex`.
fn climb(solid: &Polyhedron, stars: &Groups<(u32, u32)>, mut vertex: u32, direction: &Vector) -> u32 {
    let height = |vertex: u32| solid.point(vertex).dot(direction);
    while let Some(&(higher, _)) = stars[vertex].iter().find(|it| height(it.0) > height(vertex)) {
        vertex = higher;
    }
    vertex
}
