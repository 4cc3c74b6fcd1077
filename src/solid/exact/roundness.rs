//! Decides what a script meant to be round.

use std::f64::consts::TAU;

use crate::tree::Sides;

/// The least number of sides that stands for a circle. People write `$fn = 6` for a nut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Roundness(pub u32);

impl Default for Roundness {
    fn default() -> Self {
        Roundness(20)
    }
}

impl Roundness {
    /// Whether a shape with these sides is round.
    pub fn covers(self, sides: Sides) -> bool {
        !sides.is_chosen || sides.count >= self.0
    }

    /// The widest angle between computed points that stand for an arc, in radians.
    pub fn max_step(self) -> f64 {
        TAU / f64::from(self.0.max(3))
    }
}
