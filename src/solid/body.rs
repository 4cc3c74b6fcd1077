//! Meshes, shared among all the places where they stand.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use manifold_rust::linalg::{Mat3x4, Vec3};
use manifold_rust::manifold::Manifold;
use nalgebra::{Matrix3, Matrix4};
use scadkit_objects::Bounds;
use smallvec::SmallVec;

use super::plan::Steps;
use super::repair;
use super::schedule::Warnings;
use super::surface::Surface;
use crate::diagnostic::Fault;
use crate::syntax::Span;

pub struct Body {
    /// Its triangles, unless the kernel made it. They are passed through as they are if no boolean needs them.
    surface: Option<Surface>,
    kernel: OnceLock<Manifold>,
    pub is_convex: bool,
    /// Where the script made it.
    span: Option<Span>,
}

impl Body {
    pub fn new(surface: Surface, is_convex: bool, span: Option<Span>) -> Body {
        Body { surface: Some(surface), kernel: OnceLock::new(), is_convex, span }
    }

    pub fn from_kernel(manifold: Manifold, is_convex: bool) -> Body {
        Body { surface: None, kernel: manifold.into(), is_convex, span: None }
    }

    /// The body where it stands, or nothing if it is empty.
    pub fn into_pieces(self) -> Vec<Piece> {
        let bounds = Bounds::around(self.points()).filter(|_| self.triangle_count() > 0);
        bounds
            .map(|bounds| Piece { body: Arc::new(self), steps: None, matrix: Matrix4::identity(), bounds })
            .into_iter()
            .collect()
    }

    fn made_by_kernel(&self) -> Option<&Manifold> {
        self.kernel.get().filter(|_| self.surface.is_none())
    }

    fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        let own = self.surface.iter().flat_map(|surface| surface.vertices.iter().copied());
        let made = self.made_by_kernel().into_iter().flat_map(|manifold| &manifold.as_impl().vert_pos);
        own.chain(made.map(|point| [point.x, point.y, point.z]))
    }

    fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        let own = self.surface.iter().flat_map(|surface| surface.triangles.iter().copied());
        let made = self
            .made_by_kernel()
            .into_iter()
            .flat_map(|manifold| manifold.as_impl().halfedge.as_chunks::<3>().0);
        own.chain(made.map(|edges| edges.each_ref().map(|edge| edge.start_vert as u32)))
    }

    pub fn triangle_count(&self) -> usize {
        self.made_by_kernel()
            .map_or_else(|| self.surface.as_ref().map_or(0, |it| it.triangles.len()), Manifold::num_tri)
    }

    pub fn kernel(&self, warnings: &Warnings) -> Result<&Manifold, Fault> {
        if let (None, Some(surface)) = (self.kernel.get(), &self.surface) {
            // Not inside `get_or_init`: the kernel runs on the thread pool, whose threads must not block.
            let at = |fault| Fault { span: self.span, ..fault };
            let manifold = repair::import(surface, |warning| warnings.push(at(warning))).map_err(at)?;
            return Ok(self.kernel.get_or_init(|| manifold));
        }
        Ok(self.kernel.get_or_init(Manifold::empty))
    }
}

/// A body in its place.
///
/// Whether two faces that should touch do so exactly is a matter of rounding, and scripts are tuned to
/// OpenSCAD's. So transforms apply as they do there: one by one to a primitive, until a boolean takes it,
/// and from then on multiplied together.
#[derive(Clone)]
pub struct Piece {
    pub body: Arc<Body>,
    steps: Option<Steps>,
    /// Applies after the steps.
    matrix: Matrix4<f64>,
    pub bounds: Bounds,
}

impl Piece {
    pub fn transformed(&self, steps: &Steps) -> Piece {
        let mut piece = self.clone();
        if steps.is_empty() {
            return piece;
        }
        if self.body.surface.is_some() && self.steps.is_none() {
            piece.steps = Some(steps.clone());
        } else {
            piece.matrix = steps.iter().fold(self.matrix, |inner, outer| outer * inner);
        }
        piece.bounds = Bounds::around(piece.points()).unwrap_or(self.bounds);
        piece
    }

    /// Marks the piece as a part of a union, even if it touched nothing there.
    pub fn settle(&mut self) {
        self.steps.get_or_insert_default();
    }

    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        let transforms: SmallVec<[_; 4]> = self.transforms().collect();
        self.body.points().map(move |point| apply(&transforms, point))
    }

    /// The factor by which its placement scales volumes.
    pub fn determinant(&self) -> f64 {
        self.transforms().map(|matrix| matrix.fixed_view::<3, 3>(0, 0).determinant()).product()
    }

    /// Its placement without the translation.
    pub fn linear(&self) -> Matrix3<f64> {
        self.transforms().fold(Matrix3::identity(), |inner, outer| outer.fixed_view::<3, 3>(0, 0) * inner)
    }

    /// Where a point of its body comes to lie.
    pub fn place(&self, point: Vec3) -> Vec3 {
        let [x, y, z] =
            self.transforms().fold([point.x, point.y, point.z], |point, matrix| apply(&[matrix], point));
        Vec3::new(x, y, z)
    }

    /// The piece as the kernel needs it.
    pub fn kernel(&self, warnings: &Warnings) -> Result<Cow<'_, Manifold>, Fault> {
        let manifold = self.body.kernel(warnings)?;
        let transforms: Vec<_> = self.transforms().collect();
        let Some(matrix) = transforms.iter().map(|&matrix| *matrix).reduce(|inner, outer| outer * inner)
        else {
            return Ok(Cow::Borrowed(manifold));
        };
        let [x, y, z, w] =
            [0, 1, 2, 3].map(|at| Vec3::new(matrix[(0, at)], matrix[(1, at)], matrix[(2, at)]));
        let mut moved = manifold.transform(&Mat3x4::from_cols(x, y, z, w)).into_impl();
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
        self.steps.iter().flat_map(|steps| steps.iter()).chain(last)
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

/// The triangles of all the pieces, facing outward also where a piece is mirrored.
pub fn surface_of(pieces: &[Piece]) -> Surface {
    let mut surface = Surface::default();
    surface.triangles.reserve_exact(pieces.iter().map(|piece| piece.body.triangle_count()).sum());
    for piece in pieces {
        let (first, is_mirrored) = (surface.vertices.len() as u32, piece.determinant() < 0.0);
        piece.points().for_each(|point| surface.vertices.push(point));
        piece.body.triangles().for_each(|[a, b, c]| {
            surface
                .triangles
                .push(if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner));
        });
    }
    surface
}
