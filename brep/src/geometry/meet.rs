//! Finds the point that several surfaces share, near a given one.
//!
//! Where two surfaces cross, their distances say where that is. Where they touch, as a fillet touches its side,
//! the distances hardly change across the edge, so the equations also ask for parallel normals.

use nalgebra::Matrix3;

use super::{SAME_PLACE, Surface, V3};

/// Surfaces whose normals differ by less than this sine may touch nearby. It is over half the turn between the
/// coarsest facets that are taken for a curve.
const NEARLY_PARALLEL: f64 = 0.35;

/// The length by which a difference of normals is multiplied, to weigh it against distances.
const LEVER: f64 = 10.0;

/// The step with which normals are differentiated.
const PROBE: f64 = 1e-6;

const MOST_STEPS: usize = 80;

/// The point near `start` that lies on all the surfaces. Those that touch there are found to do so.
pub fn meet(surfaces: &[&Surface], start: V3) -> Option<V3> {
    let pairs = (0..surfaces.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let pairs = pairs.map(|pair| pair.map(|index| surfaces[index]));
    let touching: Vec<_> = pairs.filter(|&pair| may_touch(pair, start)).collect();
    if !touching.is_empty() {
        if let Some(point) = solve(surfaces, &touching, start) {
            return Some(point);
        }
        // Some of those pairs cross at a flat angle. Keep the ones that can touch by themselves.
        let proven: Vec<_> = touching.iter().copied().filter(|&pair| touch(pair, start).is_some()).collect();
        if let Some(point) =
            Some(&proven).filter(|it| it.len() < touching.len()).and_then(|it| solve(surfaces, it, start))
        {
            return Some(point);
        }
    }
    solve(surfaces, &[], start)
}

/// The point near `start` at which two surfaces touch.
pub(crate) fn touch(pair: [&Surface; 2], start: V3) -> Option<V3> {
    may_touch(pair, start).then(|| solve(&pair, &[pair], start))?
}

fn may_touch([first, second]: [&Surface; 2], point: V3) -> bool {
    !(first.is_flat() && second.is_flat()) && skew([first, second], point).norm() < NEARLY_PARALLEL
}

/// The cross product of the normals. It runs along the curve in which the surfaces cross.
fn skew([first, second]: [&Surface; 2], point: V3) -> V3 {
    first.normal(point).cross(&second.normal(point))
}

/// The curve that two surfaces share.
#[derive(Clone, Copy)]
pub(crate) struct Meeting<'a> {
    pub surfaces: [&'a Surface; 2],
    /// Whether they touch along all of it, and do not cross.
    pub is_tangent: bool,
}

impl Meeting<'_> {
    /// The point of the curve that is near `point`.
    pub fn project(&self, point: V3) -> Option<V3> {
        let touching = self.is_tangent.then_some(self.surfaces);
        solve(&self.surfaces, touching.as_slice(), point)
    }

    /// The direction of a crossing at `point`. Its length is the sine of the angle between the surfaces.
    pub fn direction(&self, point: V3) -> V3 {
        skew(self.surfaces, point)
    }
}

/// Solves by Levenberg and Marquardt's method. Its damping shrinks with the error, which makes it converge
/// even where the equations leave a direction free; the point then stays put in that direction.
fn solve(surfaces: &[&Surface], touching: &[[&Surface; 2]], start: V3) -> Option<V3> {
    let error_at = |point: V3| {
        let distances = surfaces.iter().map(|surface| surface.distance(point).0.powi(2));
        distances.chain(touching.iter().map(|&pair| (LEVER * skew(pair, point)).norm_squared())).sum::<f64>()
    };
    let (mut point, mut error) = (start, error_at(start));
    let (first_error, noise) = (error.sqrt(), 1e-15 * start.amax().max(1.0));
    for _ in 0..MOST_STEPS {
        if error.sqrt() <= noise {
            break;
        }
        let (mut matrix, mut gradient) =
            (Matrix3::from_diagonal_element(error.min(0.01) + 1e-15), V3::zeros());
        for (distance, normal) in surfaces.iter().map(|surface| surface.distance(point)) {
            matrix += normal * normal.transpose();
            gradient += normal * distance;
        }
        for &pair in touching {
            let here = LEVER * skew(pair, point);
            let slope = |axis: V3| (LEVER * skew(pair, point + axis * PROBE) - here) / PROBE;
            let jacobian = Matrix3::from_columns(&[V3::x(), V3::y(), V3::z()].map(slope));
            matrix += jacobian.transpose() * jacobian;
            gradient += jacobian.transpose() * here;
        }
        let Some(step) = matrix.lu().solve(&gradient) else { break };
        let tries = [1.0, 0.25].into_iter().map(|share| point - step * share).map(|it| (it, error_at(it)));
        let Some(better) = tries.into_iter().find(|(_, new)| *new < 0.99 * error) else { break };
        (point, error) = better;
    }
    // A mesh strays from its surfaces by about a facet at most, so a point further off is another one.
    let radius = surfaces.iter().map(|surface| surface.radius_near(start)).fold(0.0, f64::max);
    let reach = if radius > 0.0 { NEARLY_PARALLEL * radius + SAME_PLACE } else { 100.0 * first_error };
    (error.sqrt() <= SAME_PLACE && (point - start).norm() <= reach).then_some(point)
}
