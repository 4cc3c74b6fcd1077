//! Computes convex hulls and Minkowski sums of solids.
//!
//! The Minkowski sum of two convex solids is convex. Other solids are first cut into convex cells. The sum of an
//! L-shape of two cells and a sphere is thus the union of two convex solids.

use rayon::prelude::*;
use scadkit_kernel::{Polyhedron, Vector};

use super::boolean::{Booleans, in_order};
use super::import::is_flat;
use super::piece::{Piece, precision_of};
use super::precision::Precision;
use super::shared_mesh::SharedMesh;
use crate::diagnostic::Fault;

pub fn hull(pieces: &[Piece]) -> Vec<Piece> {
    let mut cloud = vec![];
    pieces.iter().flat_map(Piece::points).for_each(|point| cloud.push(point));
    convex_solid(Polyhedron::hull(&cloud), precision_of(pieces))
}

fn convex_solid(polyhedron: Polyhedron, precision: Precision) -> Vec<Piece> {
    Piece::solid_of(SharedMesh::from_kernel(polyhedron, true).with(precision.and(Precision::ROUNDED)))
}

/// The Minkowski sum of two solids.
pub fn minkowski(booleans: Booleans, first: Vec<Piece>, second: Vec<Piece>) -> Result<Vec<Piece>, Fault> {
    // As in OpenSCAD, an empty operand is ignored.
    if first.is_empty() || second.is_empty() {
        return Ok([first, second].concat());
    }
    let precision = precision_of(first.iter().chain(&second));
    let (first, second) = (convex_cells(booleans, &first)?, convex_cells(booleans, &second)?);
    let sum = |a: &Cell, b| booleans.cancellation.check().map(|()| convex_solid(a.plus(b), precision));
    let sums = first.par_iter().flat_map(|a| second.par_iter().map(move |b| sum(a, b)));
    booleans.without_cracks().union(in_order(sums)?)
}

/// A convex part of an operand.
enum Cell {
    Solid(Polyhedron),
    /// The corners of a part that has no volume.
    Flat(Vec<Vector>),
}

impl Cell {
    fn around(corners: Vec<Vector>) -> Cell {
        let hull = Polyhedron::hull(&corners);
        if is_flat(&hull) { Cell::Flat(corners) } else { Cell::Solid(hull) }
    }

    fn corners(&self) -> &[Vector] {
        match self {
            Cell::Solid(polyhedron) => polyhedron.points(),
            Cell::Flat(corners) => corners,
        }
    }

    fn plus(&self, other: &Cell) -> Polyhedron {
        let all_sums = self.corners().iter().flat_map(|a| other.corners().iter().map(move |b| a + b));
        match (self, other) {
            (Cell::Solid(a), Cell::Solid(b)) => a.convex_sum(b),
            _ => Polyhedron::hull(&all_sums.collect::<Vec<_>>()),
        }
    }
}

fn convex_cells(booleans: Booleans, solid: &[Piece]) -> Result<Vec<Cell>, Fault> {
    let corners = |piece: &Piece| match piece.mesh.is_convex || piece.determinant() == 0.0 {
        true => Ok(vec![piece.points().collect()]),
        false => Ok(booleans.kernel(std::slice::from_ref(piece))?.convex_cells()),
    };
    let cells: Vec<Vec<Vec<Vector>>> = in_order(solid.par_iter().map(corners))?;
    Ok(cells.into_par_iter().flatten().map(Cell::around).collect())
}
