//! Finds the path along which two surfaces meet.
//!
//! Points of the curve are found by projection. The path is the first of a line, a circle and an ellipse that
//! passes through them all, so no pair of surfaces needs a formula of its own. Otherwise it is a spline.

use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix2, SMatrix, SVector};

use super::path::{Path, Spline};
use crate::geometry::{Conic, Meeting, V2, V3};

/// How far a line or an arc may miss a point. A vertex where curves touch is found no better than this.
const EXACT_FIT: f64 = 3e-6;
/// How far a spline may stray from the true curve, halfway between its points.
const SPLINE_FIT: f64 = 5e-6;

/// An ellipse has five degrees of freedom, so this many pieces leave four points to test it with.
const LEAST_PIECES: usize = 8;
const MOST_PIECES: usize = 600;

/// The path through `guide`: two or more points of the curve, in order, with less than a third of a turn
/// between neighbours.
pub fn fit(meeting: &Meeting, mut guide: Vec<V3>) -> Option<Path> {
    let line = Path::Line([guide[0], guide[guide.len() - 1]]);
    if meeting.surfaces.iter().all(|surface| surface.is_flat()) {
        return Some(line);
    }
    while guide.len() <= LEAST_PIECES {
        let halve = |pair: &[V3]| Some([pair[0], meeting.project((pair[0] + pair[1]) / 2.0)?]);
        let halved = guide.windows(2).map(halve).collect::<Option<Vec<_>>>()?;
        guide = [halved.as_flattened(), &guide[guide.len() - 1..]].concat();
    }
    let fits = |path: &Path| guide.iter().all(|&point| path.distance(point) <= EXACT_FIT);
    let exact = Some(line)
        .filter(fits)
        .or_else(|| circle(&guide).filter(fits))
        .or_else(|| ellipse(&guide).filter(fits));
    exact.or_else(|| spline(meeting, guide))
}

/// Coordinates in the plane of a curve, in which it runs counter-clockwise.
struct Chart {
    origin: V3,
    axes: [V3; 2],
}

impl Chart {
    /// The chart through three inner points of `points`, and those points in it. The ends are avoided, because they
    /// may be less exact.
    fn of(points: &[V3]) -> Option<(Chart, [V2; 3])> {
        let last = points.len() - 1;
        let is_closed = (points[last] - points[0]).norm() < (points[last / 2] - points[0]).norm();
        let inset = if is_closed { last / 6 } else { 1 };
        let [a, b, c] = [inset, last / 2, last - inset].map(|index| points[index]);
        let (x, normal) = ((b - a).try_normalize(0.0)?, (b - a).cross(&(c - a)).try_normalize(0.0)?);
        let chart = Chart { origin: b, axes: [x, normal.cross(&x)] };
        let spread = [a, b, c].map(|point| chart.flat(point));
        Some((chart, spread))
    }

    fn flat(&self, point: V3) -> V2 {
        self.axes.map(|axis| axis.dot(&(point - self.origin))).into()
    }

    fn raised(&self, direction: V2) -> V3 {
        self.axes[0] * direction.x + self.axes[1] * direction.y
    }

    /// The arc of the conic with these semi-axes that passes `points`.
    fn arc(&self, center: V2, axes: Matrix2<f64>, points: &[V3]) -> Option<Path> {
        let inverse = axes.try_inverse()?;
        let angle = |&point: &V3| {
            let unit = inverse * (self.flat(point) - center);
            unit.y.atan2(unit.x)
        };
        let angles: Vec<_> = points.iter().map(angle).collect();
        let sweep: f64 = angles.windows(2).map(|pair| (pair[1] - pair[0] + PI).rem_euclid(TAU) - PI).sum();
        let axes = [0, 1].map(|axis| self.raised(axes.column(axis).into()));
        let arc = Path::Arc { center: self.origin + self.raised(center), axes, start: angles[0], sweep };
        (sweep > 0.0 && sweep < TAU + 1e-6).then_some(arc)
    }
}

fn circle(points: &[V3]) -> Option<Path> {
    // The middle one of the three points is the origin.
    let (chart, [a, _, c]) = Chart::of(points)?;
    let bisectors = Matrix2::from_rows(&[a.transpose(), c.transpose()]);
    let center = bisectors.try_inverse()? * V2::new(a.norm_squared(), c.norm_squared()) / 2.0;
    chart.arc(center, Matrix2::from_diagonal_element(center.norm()), points)
}

fn ellipse(points: &[V3]) -> Option<Path> {
    // Fit `x² + y² + a (x² - y²) + b xy + c x + d y + e = 0` by least squares, with coordinates around 1.
    let (chart, spread) = Chart::of(points)?;
    let size = spread[0].norm();
    let (mut matrix, mut right) = (SMatrix::<f64, 5, 5>::zeros(), SVector::<f64, 5>::zeros());
    for point in points[1..points.len() - 1].iter().map(|&point| chart.flat(point) / size) {
        let row =
            SVector::from([point.x.powi(2) - point.y.powi(2), point.x * point.y, point.x, point.y, 1.0]);
        matrix += row * row.transpose();
        right -= row * point.norm_squared();
    }
    let [a, b, c, d, e] = matrix.lu().solve(&right)?.into();

    // Around its centre, the ellipse is `pᵀ Q p = level`. A factor of `level Q⁻¹` maps the unit circle to it.
    let inverse = Matrix2::new(1.0 + a, b / 2.0, b / 2.0, 1.0 - a).try_inverse()?;
    let center = inverse * V2::new(c, d) / -2.0;
    let level = -e - V2::new(c, d).dot(&center) / 2.0;
    let conic = Conic::new(center * size, (inverse * level).cholesky()?.l() * size);
    chart.arc(conic.center, conic.axes(), points)
}

/// Adds points of the curve wherever the spline through them strays.
fn spline(meeting: &Meeting, mut points: Vec<V3>) -> Option<Path> {
    while points.len() <= MOST_PIECES && points.windows(2).all(|pair| (pair[1] - pair[0]).norm() > 1e-9) {
        let (spline, mut refined) = (Spline::through(points.clone()), vec![points[0]]);
        for (span, &end) in spline.knots.windows(2).zip(&points[1..]) {
            let at = |share: f64| spline.point(span[0] + share * (span[1] - span[0]));
            let strays = |point: V3| Some((meeting.project(point)? - point).norm() > SPLINE_FIT);
            if strays(at(0.3))? || strays(at(0.7))? {
                refined.push(meeting.project(at(0.5))?);
            }
            refined.push(end);
        }
        if refined.len() == points.len() {
            return Some(Path::Spline(spline));
        }
        points = refined;
    }
    None
}
