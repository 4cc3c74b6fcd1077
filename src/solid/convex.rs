//! Computes convex hulls and Minkowski sums of solids.
//!
//! The Minkowski sum of two convex solids is the hull of the pairwise sums of their corners. Other solids are
//! first cut into convex cells. The sum of an L-shape of two cells and a sphere is thus the union of two
//! hulls.

use manifold_rust::linalg::Vec3;
use manifold_rust::manifold::Manifold;
use rayon::prelude::*;

use super::boolean::{Booleans, in_order};
use super::decompose::convex_cells;
use super::piece::Piece;
use super::shared_mesh::SharedMesh;
use crate::diagnostic::Fault;

pub fn hull(points: impl Iterator<Item = [f64; 3]>) -> Vec<Piece> {
    let mut cloud = vec![];
    points.for_each(|[x, y, z]| cloud.push(Vec3::new(x, y, z)));
    Piece::solid_of(SharedMesh::from_kernel(Manifold::hull(&cloud), true))
}

/// The Minkowski sum of two solids.
pub fn minkowski(booleans: Booleans, first: Vec<Piece>, second: Vec<Piece>) -> Result<Vec<Piece>, Fault> {
    // As in OpenSCAD, an empty operand is ignored.
    if first.is_empty() || second.is_empty() {
        return Ok([first, second].concat());
    }
    // Reduce each operand to the corners of its convex cells.
    let cells = |solid: &[Piece]| {
        let of_piece = |piece: &Piece| match piece.mesh.is_convex || piece.determinant() == 0.0 {
            true => Ok(vec![piece.points().collect()]),
            false => Ok(convex_cells(&*piece.kernel(booleans.warnings)?)),
        };
        in_order(solid.par_iter().map(of_piece)).map(|cells: Vec<Vec<Vec<[f64; 3]>>>| cells.concat())
    };
    let (first, second) = (cells(&first)?, cells(&second)?);
    // Sum each pair of cells, and join the sums.
    let sums = first.par_iter().flat_map(|a| {
        second
            .par_iter()
            .map(|b| hull(a.iter().flat_map(|p| b.iter().map(|q| [0, 1, 2].map(|axis| p[axis] + q[axis])))))
    });
    booleans.union(sums.collect())
}
