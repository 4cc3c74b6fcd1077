//! Chooses the small distances of a boolean, from the size of its coordinates.
//!
//! For a part of 100 mm they are:
//!
//! | distance | mm | is |
//! |---|---|---|
//! | `noise` | 2e-13 | what rounding can change in one step |
//! | `shift` | 3e-12 | how far the second operand is displaced |
//! | `push` | 2e-11 | how far flush faces are displaced, beyond their gap |
//! | `tolerance` | 2e-10 | the gap up to which faces are flush, and the length up to which an edge is a point |
//! | `reach` | 1e-8 | more than any displacement |

use super::Declined;
use super::gap::KeptGaps;
use crate::aabb::{Aabb, Vector};

/// The most that a vertex moves, as a multiple of what its faces are to move. The tip of a sharp wedge needs the most.
pub const MOST_LEVERAGE: f64 = 16.0;

/// The tolerance may be at most this fraction of the size of an operand.
const MOST_BLUR: f64 = 1e-6;

/// A direction that no edge or face of a real design follows.
pub const SKEW: Vector = Vector::new(0.381_966_011, 0.577_215_665, 0.721_347_52);

pub struct Precision {
    pub noise: f64,
    pub shift: Vector,
    pub push: f64,
    pub tolerance: f64,
    pub reach: f64,
}

/// How freely a boolean may treat faces that are nearly flush.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leeway {
    /// How far a vertex may be from its place for another reason than the rounding of double precision.
    /// It counts only up to 2⁻²⁶ of the largest coordinate, so that a tiny solid keeps its shape.
    pub slack: f64,
    /// Which gaps between flush faces a union leaves open.
    pub kept_gaps: KeptGaps,
}

impl Leeway {
    /// The distance up to which two faces are flush, among coordinates of this `magnitude`.
    pub fn tolerance(self, magnitude: f64) -> f64 {
        relative(magnitude, 39).max(self.slack.min(relative(magnitude, 26)))
    }
}

impl Precision {
    pub fn of(bounds: &[Aabb; 2], leeway: Leeway) -> Result<Precision, Declined> {
        let mut boxes = bounds.iter().filter(|it| it.min.x <= it.max.x);
        let magnitude = boxes.clone().map(Aabb::magnitude).fold(0.0, f64::max);
        if boxes.any(|it| Leeway::default().tolerance(magnitude) > MOST_BLUR * it.size().max()) {
            return Err(Declined::OutOfScale);
        }
        let tolerance = leeway.tolerance(magnitude);
        Ok(Precision {
            noise: relative(magnitude, 49),
            shift: SKEW * relative(magnitude, 45),
            push: relative(magnitude, 42),
            tolerance,
            reach: 4.0 * MOST_LEVERAGE * tolerance,
        })
    }
}

/// The value of the last of that many `bits` of a number.
fn relative(magnitude: f64, bits: u32) -> f64 {
    magnitude / (1u64 << bits) as f64
}
