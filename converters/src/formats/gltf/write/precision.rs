//! Keeps the shape of geometry that is far from the origin.
//!
//! Coordinates have single precision, which on a map is only good to half a metre. The translation of a node
//! is JSON text, and has all its digits. So far geometry is measured from a point in its middle, and a node
//! moves it there.

use nalgebra::Vector3;
use scadkit_objects::Bounds;

use super::buffer::rounded;
use crate::Note;

/// Within this many metres of its origin, rounding moves a coordinate by at most two micrometres.
const NEAR: f64 = 64.0;
/// A shape that reaches past [`NEAR`] is moved if it reaches this many times its size.
const FAR_SIZES: f64 = 8.0;
/// Any shape is moved if it reaches this many times its size, since half its digits would be gone.
const VERY_FAR_SIZES: f64 = 4_096.0;
/// How many of the latest origins a shape tries before it gets its own.
const ORIGINS_TRIED: usize = 16;
/// An edge is damaged if rounding changes it by more than this many metres, and by [`DAMAGE_FRACTION`] of it.
const DAMAGE: f64 = 1e-5;
const DAMAGE_FRACTION: f64 = 0.01;

/// The point that the coordinates of a mesh are measured from, as bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Origin([u64; 3]);

impl Origin {
    pub const ZERO: Self = Self([0; 3]);

    pub fn position(self) -> [f64; 3] {
        self.0.map(f64::from_bits)
    }

    fn reach(self, bounds: &Bounds) -> f64 {
        let distance = |corner: [f64; 3]| (Vector3::from(corner) - Vector3::from(self.position())).amax();
        distance(bounds.min).max(distance(bounds.max))
    }

    fn suits(self, bounds: &Bounds) -> bool {
        let (reach, size) = (self.reach(bounds), Vector3::from(bounds.size()).max());
        if reach > NEAR { reach <= FAR_SIZES * size } else { size == 0.0 || reach <= VERY_FAR_SIZES * size }
    }
}

/// The damage that rounding has done.
#[derive(Default)]
pub(super) struct Precision {
    /// The largest change to a damaged edge, in metres.
    worst: f64,
}

impl Precision {
    /// Chooses an origin for a shape, if possible one that is `in_use`, and measures its `points` from there.
    pub fn localize<'o>(
        &mut self,
        points: &mut [[f64; 3]],
        edges: impl Iterator<Item = [u32; 2]>,
        in_use: impl DoubleEndedIterator<Item = &'o Origin>,
    ) -> Origin {
        let Some(bounds) = Bounds::around(points.iter().copied()) else { return Origin::ZERO };
        let is_exact = || points.iter().all(|&point| rounded(point) == point);
        let origin = if Origin::ZERO.suits(&bounds) || is_exact() {
            Origin::ZERO
        } else {
            let middle = std::array::from_fn(|i| (bounds.min[i] / 2.0 + bounds.max[i] / 2.0 + 0.0).to_bits());
            let origin = in_use.rev().take(ORIGINS_TRIED).find(|origin| origin.suits(&bounds));
            let origin = origin.copied().unwrap_or(Origin(middle));
            let offset = origin.position();
            points.iter_mut().for_each(|point| *point = std::array::from_fn(|i| point[i] - offset[i]));
            origin
        };
        if origin.reach(&bounds) > NEAR {
            edges.for_each(|edge| self.check(edge.map(|end| points[end as usize])));
        }
        origin
    }

    fn check(&mut self, ends: [[f64; 3]; 2]) {
        let edge = |[from, to]: [[f64; 3]; 2]| Vector3::from(to) - Vector3::from(from);
        let change = (edge(ends.map(rounded)) - edge(ends)).norm();
        if change > DAMAGE.max(DAMAGE_FRACTION * edge(ends).norm()) {
            self.worst = self.worst.max(change);
        }
    }

    pub fn note(&self) -> Option<Note> {
        (self.worst > 0.0).then(|| {
            Note::new(format!(
                "glTF has single precision, which changes small details of a very large mesh by up to {:.2} mm; \
                 split the mesh, or write 3MF or JSON",
                self.worst * 1e3
            ))
        })
    }
}
