//! Divides the ridge between a corner and an edge, which is a parabola, into chords.
//!
//! The chords are those that OpenSCAD's roofs have: each spans a half, a quarter, an eighth… of the way that is
//! left, whichever is the longest that `$fn`, or `$fa` and `$fs`, allow.

use std::iter::successors;

use crate::tree::Facets;

/// The points that are as far from the X axis as from the focus at `(0, gap)`.
pub struct Parabola {
    gap: f64,
    /// The largest angle between a chord and the curve, in radians.
    max_angle: f64,
    max_length: f64,
}

impl Parabola {
    /// A chord this narrow is not halved again, so that rounding cannot keep the division from ending.
    const FINEST: f64 = 1e-9;

    /// `scale` is the length of a unit in the model, which `$fs` is measured in.
    pub fn new(gap: f64, facets: &Facets, scale: f64) -> Parabola {
        let (degrees, max_length) = match facets.count > 0.0 {
            true => (360.0 / f64::from(facets.circle(1.0)), f64::INFINITY),
            false => (facets.min_angle, facets.min_length / scale),
        };
        Parabola { gap, max_angle: degrees.to_radians() / 2.0, max_length }
    }

    pub fn height(&self, x: f64) -> f64 {
        (x * x / self.gap + self.gap) / 2.0
    }

    /// The places between `start` and `end` at which one chord follows another.
    pub fn stops(&self, start: f64, end: f64) -> impl Iterator<Item = f64> {
        let next = move |&from: &f64| {
            let mut to = end;
            while (to - from).abs() > Self::FINEST && self.is_too_coarse(from, to) {
                to = from.midpoint(to);
            }
            (to != end).then_some(to)
        };
        successors(Some(start), next).skip(1)
    }

    /// The angle is taken at the end that is nearer to the apex, where the curve bends most.
    fn is_too_coarse(&self, from: f64, to: f64) -> bool {
        let direction = |x: f64| x.atan2(self.gap);
        let inner = if from.abs() < to.abs() { from } else { to };
        (direction(from.midpoint(to)) - direction(inner)).abs() > self.max_angle
            || (to - from).hypot(self.height(to) - self.height(from)) > self.max_length
    }
}
