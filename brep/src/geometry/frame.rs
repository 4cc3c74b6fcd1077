//! The coordinates around an axis.

use super::{SAME_DIRECTION, SAME_PLACE, V2, V3, tidy};

/// A right-handed frame that depends only on the line of its Z axis. Shapes around one line thus get their
/// vertices at the same angles, however a script has turned them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The point of the axis that is nearest to the origin of the world.
    pub origin: V3,
    /// The direction of the angle zero.
    pub x: V3,
    /// The direction of a quarter turn.
    pub y: V3,
    /// The direction of the axis.
    pub z: V3,
}

impl Frame {
    /// The frame around the line through `point` along `direction`, which must not be zero.
    pub fn around(point: V3, direction: V3) -> Frame {
        let z = upward(direction.normalize());
        // The threshold is one that no usual angle gives, so that rounding does not decide.
        let across = if z.x.abs() < 0.912_345 { V3::x() } else { V3::y() };
        let x = (across - z * z.dot(&across)).normalize();
        Frame { origin: (point - z * z.dot(&point)).map(tidy), x, y: z.cross(&x), z }
    }

    /// The coordinates of `point` across the axis.
    pub fn across(&self, point: V3) -> V2 {
        V2::new(self.x.dot(&(point - self.origin)), self.y.dot(&(point - self.origin)))
    }

    /// The distance of `point` from the axis, and its height along it.
    pub fn meridian(&self, point: V3) -> V2 {
        V2::new(self.across(point).norm(), self.z.dot(&point))
    }

    /// The direction from the axis to `point`. On the axis, it is X.
    pub fn radial(&self, point: V3) -> V3 {
        self.across(point).try_normalize(0.0).map_or(self.x, |it| self.direction(it))
    }

    /// A direction across the axis, in space.
    pub fn direction(&self, across: V2) -> V3 {
        self.x * across.x + self.y * across.y
    }

    /// The point of the axis at `height`.
    pub fn on_axis(&self, height: f64) -> V3 {
        self.origin + self.z * height
    }

    /// Whether the two have the same axis, but for rounding.
    pub fn is_same(&self, other: &Frame) -> bool {
        (self.z - other.z).amax() <= SAME_DIRECTION && (self.origin - other.origin).amax() <= SAME_PLACE
    }
}

/// One of the two senses of a direction of length one, always the same, and without the noise in its zeros.
pub(super) fn upward(direction: V3) -> V3 {
    // No direction that a script is likely to have is at right angles to this one.
    let sense = direction.dot(&V3::new(0.113_579, 0.317_531, 0.941_237)).signum();
    direction.map(|it| if it.abs() < 1e-13 { 0.0 } else { it * sense }).normalize()
}
