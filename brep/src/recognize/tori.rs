//! Joins the strips around one axis whose rims lie on an arc, as those of a rounded edge do.

use indexmap::IndexSet;
use nalgebra::Matrix2;

use super::ON_SURFACE;
use super::facets::Facets;
use super::strips::Strip;
use crate::geometry::{Conic, Profile, Surface, V2};

/// How far the rim of a strip may lie from its arc.
const ON_ARC: f64 = 5.0 * ON_SURFACE;

/// The surface of each strip: a torus if it is a step of one, and else its own cylinder or cone.
pub fn surfaces(facets: &Facets, strips: &[Strip]) -> Vec<Surface> {
    let mut strip_of = vec![None; facets.all.len()];
    for (index, strip) in strips.iter().enumerate() {
        strip.facets.iter().for_each(|&facet| strip_of[facet] = Some(index));
    }
    let neighbours = |index: usize| -> IndexSet<usize> {
        let beside =
            strips[index].facets.iter().flat_map(|&it| &facets.all[it].gentle).filter_map(|&it| strip_of[it]);
        beside.filter(|&other| other != index && strips[other].frame.is_same(&strips[index].frame)).collect()
    };
    let neighbours: Vec<_> = (0..strips.len()).map(neighbours).collect();

    let mut tori = vec![None; strips.len()];
    for (middle, strip) in strips.iter().enumerate() {
        let beside = Vec::from_iter(neighbours[middle].iter().map(|&it| &strips[it]));
        let ([before, after], None) = (&beside[..], tori[middle]) else { continue };
        let arcs =
            [1.0, strip.apothem].map(|squeeze| Arc::of([before, strip, after], squeeze, facets.max_step));
        let Some(arc) = arcs.into_iter().flatten().next() else { continue };
        let (mut members, mut next) = (IndexSet::from([middle]), 0);
        while let Some(&member) = members.get_index(next) {
            members.extend(
                neighbours[member].iter().filter(|&&it| tori[it].is_none() && arc.has_step(&strips[it])),
            );
            next += 1;
        }
        let profile = arc.profile(&members.iter().flat_map(|&it| arc.ends(&strips[it])).collect::<Vec<_>>());
        members
            .iter()
            .for_each(|&it| tori[it] = Some(Surface::revolved(strip.frame, Profile::Conic(profile))));
    }
    strips
        .iter()
        .zip(tori)
        .map(|(strip, torus)| torus.unwrap_or(Surface::revolved(strip.frame, strip.profile)))
        .collect()
}

/// A circle in the meridian, of which strips are equal steps.
///
/// Most libraries put the corners of the facets on it. Some, such as BOSL2, put their middles on it, so the distances
/// from the axis are squeezed first.
struct Arc {
    circle: Conic,
    squeeze: f64,
    /// The length of a step.
    step: f64,
}

impl Arc {
    /// The arc of three strips in a row.
    fn of(three: [&Strip; 3], squeeze: f64, max_step: f64) -> Option<Arc> {
        let [before, middle, after] =
            three.map(|strip| strip.ends.map(|end| V2::new(end.x * squeeze, end.y)));
        let furthest = |ends: [V2; 2]| {
            ends.map(|end| end - middle[0]).into_iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))
        };
        let circle = Conic::through([middle[0], middle[0] + furthest(before)?, middle[0] + furthest(after)?]);
        let arc = Arc { circle, squeeze, step: (middle[1] - middle[0]).norm() };
        (circle.turn(middle[0], middle[1]).abs() <= max_step && three.iter().all(|it| arc.has_step(it)))
            .then_some(arc)
    }

    fn ends(&self, strip: &Strip) -> [V2; 2] {
        strip.ends.map(|end| V2::new(end.x * self.squeeze, end.y))
    }

    fn has_step(&self, strip: &Strip) -> bool {
        let ends = self.ends(strip);
        ((ends[1] - ends[0]).norm() - self.step).abs() <= ON_ARC
            && ends.iter().all(|&end| self.circle.distance(end).0.abs() <= ON_ARC)
    }

    /// The curve that is revolved, given the ends of all steps.
    fn profile(&self, ends: &[V2]) -> Conic {
        // Three steps give the circle only roughly, so it is found again from the whole arc.
        let furthest = |from: &dyn Fn(V2) -> f64| {
            ends.iter().copied().max_by(|a, b| from(*a).total_cmp(&from(*b))).unwrap_or(ends[0])
        };
        let first = furthest(&|end| (end - ends[0]).norm());
        let second = furthest(&|end| (end - first).norm());
        let Conic { center, radii, .. } =
            Conic::through([first, second, furthest(&|end| (end - first).perp(&(second - first)).abs())]);

        // Without the squeeze it is an ellipse. If it is just the quarter between a lid and a wall, a round edge with
        // the wider radius was meant, and that touches both too.
        let arms = [first, second].map(|end| (end - center) / radii.x);
        if arms.iter().all(|arm| arm.amin() <= ON_ARC) && arms[0].dot(&arms[1]).abs() <= ON_ARC {
            let (radius, side) = (radii.x / self.squeeze, (arms[0] + arms[1]).y.signum());
            return Conic::circle(
                V2::new(center.x / self.squeeze, center.y + side * (radii.x - radius)),
                radius,
            );
        }
        Conic::circle(center, radii.x)
            .transformed(&Matrix2::new(1.0 / self.squeeze, 0.0, 0.0, 1.0), V2::zeros())
    }
}
