//! Defines a piece: a shared mesh with the transforms that place it. A solid is a list of pieces.
//!
//! Transforming a piece copies no vertices. A hundred translated copies of a sphere are a hundred pieces with
//! one mesh, and their vertices are computed only for a boolean or for the output.

use std::borrow::Cow;
use std::sync::Arc;

use nalgebra::Matrix4;
use scadkit_kernel::{Polyhedron, Vector, place};
use scadkit_objects::Bounds;
use smallvec::SmallVec;

use super::precision::Precision;
use super::shared_mesh::SharedMesh;
use super::triangles::TriangleList;
use super::warnings::Warnings;
use crate::diagnostic::Fault;

/// Transforms that are applied one after another, the innermost first.
pub type TransformChain = Arc<[Matrix4<f64>]>;

/// A piece with more chains than this, as a recursive module makes it, has them multiplied into one matrix.
const MOST_CHAINS: usize = 16;

/// No solid has fewer faces than a tetrahedron.
const FEWEST_FACES: usize = 4;

/// A mesh with its placement.
///
/// Rounding decides whether two solids of a union touch or have a crack between them. So that both tools decide alike,
/// the transforms are applied one by one, as OpenSCAD does, and are not multiplied first.
#[derive(Clone)]
pub struct Piece {
    pub mesh: Arc<SharedMesh>,
    chains: SmallVec<[TransformChain; 2]>,
    /// The bounding box of the placed vertices.
    pub bounds: Bounds,
}

impl Piece {
    /// A solid that consists of `mesh` without a transform. It has no piece if the mesh is empty.
    pub fn solid_of(mesh: SharedMesh) -> Vec<Piece> {
        let bounds = Bounds::around(mesh.points().map(Into::into)).filter(|_| mesh.size() > 0);
        let piece = |bounds| Piece { mesh: Arc::new(mesh), chains: SmallVec::new(), bounds };
        bounds.map(piece).into_iter().collect()
    }

    /// This piece with `chain` applied after its present placement.
    pub fn transformed(&self, chain: &TransformChain) -> Piece {
        let mut piece = self.clone();
        piece.chains.extend((!chain.is_empty()).then(|| chain.clone()));
        if piece.chains.len() > MOST_CHAINS {
            let product = piece.transforms().fold(Matrix4::identity(), |inner, outer| outer * inner);
            piece.chains = SmallVec::from_elem([product].into(), 1);
        }
        // A transform that only moves, scales and exchanges axes takes the box of a mesh to its new box.
        let keeps_axes = |matrix: &Matrix4<f64>| {
            (0..3).all(|row| (0..3).filter(|&column| matrix[(row, column)] != 0.0).count() <= 1)
        };
        let bounds = match chain.iter().all(keeps_axes) {
            true => Bounds::around(
                [self.bounds.min, self.bounds.max].map(|it| apply(chain.iter(), it.into()).into()),
            ),
            false => Bounds::around(piece.points().map(Into::into)),
        };
        piece.bounds = bounds.unwrap_or(self.bounds);
        piece
    }

    pub fn points(&self) -> impl Iterator<Item = Vector> {
        self.mesh.points().map(|point| apply(self.transforms(), point))
    }

    /// The factor by which the placement scales volumes. It is negative for a mirror image.
    pub fn determinant(&self) -> f64 {
        self.transforms().map(|matrix| matrix.fixed_view::<3, 3>(0, 0).determinant()).product()
    }

    fn precision(&self) -> Precision {
        let linear = self.transforms().map(|matrix| matrix.fixed_view::<3, 3>(0, 0).into_owned());
        match linear.reduce(|inner, outer| outer * inner) {
            Some(linear) => {
                self.mesh.precision.stretched(linear.column_iter().map(|it| it.norm()).fold(0.0, f64::max))
            }
            None => self.mesh.precision,
        }
    }

    fn transforms(&self) -> impl Iterator<Item = &Matrix4<f64>> {
        self.chains.iter().flat_map(|chain| chain.iter())
    }
}

#[inline]
fn apply<'a>(transforms: impl Iterator<Item = &'a Matrix4<f64>>, point: Vector) -> Vector {
    transforms.fold(point, |point, matrix| place(matrix, &point))
}

pub fn bounds_of(pieces: &[Piece]) -> Option<Bounds> {
    pieces.iter().map(|piece| piece.bounds).reduce(Bounds::union)
}

/// The least precision among the placed pieces.
pub fn precision_of<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Precision {
    pieces.into_iter().map(Piece::precision).fold(Precision::AS_WRITTEN, Precision::and)
}

/// Joins pieces that do not touch into one polyhedron, so that a plate with 500 separate holes takes one boolean.
/// A piece that is flat has no volume, and is left out.
pub fn polyhedron_of<'a>(pieces: &'a [Piece], warnings: &Warnings) -> Result<Cow<'a, Polyhedron>, Fault> {
    let solid = pieces.iter().filter(|piece| piece.determinant() != 0.0);
    let parts =
        solid.map(|piece| Ok((piece.mesh.polyhedron(warnings)?, piece.transforms().copied().collect())));
    let mut parts = parts.collect::<Result<Vec<(_, Vec<_>)>, Fault>>()?;
    parts.retain(|(polyhedron, _)| polyhedron.face_count() >= FEWEST_FACES);
    Ok(match parts[..] {
        [(only, ref transforms)] if transforms.is_empty() => Cow::Borrowed(only),
        ref parts => Cow::Owned(Polyhedron::compose(parts)),
    })
}

/// The placed triangles of all the pieces. Those of a mirrored piece are reversed, so they still face
/// outward.
pub fn triangles_of(pieces: &[Piece]) -> TriangleList {
    let total =
        |count: fn(&TriangleList) -> usize| pieces.iter().map(|piece| count(piece.mesh.surface())).sum();
    let mut whole = TriangleList {
        vertices: Vec::with_capacity(total(|it| it.vertices.len())),
        triangles: Vec::with_capacity(total(|it| it.triangles.len())),
    };
    for piece in pieces {
        let (surface, first) = (piece.mesh.surface(), whole.vertices.len() as u32);
        let order = if piece.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        whole.vertices.extend(
            surface.vertices.iter().map(|&it| <[f64; 3]>::from(apply(piece.transforms(), it.into()))),
        );
        whole.triangles.extend(surface.triangles.iter().map(|corners| order.map(|at| first + corners[at])));
    }
    whole
}
