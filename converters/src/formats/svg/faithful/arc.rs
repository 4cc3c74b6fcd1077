//! Recognises the arcs of circles and ellipses that usvg has turned into cubic Bézier curves.
//!
//! It uses the usual construction: an arc of at most a quarter turn θ has handles of 4/3 tan(θ/4) radii, and the
//! curve meets the arc at both ends and in the middle. A curve is taken for an arc only if it is that construction
//! to within `noise`, the rounding error of its coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};

/// The widest arc that one curve stands for, with room for rounding.
const WIDEST: f64 = FRAC_PI_2 + 1e-3;
/// A narrower arc of an ellipse cannot be told from a parabola.
const NARROWEST_OVAL: f64 = 0.2;
/// How much the noise grows when an arc is extended beyond its end.
const EXTRAPOLATION: f64 = 32.0;

/// The points `center + arms[0] cos t + arms[1] sin t`, for `t` from 0 to `sweep`.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub center: Point,
    pub arms: [Vec2; 2],
    pub sweep: f64,
    pub start: Point,
    pub end: Point,
}

impl Arc {
    /// The arc that `curve` was made from. Many a plain Bézier curve fits some ellipse, so one is only looked for
    /// if the file `has_ellipses`.
    pub fn behind(curve: CubicBez, noise: f64, has_ellipses: bool) -> Option<Self> {
        let (chord, middle) = (curve.p3 - curve.p0, curve.eval(0.5));
        // A nearly straight curve would fit arcs of any large radius.
        if chord.cross(middle - curve.p0).abs() <= EXTRAPOLATION * noise * chord.length() {
            return None;
        }
        let fits = |arc: &Self| {
            let handle = 4.0 / 3.0 * (arc.sweep / 4.0).tan();
            arc.sweep <= WIDEST
                && (arc.start + arc.tangent(0.0) * handle).distance(curve.p1) <= noise
                && (arc.end - arc.tangent(arc.sweep) * handle).distance(curve.p2) <= noise
        };
        Some(Self::circular(curve.p0, middle, curve.p3)).filter(fits).or_else(|| {
            // The ratio of the line between the handles to the chord is the same in every affine image.
            let ratio = (curve.p2 - curve.p1).dot(chord) / chord.length_squared();
            let sweep = 4.0 * (1.5 * ratio - 0.5).sqrt().atan();
            let is_possible = has_ellipses && sweep >= NARROWEST_OVAL;
            is_possible.then(|| Self::through(curve.p0, middle, curve.p3, sweep)).filter(fits)
        })
    }

    /// The arc that spans `sweep`, and reaches `middle` after half of that.
    fn through(start: Point, middle: Point, end: Point, sweep: f64) -> Self {
        let (sin, cos) = (sweep / 2.0).sin_cos();
        let (outward, across) = ((middle - start.midpoint(end)) / (1.0 - cos), (end - start) / (2.0 * sin));
        let arms = [outward * cos - across * sin, outward * sin + across * cos];
        Self { center: middle - outward, arms, sweep, start, end }
    }

    /// The arc of a circle that rises as far above its chord as `middle` does.
    fn circular(start: Point, middle: Point, end: Point) -> Self {
        let chord = end - start;
        let rise = chord.cross(middle - start) / chord.length_squared();
        Self::through(
            start,
            start.midpoint(end) + chord.turn_90() * rise,
            end,
            4.0 * (2.0 * rise.abs()).atan(),
        )
    }

    /// This arc and the next as one, if they lie on the same circle or ellipse.
    pub fn joined(&self, next: &Self, noise: f64) -> Option<Self> {
        let (sweep, slack) = (self.sweep + next.sweep, EXTRAPOLATION * noise);
        let is_continued = self.at(sweep).distance(next.end) <= slack
            && self.at(self.sweep + next.sweep / 2.0).distance(next.at(next.sweep / 2.0)) <= slack;
        if !is_continued || self.is_whole() {
            None
        } else if next.end == self.start {
            Some(self.completed(noise))
        } else if sweep >= TAU {
            None
        } else if self.is_circular() {
            Some(Self::circular(self.start, self.at(sweep / 2.0), next.end))
        } else {
            Some(Self::through(self.start, self.at(sweep / 2.0), next.end, sweep))
        }
    }

    /// The whole circle or ellipse, with the round numbers that the file most likely had.
    fn completed(&self, noise: f64) -> Self {
        let tidy = |vector: Vec2| Vec2::new(shortest(vector.x, noise), shortest(vector.y, noise));
        let center = tidy(self.center.to_vec2()).to_point();
        let first = self.start - center;
        let turn = self.arms[0].cross(self.arms[1]).signum();
        let second = if self.is_circular() { first.turn_90() * turn } else { tidy(self.arms[1]) };
        Self { center, arms: [first, second], sweep: TAU, start: self.start, end: self.start }
    }

    pub fn at(&self, angle: f64) -> Point {
        self.center + self.arms[0] * angle.cos() + self.arms[1] * angle.sin()
    }

    fn tangent(&self, angle: f64) -> Vec2 {
        self.arms[1] * angle.cos() - self.arms[0] * angle.sin()
    }

    pub fn is_whole(&self) -> bool {
        self.sweep == TAU
    }

    /// Whether it is a part of a circle, to the precision of usvg's transforms.
    pub fn is_circular(&self) -> bool {
        let [u, v] = self.arms;
        (u.length_squared() - v.length_squared()).hypot(2.0 * u.dot(v)) <= 1e-6 * u.length_squared()
    }

    /// The angle at which it is farthest from its centre.
    pub fn major_angle(&self) -> f64 {
        let [u, v] = self.arms;
        (2.0 * u.dot(v)).atan2(u.length_squared() - v.length_squared()) / 2.0
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        let linear = transform.with_translation(Vec2::ZERO);
        Self {
            center: transform * self.center,
            arms: self.arms.map(|arm| (linear * arm.to_point()).to_vec2()),
            sweep: self.sweep,
            start: transform * self.start,
            end: transform * self.end,
        }
    }
}

/// The number with the fewest decimals that is within `noise` of `value`.
fn shortest(value: f64, noise: f64) -> f64 {
    let mut roundings =
        (0..12).map(|decimals| 10_f64.powi(decimals)).map(|scale| (value * scale).round() / scale);
    roundings.find(|rounded| (rounded - value).abs() <= noise).unwrap_or(value)
}
