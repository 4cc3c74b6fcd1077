//! Tells whether two flush faces touch or have a gap between them, down to the last bit of their coordinates.

use rustc_hash::FxHashMap;

use super::operand::Operand;
use crate::aabb::Vector;
use crate::exact::{height, spanning_triangle};

/// Two faces that cross count as touching, unless the gap is this many times as deep as the overlap.
const CLEARLY: f64 = 3.0;

/// Measures against the faces of one operand.
pub struct Gauge<'a> {
    operand: &'a Operand<'a>,
    planes: FxHashMap<u32, ExactPlane>,
}

struct ExactPlane {
    /// Three corners of the face, counter-clockwise.
    triangle: [Vector; 3],
    /// The least and the greatest height of all its corners over that triangle.
    slab: [f64; 2],
}

impl<'a> Gauge<'a> {
    pub fn new(operand: &'a Operand<'a>) -> Gauge<'a> {
        Gauge { operand, planes: FxHashMap::default() }
    }

    /// Whether the polygon with these `corners` is in front of a face, by however little.
    pub fn is_in_front(&mut self, position: u32, corners: impl Iterator<Item = Vector>) -> bool {
        let (face, mut corners) = (self.operand.face(position), corners.peekable());
        // Heights along an axis have no rounding error. A face that was merged from several can have more than one.
        if face.normal.iter().filter(|&&it| it != 0.0).count() == 1 {
            let first = corners.peek().filter(|_| face.slab[0] != face.slab[1]);
            let nearest = first.and_then(|first| {
                self.operand
                    .corners(position)
                    .min_by(|a, b| (a - first).norm().total_cmp(&(b - first).norm()))
            });
            let level = nearest.map_or(face.slab[0], |corner| face.normal.dot(&corner));
            return is_clearly_above([level; 2], corners.map(|corner| face.normal.dot(&corner)));
        }
        let plane = self.planes.entry(position).or_insert_with(|| ExactPlane::of(self.operand, position));
        is_clearly_above(plane.slab, corners.map(|corner| height(plane.triangle, corner)))
    }
}

impl ExactPlane {
    fn of(operand: &Operand, position: u32) -> ExactPlane {
        let corners: Vec<_> = operand.corners(position).collect();
        let [a, b, c] = spanning_triangle(&corners).map(|it| corners[it as usize]);
        let is_counter_clockwise = (b - a).cross(&(c - a)).dot(&operand.face(position).normal) > 0.0;
        let triangle = if is_counter_clockwise { [a, b, c] } else { [a, c, b] };
        let heights = corners.into_iter().map(|corner| height(triangle, corner));
        ExactPlane { triangle, slab: heights.fold([0.0; 2], |[low, high], it| [it.min(low), it.max(high)]) }
    }
}

fn is_clearly_above([low, high]: [f64; 2], heights: impl Iterator<Item = f64>) -> bool {
    heights.map(|height| (height - high).max(0.0) - CLEARLY * (low - height).max(0.0)).sum::<f64>() > 0.0
}
