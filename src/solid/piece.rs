//! Defines a piece: a shared mesh with the transform that places it. A solid is a list of pieces.
//!
//! Transforming a piece copies no vertices. A hundred translated copies of a sphere are a hundred pieces with
//! one mesh, and their vertices are computed only for a boolean or for the output.

use std::borrow::Cow;
use std::sync::Arc;

use nalgebra::Matrix4;
use scadkit_csg::{Polyhedron, Vector, place};
use scadkit_objects::Bounds;

use super::shared_mesh::SharedMesh;
use super::triangles::TriangleList;
use super::warnings::Warnings;
use crate::diagnostic::Fault;

/// A mesh with its placement.
#[derive(Clone)]
pub struct Piece {
    pub mesh: Arc<SharedMesh>,
    pub matrix: Matrix4<f64>,
    /// The bounding box of the placed vertices.
    pub bounds: Bounds,
}

impl Piece {
    /// A solid that consists of `mesh` without a transform. It has no piece if the mesh is empty.
    pub fn solid_of(mesh: SharedMesh) -> Vec<Piece> {
        let bounds = Bounds::around(mesh.points().map(Into::into)).filter(|_| mesh.size() > 0);
        let piece = |bounds| Piece { mesh: Arc::new(mesh), matrix: Matrix4::identity(), bounds };
        bounds.map(piece).into_iter().collect()
    }

    /// This piece with `matrix` applied after its present placement.
    pub fn transformed(&self, matrix: &Matrix4<f64>) -> Piece {
        let mut piece = Piece { matrix: matrix * self.matrix, ..self.clone() };
        // A transform that only moves, scales and exchanges axes takes the box of a mesh to its new box.
        let keeps_axes = (0..3).all(|row| (0..3).filter(|&column| matrix[(row, column)] != 0.0).count() <= 1);
        let bounds = match keeps_axes {
            true => Bounds::around([self.bounds.min, self.bounds.max].map(|it| place(matrix, &it.into()).into())),
            false => Bounds::around(piece.points().map(Into::into)),
        };
        piece.bounds = bounds.unwrap_or(self.bounds);
        piece
    }

    pub fn points(&self) -> impl Iterator<Item = Vector> {
        self.mesh.points().map(|point| place(&self.matrix, &point))
    }

    /// The factor by which the placement scales volumes. It is negative for a mirror image.
    pub fn determinant(&self) -> f64 {
        self.matrix.fixed_view::<3, 3>(0, 0).determinant()
    }
}

pub fn bounds_of(pieces: &[Piece]) -> Option<Bounds> {
    pieces.iter().map(|piece| piece.bounds).reduce(Bounds::union)
}

/// Joins pieces that do not touch into one polyhedron, so that a plate with 500 separate holes takes one boolean.
/// A piece that is scaled flat has no volume, and is left out.
pub fn polyhedron_of<'a>(pieces: &'a [Piece], warnings: &Warnings) -> Result<Cow<'a, Polyhedron>, Fault> {
    let solid = pieces.iter().filter(|piece| piece.determinant() != 0.0);
    let parts = solid.map(|piece| Ok((piece.mesh.polyhedron(warnings)?, piece.matrix)));
    Ok(match parts.collect::<Result<Vec<_>, Fault>>()?[..] {
        [(only, matrix)] if matrix == Matrix4::identity() => Cow::Borrowed(only),
        ref parts => Cow::Owned(Polyhedron::compose(parts)),
    })
}

/// The placed triangles of all the pieces. Those of a mirrored piece are reversed, so they still face
/// outward.
pub fn triangles_of(pieces: &[Piece]) -> TriangleList {
    let total = |count: fn(&TriangleList) -> usize| pieces.iter().map(|piece| count(piece.mesh.surface())).sum();
    let mut whole = TriangleList {
        vertices: Vec::with_capacity(total(|it| it.vertices.len())),
        triangles: Vec::with_capacity(total(|it| it.triangles.len())),
    };
    for piece in pieces {
        let (surface, first) = (piece.mesh.surface(), whole.vertices.len() as u32);
        let order = if piece.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        whole.vertices.extend(surface.vertices.iter().map(|&it| <[f64; 3]>::from(place(&piece.matrix, &it.into()))));
        whole.triangles.extend(surface.triangles.iter().map(|corners| order.map(|at| first + corners[at])));
    }
    whole
}
