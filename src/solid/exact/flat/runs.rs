//! Makes an outline of runs, which are stretches of a polygon that follow one line or conic.
//!
//! A corner of the polygon lies on chords, so it is moved to where the true curves meet. Where those touch, the
//! polygon has slivers, whose runs then shrink to nothing and are dropped.

use std::f64::consts::{PI, TAU};

use scadkit_brep::{Profile, Surface, V2, V3, meet, tidy};

use super::figure::{Arc, Outline, Segment};

/// A segment that is shorter than this is a point.
const SHORTEST: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Run {
    profile: Profile,
    start: V2,
    end: V2,
    /// How far it turns around a conic.
    sweep: f64,
}

impl Run {
    /// One edge of a polygon.
    pub fn new(profile: Profile, start: V2, end: V2) -> Run {
        let sweep = if let Profile::Conic(conic) = profile { conic.turn(start, end) } else { 0.0 };
        Run { profile, start, end, sweep }
    }

    fn followed_by(self, next: Run) -> Run {
        let gap = Run::new(self.profile, self.end, next.start);
        Run { end: next.end, sweep: self.sweep + gap.sweep + next.sweep, ..self }
    }

    /// The segment between its true corners, unless that is a point or runs backward.
    fn between(&self, start: V2, end: V2) -> Option<Segment> {
        let Profile::Conic(conic) = self.profile else {
            let along = (self.end - self.start).try_normalize(0.0)?;
            return (along.dot(&(end - start)) > SHORTEST).then_some(Segment::line(start, end));
        };
        let sweep = self.sweep + conic.turn(start, self.start) + conic.turn(self.end, end);
        let is_left = sweep * self.sweep.signum() * conic.radii.x > SHORTEST;
        is_left.then_some(Segment { start, end, arc: Some(Arc { conic, sweep }) })
    }
}

/// The outlines that the runs of one polygon stand for. A whole circle or ellipse is an outline of its own, also
/// if the polygon comes to it by a point where it touches the rest.
pub fn outlines(mut runs: Vec<Run>) -> Vec<Outline> {
    let whole = |conic, sweep| vec![Segment::arc(conic, 0.0, TAU.copysign(sweep))];
    let mut outlines = vec![];
    loop {
        runs = joined(runs);
        match runs[..] {
            [Run { profile: Profile::Conic(conic), sweep, .. }] if sweep.abs() > PI => {
                outlines.push(whole(conic, sweep));
                return outlines;
            }
            [] | [_] => return outlines,
            _ => {}
        }
        let after = |index: usize| (index + 1) % runs.len();
        let ends: Vec<_> = (0..runs.len()).map(|index| corner(&runs[index], &runs[after(index)])).collect();
        let starts = ends.iter().cycle().skip(runs.len() - 1);
        let mut segments: Vec<_> =
            runs.iter().zip(starts.zip(&ends)).map(|(run, (&start, &end))| run.between(start, end)).collect();
        if segments.iter().all(Option::is_some) {
            let turns = segments.iter_mut().filter_map(|it| it.take_if(|it| is_whole_turn(it))?.arc);
            outlines.extend(turns.map(|arc| whole(arc.conic, arc.sweep)));
        }
        if segments.iter().all(Option::is_some) {
            outlines.push(segments.into_iter().flatten().collect());
            return outlines;
        }
        runs = runs.iter().zip(segments).filter_map(|(run, segment)| segment.and(Some(*run))).collect();
    }
}

fn is_whole_turn(segment: &Segment) -> bool {
    segment.arc.is_some_and(|arc| (TAU - arc.sweep.abs()) * arc.conic.radii.x <= SHORTEST)
}

/// Joins neighbours that follow the same curve, even if one goes back over the other.
fn joined(runs: Vec<Run>) -> Vec<Run> {
    let mut joined = Vec::<Run>::new();
    for run in runs {
        match joined.last_mut() {
            Some(last) if last.profile.is_same(&run.profile) => *last = last.followed_by(run),
            _ => joined.push(run),
        }
    }
    if let [first, .., last] = joined[..]
        && last.profile.is_same(&first.profile)
    {
        joined[0] = last.followed_by(first);
        joined.pop();
    }
    joined
}

/// Where the curves of two runs meet. If they do not, the corner of the polygon stays.
fn corner(before: &Run, after: &Run) -> V2 {
    let (near, profiles) = (after.start, [before.profile, after.profile]);
    if profiles.iter().all(|profile| profile.distance(near).0.abs() <= 1e-10) {
        return near;
    }
    let wall = |profile| match profile {
        Profile::Line { normal, offset } => Surface::plane((normal * offset).push(0.0), normal.push(0.0)),
        Profile::Conic(conic) => {
            let axes = [0, 1].map(|axis| conic.axes().column(axis).push(0.0));
            Surface::extruded(conic.center.push(0.0), axes, V3::z())
        }
    };
    meet(&profiles.map(wall).each_ref(), near.push(0.0)).map_or(near, |point| point.xy().map(tidy))
}
