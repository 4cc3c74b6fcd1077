//! Defines circles, arcs and ellipses.
//!
//! Each is the curve `centre + u cos t + v sin t` for two semi-axes `u` and `v`. A transform acts on those
//! vectors, so a circle that is stretched along X becomes an exact ellipse.

use std::f64::consts::{PI, TAU};

use super::sampling::{MOST_POINTS, ROUNDING, Xyz, chain_length, extrapolate, polyline, subdivide};
use super::{
    AnyCurve, Bounds, Curve, GeometryError, HasArea, HasBounds, HasLength, Interval, Plane, Point, Polyline,
    Transformable, Vector,
};
use crate::Transform;

const FULL_TURN: Interval = Interval::new(0.0, TAU);

/// The largest angle that one segment may span. However coarse the tolerance, a small circle should look
/// round.
const WIDEST_STEP: f64 = TAU / 24.0;

/// A circle around the origin of a plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle(pub(super) Ellipse);

impl Circle {
    /// The circle that starts on the X axis of `plane`.
    ///
    /// # Errors
    /// Unless the radius is positive and finite.
    pub fn new(plane: Plane, radius: f64) -> Result<Self, GeometryError> {
        Ellipse::new(plane, [radius; 2]).map(Self)
    }
}

/// A part of a circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc(pub(super) Ellipse);

impl Arc {
    /// The arc over `angles`, in radians from the X axis of `plane` toward its Y axis.
    ///
    /// # Errors
    /// Unless the radius is positive and finite, and the angles span at most a full turn.
    pub fn new(plane: Plane, radius: f64, angles: Interval) -> Result<Self, GeometryError> {
        Ellipse::new(plane, [radius; 2])?.trimmed(angles).map(Self)
    }

    /// The arc from `start` by way of `middle` to `end`.
    ///
    /// # Errors
    /// If the points lie on one line.
    pub fn through(start: Point, middle: Point, end: Point) -> Result<Self, GeometryError> {
        let [start, middle, end] = [start, middle, end].map(|point| Xyz::from(point.0));
        let (a, b) = (middle - start, end - start);
        let normal = a.cross(&b);
        if normal.norm() <= ROUNDING * a.norm() * b.norm() {
            return Err(GeometryError::Degenerate("arc"));
        }
        let inward =
            (b * a.norm_squared() - a * b.norm_squared()).cross(&normal) / (2.0 * normal.norm_squared());
        let sideways = inward.cross(&normal);
        let plane =
            Plane::new(Point((start + inward).into()), Vector((-inward).into()), Vector(sideways.into()))?;
        let [x, y, _] = plane.axes.map(|axis| axis.dot(&(end - plane.origin)));
        Self::new(plane, inward.norm(), Interval::new(0.0, y.atan2(x).rem_euclid(TAU)))
    }

    /// The angles that it spans.
    pub fn angles(&self) -> Interval {
        self.0.angles
    }

    /// Its start, its middle and its end.
    pub fn points(&self) -> [Point; 3] {
        let Interval { start, end } = self.0.angles;
        [start, start.midpoint(end), end].map(|angle| self.0.point_at(angle))
    }
}

/// An ellipse around the origin of a plane, or a part of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    plane: Plane,
    radii: [f64; 2],
    angles: Interval,
}

impl Ellipse {
    /// The whole ellipse with these radii along the X and Y axes of `plane`.
    ///
    /// # Errors
    /// Unless both are positive and finite.
    pub fn new(plane: Plane, radii: [f64; 2]) -> Result<Self, GeometryError> {
        let is_sound = radii.iter().all(|&radius| radius > 0.0 && radius.is_finite());
        is_sound
            .then_some(Self { plane, radii, angles: FULL_TURN })
            .ok_or(GeometryError::Degenerate("radius"))
    }

    /// The part of it over `angles`, as [`point_at`](Self::point_at) counts them.
    ///
    /// # Errors
    /// Unless they span more than nothing and at most a full turn.
    pub fn trimmed(self, angles: Interval) -> Result<Self, GeometryError> {
        let is_sound = angles.length() > 0.0 && angles.length() <= TAU + ROUNDING;
        is_sound.then_some(Self { angles, ..self }).ok_or(GeometryError::Degenerate("range of angles"))
    }

    /// The plane that it lies in.
    pub fn plane(&self) -> Plane {
        self.plane
    }

    /// Its radii along the X and Y axes of its plane.
    pub fn radii(&self) -> [f64; 2] {
        self.radii
    }

    /// The angles that it spans.
    pub fn angles(&self) -> Interval {
        self.angles
    }

    /// The point at the first radius times the cosine of `angle` and the second times its sine.
    pub fn point_at(&self, angle: f64) -> Point {
        let [u, v] = self.arms(&Transform::identity());
        Point((self.plane.origin + u * angle.cos() + v * angle.sin()).into())
    }

