//! Tells whether two flush faces touch or have a gap between them, down to the last bit of their coordinates.

use rustc_hash::FxHashMap;

use super::operand::Operand;
use crate::aabb::{Aabb, Vector, range};
use crate::exact::{height, spanning_triangle};

/// A face whose normal is this near to an axis is at right angles to it.
const UPRIGHT: f64 = 1e-14;

/// Which gaps between flush faces a union leaves open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeptGaps {
    /// None.
    #[default]
    None,
    /// Those between faces that nowhere reach into each other.
    Certain,
    /// Also those that separate most of two slanted faces. That means something only if the points were never rounded.
    All,
}

/// Two slanted faces that cross count as touching, unless the gap is this many times as deep as the overlap.
const CLEARLY: f64 = 3.0;

/// Measures against the faces of one operand.
pub struct Gauge<'a> {
    operand: &'a Operand<'a>,
    kept: KeptGaps,
    /// The widest gap that rounding explains.
    rounding: f64,
    planes: FxHashMap<u32, ExactPlane>,
}

struct ExactPlane {
    /// Three corners of the face, counter-clockwise.
    triangle: [Vector; 3],
    /// The least and the greatest height of all its corners over that triangle.
    slab: [f64; 2],
    /// The height that rounding one coordinate typically adds. OpenSCAD does not notice a gap below it.
    resolution: f64,
}

impl<'a> Gauge<'a> {
    pub fn new(operand: &'a Operand<'a>, kept: KeptGaps, rounding: f64) -> Gauge<'a> {
        Gauge { operand, kept, rounding, planes: FxHashMap::default() }
    }

    /// Whether there is a gap to keep between a face and the polygon with these `corners`.
    pub fn finds_gap(&mut self, position: u32, corners: impl Iterator<Item = Vector>) -> bool {
        if self.kept == KeptGaps::None {
            return false;
        }
        if self.operand.face(position).normal.abs().sum() - 1.0 <= UPRIGHT {
            return self.finds_gap_along_axis(position, corners);
        }
        let plane = self.planes.entry(position).or_insert_with(|| ExactPlane::of(self.operand, position));
        let ([low, high], height) = (plane.slab, |corner| height(plane.triangle, corner));
        if self.kept == KeptGaps::Certain {
            let [least, most] = range(corners.map(height));
            return least >= low && most > high + plane.resolution;
        }
        corners.map(height).map(|it| (it - high).max(0.0) - CLEARLY * (low - it).max(0.0)).sum::<f64>() > 0.0
    }

    /// Heights along an axis need no arithmetic that rounds.
    fn finds_gap_along_axis(&self, position: u32, corners: impl Iterator<Item = Vector>) -> bool {
        let (face, mut own, mut corners) =
            (self.operand.face(position), self.operand.corners(position), corners.peekable());
        // A face that was merged from several can have more than one level, and then the nearest counts.
        let reference = match corners.peek().filter(|_| face.slab[0] != face.slab[1]) {
            Some(first) => own.min_by(|a, b| (a - first).norm().total_cmp(&(b - first).norm())),
            None => own.next(),
        };
        let axis = face.normal.iamax();
        let level = reference.map_or(0.0, |corner| corner[axis]);
        let [least, most] = range(corners.map(|corner| (corner[axis] - level) * face.normal[axis]));
        // A polygon that was tilted by rounding may rest on one side. One with a wider step was merged, and touches.
        least > 0.0 || least == 0.0 && most > 0.0 && most <= self.rounding
    }
}

impl ExactPlane {
    fn of(operand: &Operand, position: u32) -> ExactPlane {
        let corners: Vec<_> = operand.corners(position).collect();
        let [a, b, c] = spanning_triangle(&corners).map(|it| corners[it as usize]);
        let is_counter_clockwise = (b - a).cross(&(c - a)).dot(&operand.face(position).normal) > 0.0;
        let triangle = if is_counter_clockwise { [a, b, c] } else { [a, c, b] };
        let slab = range(corners.into_iter().map(|corner| height(triangle, corner)));
        let resolution =
            f64::EPSILON / 4.0 * Aabb::around(triangle).magnitude() * (b - a).cross(&(c - a)).norm();
        ExactPlane { triangle, slab, resolution }
    }
}
