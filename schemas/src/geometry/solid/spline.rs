//! Gives surfaces of revolution as rational splines, which stay exact under any affine transform.
//!
//! An arc of under half a turn is a quadratic piece: its ends have the weight 1, and the corner between their
//! tangents has the cosine of half its angle. U runs around the axis, and V along the profile.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::geometry::sampling::{ROUNDING, Xyz};
use crate::geometry::{Circle, Ellipse, GeometryError, Interval, Knots, NurbsSurface, Plane};

/// A curve as its knots and its weighted control points.
struct Profile {
    knots: Knots,
    controls: Vec<(Xyz, f64)>,
}

/// The cone through `section`, from its tip to a little beyond `height` above that circle.
pub fn cone(section: Circle, half_angle: f64, height: f64) -> Result<NurbsSurface, GeometryError> {
    let (frame, slope) = (section.plane(), half_angle.tan());
    let ([x, _, z], depth) = (frame.axes, section.radius() / slope);
    let (tip, length) = (frame.origin - z * depth, 1.125 * (depth + height));
    let knots = Knots::new(1, 2, vec![0.0, 0.0, length, length])?;
    revolve(Profile { knots, controls: vec![(tip, 1.0), (tip + (x * slope + z) * length, 1.0)] }, frame)
}

/// What `profile` sweeps around the normal of `frame`.
pub fn revolution(profile: &Ellipse, frame: Plane) -> Result<NurbsSurface, GeometryError> {
    let (plane, radii) = (profile.plane(), profile.radii());
    revolve(arc(plane.origin, [0, 1].map(|axis| plane.axes[axis] * radii[axis]), profile.angles())?, frame)
}

fn revolve(profile: Profile, frame: Plane) -> Result<NurbsSurface, GeometryError> {
    let around = arc(Xyz::zeros(), [Xyz::x(), Xyz::y()], Interval::new(0.0, TAU))?;
    let (axis, mut points, mut weights) = (frame.axes[2], Vec::new(), Vec::new());
    for (turn, turn_weight) in around.controls {
        for &(point, weight) in &profile.controls {
            let foot = frame.origin + axis * axis.dot(&(point - frame.origin));
            points.push((foot + (point - foot) * turn.x + axis.cross(&(point - foot)) * turn.y).into());
            weights.push(turn_weight * weight);
        }
    }
    NurbsSurface::new([around.knots, profile.knots], points, weights)
}

/// The curve `centre + u cos t + v sin t`, in pieces of at most a quarter turn.
fn arc(centre: Xyz, [u, v]: [Xyz; 2], angles: Interval) -> Result<Profile, GeometryError> {
    let (start, span) = (angles.start.min(angles.end), (angles.end - angles.start).abs());
    let pieces = (span / FRAC_PI_2 - ROUNDING).ceil().max(1.0) as usize;
    let half_step = span / (2 * pieces) as f64;
    let control = |index: usize| {
        let weight = if index.is_multiple_of(2) { 1.0 } else { half_step.cos() };
        let (sin, cos) = (start + index as f64 * half_step).sin_cos();
        (centre + (u * cos + v * sin) / weight, weight)
    };
    let controls: Vec<_> = (0..=2 * pieces).map(control).collect();
    let joints = (0..=pieces).flat_map(|joint| [joint as f64; 2]);
    let knots = [0.0].into_iter().chain(joints).chain([pieces as f64]).collect();
    Ok(Profile { knots: Knots::new(2, controls.len(), knots)?, controls })
}
