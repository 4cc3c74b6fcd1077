//! Finds the arcs among the points of a polygon.
//!
//! Points are an arc if at least four in a row lie on one circle, in equal steps that are small enough.

use scadkit_brep::{Conic, Profile, V2};
use scadkit_converters::planar::clipper::FillRule;

use super::boolean::ROUNDING;
use super::figure::{Figure, Outline};
use super::runs::{Run, outlines};
use crate::diagnostic::Fault;
use crate::tree::Ring;

/// Four points have three edges between them.
const FEWEST_EDGES: usize = 3;

impl Figure {
    /// The area that `rings` enclose by `rule`, with arcs where their points turn by at most `max_step` radians.
    pub fn recognized(rings: &[Ring], rule: FillRule, max_step: f64) -> Result<Figure, Fault> {
        Figure::enclosed(&rings.iter().flat_map(|ring| with_arcs(ring, max_step)).collect::<Vec<_>>(), rule)
    }
}

/// The points of a closed polygon, with indices that wrap around.
struct Cycle(Vec<V2>);

impl Cycle {
    fn point(&self, index: usize) -> V2 {
        self.0[index % self.0.len()]
    }

    fn edge(&self, index: usize) -> V2 {
        self.point(index + 1) - self.point(index)
    }

    /// The angle from an edge to the next.
    fn turn(&self, index: usize) -> f64 {
        self.edge(index).perp(&self.edge(index + 1)).atan2(self.edge(index).dot(&self.edge(index + 1)))
    }

    /// Whether the turns after the edges `a` and `b` are equal, as far as rounding lets one tell.
    fn turns_alike(&self, a: usize, b: usize) -> bool {
        let shortest =
            [a, a + 1, b, b + 1].map(|it| self.edge(it).norm()).into_iter().fold(f64::MAX, f64::min);
        (self.turn(a) - self.turn(b)).abs() * shortest <= 2.0 * ROUNDING
    }

    /// Whether the three edges from `index` on are equal steps around a circle.
    fn starts_arc(&self, index: usize, max_step: f64) -> bool {
        let (length, turn) = (self.edge(index).norm(), self.turn(index).abs());
        (1..FEWEST_EDGES).all(|next| (self.edge(index + next).norm() - length).abs() <= ROUNDING)
            && (100.0 * ROUNDING / length..=max_step + ROUNDING / length).contains(&turn)
            && self.turns_alike(index, index + 1)
    }

    /// The circle that the points from `first` to `last` lie on, if there is one.
    fn circle(&self, first: usize, last: usize) -> Option<Conic> {
        // The three points that define it are spread out, also if the arc is nearly closed.
        let reach = if self.turn(first).abs() * (last - first) as f64 > 4.0 {
            2 * (last - first) / 3
        } else {
            last - first
        };
        let circle = Conic::through([first + reach / 2, first, first + reach].map(|index| self.point(index)));
        (first..=last)
            .all(|index| circle.distance(self.point(index)).0.abs() <= 2.0 * ROUNDING)
            .then_some(circle)
    }
}

fn with_arcs(ring: &Ring, max_step: f64) -> Vec<Outline> {
    let mut points: Vec<_> = ring.iter().map(|&point| V2::from(point)).collect();
    points.dedup_by(|a, b| (*a - *b).norm() <= ROUNDING);
    if points.len() > 1 && (points[0] - points[points.len() - 1]).norm() <= ROUNDING {
        points.pop();
    }
    let (count, cycle) = (points.len(), Cycle(points));
    if count < 3 {
        return vec![];
    }
    let starts: Vec<_> = (0..count).map(|index| cycle.starts_arc(index, max_step)).collect();

    // Begin where no arc goes on, and give the edges of each arc their circle.
    let mut circles = vec![None; count];
    let begin = count + starts.iter().position(|starts| !starts).map_or(0, |index| index + 1);
    let (mut first, mut arcs) = (begin, vec![]);
    while first < begin + count {
        let steps = (first..begin + count).take_while(|index| starts[index % count]).count();
        let last = (first + steps + FEWEST_EDGES - 1).min(first + count);
        if let Some(circle) = (steps > 0).then(|| cycle.circle(first, last)).flatten() {
            (first..last).for_each(|edge| circles[edge % count] = Some(circle));
            arcs.push((first, last, circle));
        }
        first += steps + 1;
    }
    // Where another shape has cut an arc, it ends with a part of a step.
    for (first, last, circle) in arcs {
        for (edge, turn) in [(first - 1, first - 1), (last, last - 1)] {
            if cycle.edge(edge).norm() < cycle.edge(first).norm() && cycle.turns_alike(turn, first) {
                circles[edge % count].get_or_insert(circle);
            }
        }
    }
    let run = |(edge, circle): (usize, Option<Conic>)| {
        let (start, end) = (cycle.point(edge), cycle.point(edge + 1));
        Run::new(circle.map_or_else(|| Profile::line(start, end), Profile::Conic), start, end)
    };
    outlines(circles.into_iter().enumerate().map(run).collect())
}
