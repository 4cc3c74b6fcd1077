//! Helps to measure and tessellate curves and surfaces from sampled points: it divides parameter ranges, sums
//! lengths and areas, and makes polylines.

use nalgebra::Vector3;

use super::{GeometryError, Polyline};

pub(super) type Xyz = Vector3<f64>;

/// The most points that one curve or surface is tessellated into.
pub(super) const MOST_POINTS: usize = 1 << 21;

/// A difference below this fraction of a size is taken for a rounding error.
pub(super) const ROUNDING: f64 = 1e-9;

/// Estimates the exact value of a measure from its values for straight pieces, by Richardson extrapolation.
/// The error of `measure` must fall with the square of the number of pieces.
pub(super) fn extrapolate(pieces: usize, measure: impl Fn(usize) -> f64) -> f64 {
    (4.0 * measure(2 * pieces) - measure(pieces)) / 3.0
}

/// The values that cut each gap between `breaks` into equal `pieces`, with both ends.
pub(super) fn subdivide(breaks: &[f64], pieces: usize) -> Vec<f64> {
    let steps = |gap: &[f64]| {
        let (from, to) = (gap[0], gap[1]);
        (0..pieces).map(move |step| from + (to - from) * (step as f64 / pieces as f64))
    };
    breaks.windows(2).flat_map(steps).chain(breaks.last().copied()).collect()
}

/// Returns `breaks` with the midpoint of each marked interval inserted.
pub(super) fn bisect(breaks: &[f64], marked: &[bool]) -> Vec<f64> {
    let gaps = breaks.windows(2).zip(marked);
    let cut = gaps.flat_map(|(gap, marked)| [Some(gap[0]), marked.then(|| gap[0].midpoint(gap[1]))]);
    cut.flatten().chain(breaks.last().copied()).collect()
}

pub(super) fn chain_length(points: &[Xyz]) -> f64 {
    points.windows(2).map(|line| (line[1] - line[0]).norm()).sum()
}

pub(super) fn enclosed_area(points: &[Xyz]) -> f64 {
    let fan = points.windows(2).map(|line| (line[0] - points[0]).cross(&(line[1] - points[0])));
    fan.sum::<Xyz>().norm() / 2.0
}

pub(super) fn distance_to_line(point: Xyz, from: Xyz, to: Xyz) -> f64 {
    let line = to - from;
    let share = if line == Xyz::zeros() { 0.0 } else { (point - from).dot(&line) / line.norm_squared() };
    (from + line * share.clamp(0.0, 1.0) - point).norm()
}

pub(super) fn coincide(a: Xyz, b: Xyz) -> bool {
    (a - b).norm() <= ROUNDING * a.norm().max(1.0)
}

/// The polyline through `points`. If it is closed, a last point that repeats the first is left out.
pub(super) fn polyline(mut points: Vec<Xyz>, closed: bool) -> Result<Polyline, GeometryError> {
    if closed && matches!(*points, [first, .., last] if coincide(first, last)) {
        points.pop();
    }
    let points = points.into_iter().map(Into::into).collect();
    if closed { Polyline::closed(points) } else { Polyline::open(points) }
}