    pub(super) fn sample(&self, pieces: usize) -> Vec<Xyz> {
        let ([u, v], Interval { start, end }) = (self.arms(&Transform::identity()), self.angles);
        let point = |angle: f64| self.plane.origin + u * angle.cos() + v * angle.sin();
        subdivide(&[start, end], pieces).into_iter().map(point).collect()
    }

    /// The vectors from the centre to the points at 0° and at 90°, after `transform`.
    fn arms(&self, transform: &Transform) -> [Xyz; 2] {
        [0, 1].map(|axis| transform.linear() * self.plane.axes[axis] * self.radii[axis])
    }

    fn is_round(&self) -> bool {
        (self.radii[0] - self.radii[1]).abs() <= ROUNDING * self.radii[0]
    }
}

impl Curve for Ellipse {
    fn is_closed(&self) -> bool {
        self.angles.length() >= TAU - ROUNDING
    }

    fn tessellate(&self, tolerance: f64) -> Result<Polyline, GeometryError> {
        // A chord over a small step lies at most radius × step² / 8 from the curve.
        let step = (8.0 * tolerance.max(0.0) / self.radii[0].max(self.radii[1])).sqrt().min(WIDEST_STEP);
        let pieces = (self.angles.length() / step).ceil();
        if pieces > MOST_POINTS as f64 {
            return Err(GeometryError::TooFine);
        }
        polyline(self.sample(pieces as usize), self.is_closed())
    }
}

impl HasLength for Ellipse {
    fn length(&self) -> f64 {
        if self.is_round() {
            return self.radii[0] * self.angles.length();
        }
        extrapolate(512, |pieces| chain_length(&self.sample(pieces)))
    }
}

impl HasArea for Ellipse {
    fn area(&self) -> f64 {
        if self.is_closed() { PI * self.radii[0] * self.radii[1] } else { 0.0 }
    }
}

impl HasBounds for Ellipse {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        let ([u, v], Interval { start, end }) = (self.arms(transform), self.angles);
        // Each coordinate is a sine wave, with its extremes half a turn apart.
        let extremes = (0..3).map(|axis| v[axis].atan2(u[axis])).flat_map(|peak| [peak, peak + PI]);
        let reached =
            extremes.filter(|angle| (angle - start.min(end)).rem_euclid(TAU) <= self.angles.length());
        Bounds::around(reached.chain([start, end]).map(|angle| transform.apply(self.point_at(angle).0)))
    }
}

impl Transformable for Ellipse {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let [u, v] = self.arms(transform);
        // After a shear, the two vectors are no longer perpendicular. The new axes lie at the parameter where
        // they are.
        let is_square = u.dot(&v).abs() <= ROUNDING * u.norm() * v.norm();
        let turn =
            if is_square { 0.0 } else { (2.0 * u.dot(&v)).atan2(u.norm_squared() - v.norm_squared()) / 2.0 };
        let (sin, cos) = turn.sin_cos();
        let (u, v) = (u * cos + v * sin, v * cos - u * sin);
        let plane =
            Plane::new(self.plane.origin().transformed(transform)?, Vector(u.into()), Vector(v.into()))?;
        let angles = Interval::new(self.angles.start - turn, self.angles.end - turn);
        Self::new(plane, [u.norm(), v.norm()])?.trimmed(angles)
    }
}

/// Circles and arcs are ellipses that stay round, or else turn into plain ones.
macro_rules! round_curves {
    ($($name:ident),*) => {$(
        impl $name {
            /// The plane that it lies in, with the centre as its origin.
            pub fn plane(&self) -> Plane {
                self.0.plane
            }

            /// Its radius.
            pub fn radius(&self) -> f64 {
                self.0.radii[0]
            }
        }

        impl Curve for $name {
            fn is_closed(&self) -> bool {
                self.0.is_closed()
            }

            fn tessellate(&self, tolerance: f64) -> Result<Polyline, GeometryError> {
                self.0.tessellate(tolerance)
            }
        }

        impl HasLength for $name {
            fn length(&self) -> f64 {
                self.0.length()
            }
        }

        impl HasArea for $name {
            fn area(&self) -> f64 {
                self.0.area()
            }
        }

        impl HasBounds for $name {
            fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
                self.0.bounds_after(transform)
            }
        }

        impl Transformable for $name {
            type Output = AnyCurve;

            fn transformed(&self, transform: &Transform) -> Result<AnyCurve, GeometryError> {
                let moved = self.0.transformed(transform)?;
                Ok(if moved.is_round() { Self(moved).into() } else { moved.into() })
            }
        }
    )*};
}

round_curves!(Circle, Arc);
