//! The curve of an edge, from its start at the parameter 0 to its end at 1.

use std::f64::consts::TAU;

use crate::geometry::V3;

/// A sampled path has this many pieces for a full turn.
const PIECES_PER_TURN: f64 = 48.0;

#[derive(Clone, Debug)]
pub enum Path {
    Line([V3; 2]),
    /// The points `center + u cos t + v sin t`, for `t` from `start` through the positive `sweep`. The axes are at
    /// right angles, and the first is not the shorter one.
    Arc {
        center: V3,
        axes: [V3; 2],
        start: f64,
        sweep: f64,
    },
    Spline(Spline),
}

impl Path {
    pub fn point(&self, parameter: f64) -> V3 {
        match self {
            Path::Line([from, to]) => from.lerp(to, parameter),
            Path::Arc { center, axes: [u, v], start, sweep } => {
                let (sin, cos) = (start + sweep * parameter).sin_cos();
                center + u * cos + v * sin
            }
            Path::Spline(spline) => spline.point(parameter),
        }
    }

    /// Parameters, from 0 to 1, between which the path is nearly straight. Each step turns by at most a share
    /// `1 / least` of the whole.
    pub fn parameters(&self, least: usize) -> Vec<f64> {
        let pieces = match self {
            Path::Line(_) => least,
            Path::Arc { sweep, .. } => least.max((sweep / TAU * PIECES_PER_TURN).ceil() as usize).max(2),
            Path::Spline(spline) if spline.knots.len() > least => return spline.knots.clone(),
            Path::Spline(_) => least,
        };
        (0..=pieces).map(|piece| piece as f64 / pieces as f64).collect()
    }

    /// The parameter of the point that is nearest to `point`, provided that this lies near the path.
    pub fn locate(&self, point: V3) -> f64 {
        match self {
            Path::Line([from, to]) => share_along([*from, *to], point),
            Path::Arc { center, axes, start, sweep } => {
                let [cos, sin] = axes.map(|axis| axis.dot(&(point - center)) / axis.norm_squared());
                // The angle is measured from the middle, so that a point beyond an end gets that end.
                let from_middle =
                    (sin.atan2(cos) - start - sweep / 2.0 + TAU / 2.0).rem_euclid(TAU) - TAU / 2.0;
                (0.5 + from_middle / sweep).clamp(0.0, 1.0)
            }
            Path::Spline(spline) => spline.locate(point),
        }
    }

    pub fn distance(&self, point: V3) -> f64 {
        (self.point(self.locate(point)) - point).norm()
    }

    /// The lowest and the highest corner of a box that holds the path, with `margin` to spare.
    pub fn bounds(&self, margin: f64) -> [V3; 2] {
        let points: Vec<_> = self.parameters(1).into_iter().map(|it| self.point(it)).collect();
        let longest = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).fold(0.0, f64::max);
        let margin = margin + if matches!(self, Path::Line(_)) { 0.0 } else { longest / 4.0 };
        let [low, high] = points.iter().fold([points[0]; 2], |[low, high], it| [low.inf(it), high.sup(it)]);
        [low.add_scalar(-margin), high.add_scalar(margin)]
    }
}

/// Where the point of a segment that is nearest to `point` lies, from 0 to 1.
pub fn share_along([from, to]: [V3; 2], point: V3) -> f64 {
    let along = to - from;
    (along.dot(&(point - from)) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The cubic spline through some points whose curvature is continuous.
#[derive(Clone, Debug)]
pub struct Spline {
    pub points: Vec<V3>,
    /// The parameter of each point, which grows with the length of the chords.
    pub knots: Vec<f64>,
    tangents: Vec<V3>,
}

impl Spline {
    /// There must be at least three points, each apart from the next.
    pub fn through(points: Vec<V3>) -> Spline {
        let chords: Vec<_> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
        let (length, last) = (chords.iter().sum::<f64>(), chords.len());
        let spans: Vec<_> = chords.iter().map(|chord| chord / length).collect();
        let mut knots: Vec<_> =
            spans.iter().scan(0.0, |sum, span| Some(std::mem::replace(sum, *sum + span))).collect();
        knots.push(1.0);
        let slopes: Vec<_> = (0..last).map(|span| (points[span + 1] - points[span]) / spans[span]).collect();

        // The tangent at an end is that of the parabola through the three nearest points.
        let at_end = |outer: usize, inner: usize| {
            slopes[outer] + (slopes[outer] - slopes[inner]) * spans[outer] / (spans[outer] + spans[inner])
        };
        // The others solve a tridiagonal system, by elimination forward and substitution backward.
        let (mut tangents, mut coupling) = (vec![at_end(0, 1)], vec![0.0]);
        for point in 1..last {
            let (before, after) = (spans[point - 1], spans[point]);
            let pivot = 2.0 * (before + after) - after * coupling[point - 1];
            let right = 3.0 * (slopes[point - 1] * after + slopes[point] * before);
            tangents.push((right - tangents[point - 1] * after) / pivot);
            coupling.push(before / pivot);
        }
        tangents.push(at_end(last - 1, last - 2));
        for point in (1..last).rev() {
            let next = tangents[point + 1];
            tangents[point] -= next * coupling[point];
        }
        Spline { points, knots, tangents }
    }

    /// The Bézier points of the piece that follows the point `span`.
    pub fn controls(&self, span: usize) -> [V3; 4] {
        let (from, to) = (self.points[span], self.points[span + 1]);
        let third = (self.knots[span + 1] - self.knots[span]) / 3.0;
        [from, from + self.tangents[span] * third, to - self.tangents[span + 1] * third, to]
    }

    pub fn point(&self, parameter: f64) -> V3 {
        let span = self.knots.partition_point(|&knot| knot <= parameter).clamp(1, self.knots.len() - 1) - 1;
        let share = (parameter - self.knots[span]) / (self.knots[span + 1] - self.knots[span]);
        let ([a, b, c, d], rest) = (self.controls(span), 1.0 - share);
        a * rest.powi(3) + (b * rest + c * share) * (3.0 * rest * share) + d * share.powi(3)
    }

    fn locate(&self, point: V3) -> f64 {
        let on_chord = |span: usize| {
            let share = share_along([self.points[span], self.points[span + 1]], point);
            let parameter = self.knots[span] + share * (self.knots[span + 1] - self.knots[span]);
            (parameter, (self.points[span].lerp(&self.points[span + 1], share) - point).norm())
        };
        let nearest = (0..self.points.len() - 1).map(on_chord).min_by(|a, b| a.1.total_cmp(&b.1));
        // Slide along the tangent from there.
        (0..4).fold(nearest.map_or(0.0, |it| it.0), |parameter, _| {
            const PROBE: f64 = 1e-6;
            let tangent = (self.point(parameter + PROBE) - self.point(parameter - PROBE)) / (2.0 * PROBE);
            (parameter + tangent.dot(&(point - self.point(parameter))) / tangent.norm_squared())
                .clamp(0.0, 1.0)
        })
    }
}
