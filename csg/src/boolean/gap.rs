//! Tells whether two flush faces really touch, down to the last bit of their coordinates.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::operand::Operand;
use crate::aabb::Vector;
use crate::exact::{height, spanning_triangle};

/// Measures against the faces of one operand.
pub struct Gauge<'a> {
    operand: &'a Operand<'a>,
    /// Three corners of each face that has been measured against, counter-clockwise. They define its plane exactly.
    planes: RefCell<FxHashMap<u32, [Vector; 3]>>,
}

impl<'a> Gauge<'a> {
    pub fn new(operand: &'a Operand<'a>) -> Gauge<'a> {
        Gauge { operand, planes: RefCell::default() }
    }

    /// Whether some points are on average in front of a face, by however little.
    pub fn is_in_front(&self, position: u32, points: impl Iterator<Item = Vector>) -> bool {
        let face = self.operand.face(position);
        if face.normal.amax() == 1.0 && face.normal.abs().sum() == 1.0 && face.slab[0] == face.slab[1] {
            return points.map(|point| face.normal.dot(&point) - face.slab[0]).sum::<f64>() > 0.0;
        }
        let plane = *self.planes.borrow_mut().entry(position).or_insert_with(|| {
            let corners: Vec<_> = self.operand.corners(position).collect();
            let [a, b, c] = spanning_triangle(&corners).map(|it| corners[it as usize]);
            if (b - a).cross(&(c - a)).dot(&face.normal) > 0.0 { [a, b, c] } else { [a, c, b] }
        });
        points.map(|point| height(plane, point)).sum::<f64>() > 0.0
    }
}
