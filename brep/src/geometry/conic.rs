//! Circles, ellipses and lines in a plane.

use std::f64::consts::{PI, TAU};

use nalgebra::Matrix2;

use super::{SAME_DIRECTION, SAME_PLACE, V2, tidy};

/// An ellipse whose radii differ by less than this share is a circle.
const ROUND: f64 = 1e-9;

/// A circle or an ellipse. It runs counter-clockwise, from the end of its first axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conic {
    /// Its centre.
    pub center: V2,
    /// The direction of its longer axis, which for a circle is X.
    pub major: V2,
    /// Its radii, the longer one first.
    pub radii: V2,
}

impl Conic {
    /// A circle.
    pub fn circle(center: V2, radius: f64) -> Conic {
        Conic { center: center.map(tidy), major: V2::x(), radii: V2::repeat(tidy(radius)) }
    }

    /// The circle through three points, which must not lie on a line.
    pub fn through([origin, a, b]: [V2; 3]) -> Conic {
        let (a, b) = (a - origin, b - origin);
        let inward = (a * b.norm_squared() - b * a.norm_squared()) / (2.0 * a.perp(&b));
        Conic::circle(origin + V2::new(-inward.y, inward.x), inward.norm())
    }

    /// The image of the unit circle under `linear`, moved to `center`.
    pub fn new(center: V2, linear: Matrix2<f64>) -> Conic {
        // The axes are the eigenvectors of this symmetric matrix.
        let spread = linear * linear.transpose();
        let (mean, skew) = (spread.trace() / 2.0, V2::new((spread.m11 - spread.m22) / 2.0, spread.m12));
        if skew.norm() <= ROUND * mean {
            return Conic::circle(center, mean.sqrt());
        }
        let (longer, angle) = ((mean + skew.norm()).sqrt(), skew.y.atan2(skew.x) / 2.0);
        let radii = V2::new(longer, linear.determinant().abs() / longer);
        Conic { center: center.map(tidy), major: V2::new(angle.cos(), angle.sin()), radii: radii.map(tidy) }
    }

    /// Its image under `linear`, followed by `shift`.
    #[must_use]
    pub fn transformed(&self, linear: &Matrix2<f64>, shift: V2) -> Conic {
        Conic::new(linear * self.center + shift, linear * self.axes())
    }

    /// Its two semi-axes, as columns.
    pub fn axes(&self) -> Matrix2<f64> {
        Matrix2::from_columns(&[
            self.major * self.radii.x,
            V2::new(-self.major.y, self.major.x) * self.radii.y,
        ])
    }

    /// Whether its radii are equal.
    pub fn is_circle(&self) -> bool {
        self.radii.x == self.radii.y
    }

    /// The point at a parameter, which on a circle is the angle.
    pub fn point(&self, parameter: f64) -> V2 {
        self.center + self.axes() * V2::new(parameter.cos(), parameter.sin())
    }

    /// The parameter of the point that lies in the same direction from the centre as `point`.
    pub fn parameter(&self, point: V2) -> f64 {
        let unit = self.to_unit(point);
        unit.y.atan2(unit.x)
    }

    /// The change of the parameter from one point to another, by the shorter way.
    pub fn turn(&self, from: V2, to: V2) -> f64 {
        (self.parameter(to) - self.parameter(from) + PI).rem_euclid(TAU) - PI
    }

    /// Its point that lies furthest in `direction`.
    pub fn support(&self, direction: V2) -> V2 {
        let axes = self.axes();
        self.center + axes * (axes.transpose() * direction).try_normalize(0.0).unwrap_or_default()
    }

    /// How far `point` lies outside, and the outward normal there. For an ellipse, the distance is only right
    /// near the curve.
    pub fn distance(&self, point: V2) -> (f64, V2) {
        let unit = self.to_unit(point);
        let gradient = unit.try_normalize(0.0).unwrap_or(V2::x()).component_div(&self.radii);
        let normal = self.major * gradient.x + V2::new(-self.major.y, self.major.x) * gradient.y;
        ((unit.norm() - 1.0) / gradient.norm(), normal / gradient.norm())
    }

    /// Whether the two are the same curve, but for rounding.
    pub fn is_same(&self, other: &Conic) -> bool {
        let twist = self.major.perp(&other.major) * (self.radii.x - self.radii.y);
        (self.center - other.center).amax().max((self.radii - other.radii).amax()).max(twist.abs())
            <= SAME_PLACE
    }

    fn to_unit(self, point: V2) -> V2 {
        let arm = point - self.center;
        V2::new(self.major.dot(&arm), self.major.perp(&arm)).component_div(&self.radii)
    }
}

/// A whole line or conic: what a piece of an outline lies on, or what is revolved to give a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Profile {
    /// The points `p` with `normal · p = offset`.
    Line {
        /// Its normal, of length one.
        normal: V2,
        /// Its distance from the origin along that.
        offset: f64,
    },
    /// A circle or an ellipse.
    Conic(Conic),
}

impl Profile {
    /// The line through two points, with its normal to the right.
    pub fn line(from: V2, to: V2) -> Profile {
        let along = (to - from).try_normalize(0.0).unwrap_or(V2::y());
        let normal = V2::new(along.y, -along.x);
        Profile::Line { normal, offset: normal.dot(&from) }
    }

    /// The signed distance of `point`, and the normal there.
    pub fn distance(&self, point: V2) -> (f64, V2) {
        match self {
            Profile::Line { normal, offset } => (normal.dot(&point) - offset, *normal),
            Profile::Conic(conic) => conic.distance(point),
        }
    }

    /// Whether the two are the same curve, but for rounding and for the side of a line's normal.
    pub fn is_same(&self, other: &Profile) -> bool {
        match (self, other) {
            (
                Profile::Line { normal, offset },
                Profile::Line { normal: other_normal, offset: other_offset },
            ) => {
                normal.perp(other_normal).abs() <= SAME_DIRECTION
                    && (offset - other_offset * normal.dot(other_normal)).abs() <= SAME_PLACE
            }
            (Profile::Conic(conic), Profile::Conic(other)) => conic.is_same(other),
            _ => false,
        }
    }
}
