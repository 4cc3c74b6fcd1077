//! Adds the convex hull to [`Figure`].
//!
//! The hull of fine points tells which arcs and corners are on it, and in which order. Each line between two of
//! them is then turned until it touches the true arcs.

use std::f64::consts::TAU;

use scadkit_brep::{Conic, Profile, V2};

use super::boolean::STEPS;
use super::figure::Figure;
use super::runs::{Run, outlines};

/// Each round squares the error in the direction of a tangent.
const ROUNDS: usize = 5;

/// A point, with its conic unless it is the end of a segment.
type Support = (V2, Option<Conic>);

impl Figure {
    pub fn hull(figures: &[Figure]) -> Figure {
        let mut supports = Vec::<Support>::new();
        for segment in figures.iter().flat_map(Figure::segments) {
            let conic = |index| segment.arc.filter(|_| index > 0 || segment.is_closed()).map(|arc| arc.conic);
            supports
                .extend(segment.points(STEPS).into_iter().enumerate().map(|(index, it)| (it, conic(index))));
        }
        let hull = convex_hull(supports);
        let runs = hull.iter().zip(hull.iter().cycle().skip(1)).map(|(from, to)| run(from, to));
        Figure { outlines: outlines(runs.collect()) }
    }
}

fn run(from: &Support, to: &Support) -> Run {
    let is_step = |conic: &Conic| {
        [from.0, to.0].iter().all(|&end| conic.distance(end).0.abs() <= 1e-7)
            && (0.0..1.5 * TAU / f64::from(STEPS)).contains(&conic.turn(from.0, to.0))
    };
    if let Some(conic) = [from.1, to.1].into_iter().flatten().find(is_step) {
        return Run::new(Profile::Conic(conic), from.0, to.0);
    }
    let [start, end] = (0..ROUNDS).fold([from.0, to.0], |[start, end], _| {
        let outward = V2::new(end.y - start.y, start.x - end.x);
        [from, to].map(|(point, conic)| conic.map_or(*point, |conic| conic.support(outward)))
    });
    Run::new(Profile::line(start, end), start, end)
}

/// The corners of the hull, counter-clockwise, by Andrew's monotone chain.
fn convex_hull(mut supports: Vec<Support>) -> Vec<Support> {
    supports.sort_by(|a, b| a.0.x.total_cmp(&b.0.x).then(a.0.y.total_cmp(&b.0.y)));
    let half = |supports: &mut dyn Iterator<Item = &Support>| {
        let mut chain = Vec::<Support>::new();
        for next in supports {
            while matches!(chain[..], [.., a, b] if (b.0 - a.0).perp(&(next.0 - a.0)) <= 0.0) {
                chain.pop();
            }
            chain.push(*next);
        }
        chain.pop();
        chain
    };
    let mut hull = [half(&mut supports.iter()), half(&mut supports.iter().rev())].concat();
    hull.dedup_by(|a, b| (a.0 - b.0).norm() <= 1e-9);
    hull
}
