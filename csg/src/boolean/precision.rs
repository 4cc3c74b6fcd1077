//! Chooses the small distances of a boolean, from the size of its coordinates.
//!
//! For a part of 100 mm they are:
//!
//! | distance | mm | is |
//! |---|---|---|
//! | `noise` | 4e-13 | what rounding can change in one step |
//! | `shift` | 2e-11 | how far the second operand is displaced |
//! | `rounding` | 9e-11 | what it can change in a long chain of steps |
//! | `push` | 2e-10 | how far flush faces are displaced, beyond their gap |
//! | `tolerance` | 1.5e-8 | the gap up to which faces are flush, and the length up to which an edge is a point |
//! | `reach` | 1e-6 | more than any displacement |

use super::Declined;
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
    pub rounding: f64,
    pub tolerance: f64,
    pub reach: f64,
}

impl Precision {
    pub fn of(bounds: &[Aabb; 2]) -> Result<Precision, Declined> {
        let sizes = bounds.iter().filter(|it| it.min.x <= it.max.x);
        let magnitude = sizes.clone().map(Aabb::magnitude).fold(0.0, f64::max);
        let tolerance = tolerance(magnitude);
        if sizes.into_iter().any(|it| relative(magnitude, 37) > MOST_BLUR * it.size().max()) {
            return Err(Declined::OutOfScale);
        }
        Ok(Precision {
            noise: relative(magnitude, 48),
            shift: SKEW * relative(magnitude, 42),
            push: relative(magnitude, 39),
            rounding: relative(magnitude, 40),
            tolerance,
            reach: 4.0 * MOST_LEVERAGE * tolerance,
        })
    }
}

/// The distance up to which two faces are flush, among coordinates of this `magnitude`.
///
/// 2D shapes are rounded to a grid of 2⁻²⁷, as in OpenSCAD, so the wall of an extrusion can miss its place by that
/// much. The tolerance is two such steps for any part between 1 and 2,048 units, and scales with others.
pub fn tolerance(magnitude: f64) -> f64 {
    relative(magnitude, 37).max(relative(magnitude.min(1.0), 26))
}

/// The value of the last of that many `bits` of a number.
fn relative(magnitude: f64, bits: u32) -> f64 {
    magnitude / (1u64 << bits) as f64
}
