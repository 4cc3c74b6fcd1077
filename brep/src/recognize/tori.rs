//! Joins the strips around one axis whose rims lie on an arc, as those of a rounded edge do.

use indexmap::IndexSet;

use super::ON_SURFACE;
use super::facets::Facets;
use super::strips::Strip;
use crate::geometry::{Conic, Profile, Surface, V2};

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
        let Some(circle) = circle([before, strip, after], facets.max_step) else { continue };
        let mut unvisited = vec![middle];
        while let Some(next) = unvisited.pop() {
            if tori[next].is_none() && is_step(&strips[next], &circle, length(strip)) {
                tori[next] = Some(Surface::revolved(strip.frame, Profile::Conic(circle)));
                unvisited.extend(&neighbours[next]);
            }
        }
    }
    strips
        .iter()
        .zip(tori)
        .map(|(strip, torus)| torus.unwrap_or(Surface::revolved(strip.frame, strip.profile)))
        .collect()
}

/// The circle of which three strips in a row are equal steps.
fn circle([before, middle, after]: [&Strip; 3], max_step: f64) -> Option<Conic> {
    let origin = middle.ends[0];
    let furthest = |strip: &Strip| {
        strip.ends.map(|end| end - origin).into_iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))
    };
    let (a, b) = (furthest(before)?, furthest(after)?);
    let inward = (a * b.norm_squared() - b * a.norm_squared()) / (2.0 * a.perp(&b));
    let circle = Conic::circle(origin + V2::new(-inward.y, inward.x), inward.norm());
    crate::trace::dbgp!(
        "{:?} {:?} {circle:?}",
        [before, middle, after].map(length),
        [before, middle, after].map(|s| s.ends.map(|e| circle.distance(e).0))
    ); // DBG
    let is_gentle = circle.turn(middle.ends[0], middle.ends[1]).abs() <= max_step;
    (is_gentle && [before, middle, after].iter().all(|it| is_step(it, &circle, length(middle))))
        .then_some(circle)
}

fn is_step(strip: &Strip, circle: &Conic, step: f64) -> bool {
    (length(strip) - step).abs() <= 5.0 * ON_SURFACE
        && strip.ends.iter().all(|&end| circle.distance(end).0.abs() <= 5.0 * ON_SURFACE)
}

fn length(strip: &Strip) -> f64 {
    (strip.ends[1] - strip.ends[0]).norm()
}
