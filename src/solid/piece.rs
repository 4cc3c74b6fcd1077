//! Defines a piece: a shared mesh with the transforms that place it. A solid is a list of pieces.
//!
//! Transforming a piece copies no vertices. A hundred translated copies of a sphere are a hundred pieces with
//! one mesh, and their vertices are computed only for a boolean or for the output.

use std::borrow::Cow;
use std::sync::Arc;

use manifold_rust::linalg::{Mat3x4, Vec3};
use manifold_rust::manifold::Manifold;
use nalgebra::{Matrix3, Matrix4};
use scadkit_objects::Bounds;
use smallvec::SmallVec;

use super::shared_mesh::SharedMesh;
use super::triangles::TriangleList;
use super::warnings::Warnings;
use crate::diagnostic::Fault;

/// Transforms that are applied one after another, the innermost first.
pub type TransformChain = Arc<[Matrix4<f64>]>;

/// A mesh with its placement.
///
/// Rounding decides whether two faces that should touch do so exactly, and scripts are tuned to OpenSCAD's
/// rounding. So transforms are applied as they are there: one by one to a primitive until a boolean takes it,
/// and multiplied into one matrix from then on.
#[derive(Clone)]
pub struct Piece {
    pub mesh: Arc<SharedMesh>,
    /// The transforms that are applied one by one, or `None` while the piece can still get such a chain.
    chain: Option<TransformChain>,
    /// The product of all later transforms. It is applied after the chain.
    matrix: Matrix4<f64>,
    /// The bounding box of the placed vertices.
    pub bounds: Bounds,
}

impl Piece {
    /// A solid that consists of `mesh` without a transform. It has no piece if the mesh is empty.
    pub fn solid_of(mesh: SharedMesh) -> Vec<Piece> {
        let bounds = Bounds::around(mesh.points()).filter(|_| mesh.triangle_count() > 0);
        let piece = |bounds| Piece { mesh: Arc::new(mesh), chain: None, matrix: Matrix4::identity(), bounds };
        bounds.map(piece).into_iter().collect()
    }

    /// This piece with `chain` applied after its present placement.
    pub fn transformed(&self, chain: &TransformChain) -> Piece {
        let mut piece = self.clone();
        if chain.is_empty() {
            return piece;
        }
        if !self.mesh.is_from_kernel() && self.chain.is_none() {
            piece.chain = Some(chain.clone());
        } else {
            piece.matrix = chain.iter().fold(self.matrix, |inner, outer| outer * inner);
        }
        piece.bounds = Bounds::around(piece.points()).unwrap_or(self.bounds);
        piece
    }

    /// Makes all further transforms multiply into one matrix. A union calls this for each of its pieces, even
    /// for one that touches nothing.
    pub fn end_chain(&mut self) {
        self.chain.get_or_insert_default();
    }

    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        let transforms: SmallVec<[_; 4]> = self.transforms().collect();
        self.mesh.points().map(move |point| apply(&transforms, point))
    }

    /// The factor by which the placement scales volumes. It is negative for a mirror image.
    pub fn determinant(&self) -> f64 {
        self.transforms().map(|matrix| matrix.fixed_view::<3, 3>(0, 0).determinant()).product()
    }

    /// The placement without its translation.
    pub fn linear(&self) -> Matrix3<f64> {
        self.transforms().fold(Matrix3::identity(), |inner, outer| outer.fixed_view::<3, 3>(0, 0) * inner)
    }

    /// Applies the placement to a point of the mesh.
    pub fn place(&self, point: Vec3) -> Vec3 {
        let [x, y, z] =
            self.transforms().fold([point.x, point.y, point.z], |point, matrix| apply(&[matrix], point));
        Vec3::new(x, y, z)
    }

    /// The placed mesh in the kernel's form.
    pub fn kernel(&self, warnings: &Warnings) -> Result<Cow<'_, Manifold>, Fault> {
        let manifold = self.mesh.kernel(warnings)?;
        let transforms: Vec<_> = self.transforms().collect();
        let Some(matrix) = transforms.iter().map(|&matrix| *matrix).reduce(|inner, outer| outer * inner)
        else {
            return Ok(Cow::Borrowed(manifold));
        };
        let [x, y, z, w] =
            [0, 1, 2, 3].map(|at| Vec3::new(matrix[(0, at)], matrix[(1, at)], matrix[(2, at)]));
        let mut moved = manifold.transform(&Mat3x4::from_cols(x, y, z, w)).into_impl();
        // The kernel has applied the product of the transforms, which rounds differently. Place the vertices
        // again, one transform at a time, and update the bounding boxes.
        if transforms.len() > 1 && !moved.is_empty() {
            for (new, old) in moved.vert_pos.iter_mut().zip(&manifold.as_impl().vert_pos) {
                *new = self.place(*old);
            }
            moved.calculate_bbox();
            moved.collider.update_boxes(manifold_rust::sort::get_face_box_morton(&moved).0);
        }
        Ok(Cow::Owned(Manifold::from_impl(moved)))
    }

    fn transforms(&self) -> impl Iterator<Item = &Matrix4<f64>> {
        let last = Some(&self.matrix).filter(|&matrix| *matrix != Matrix4::identity());
        self.chain.iter().flat_map(|chain| chain.iter()).chain(last)
    }
}

#[inline]
fn apply(transforms: &[&Matrix4<f64>], point: [f64; 3]) -> [f64; 3] {
    transforms.iter().fold(point, |[x, y, z], m| {
        [0, 1, 2].map(|i| m[(i, 0)] * x + m[(i, 1)] * y + m[(i, 2)] * z + m[(i, 3)])
    })
}

pub fn bounds_of(pieces: &[Piece]) -> Option<Bounds> {
    pieces.iter().map(|piece| piece.bounds).reduce(Bounds::union)
}

/// The placed triangles of all the pieces. Those of a mirrored piece are reversed, so they still face
/// outward.
pub fn triangles_of(pieces: &[Piece]) -> TriangleList {
    let mut surface = TriangleList::default();
    surface.triangles.reserve_exact(pieces.iter().map(|piece| piece.mesh.triangle_count()).sum());
    for piece in pieces {
        let (first, is_mirrored) = (surface.vertices.len() as u32, piece.determinant() < 0.0);
        piece.points().for_each(|point| surface.vertices.push(point));
        piece.mesh.triangles().for_each(|[a, b, c]| {
            surface
                .triangles
                .push(if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner));
        });
    }
    surface
}
