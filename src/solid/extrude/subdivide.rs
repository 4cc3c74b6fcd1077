//! Adds corners along the edges of a profile, so that the curved walls of its extrusion look smooth.
//!
//! This is a problem of apportionment. A ring has a budget of segments, and its edges share that budget in
//! proportion to their lengths. With `$fn = 12`, a 20 × 10 rectangle gets 4 segments on each long edge
//! and 2 on each short one.

use nalgebra::{Matrix2, Vector2};

use crate::tree::{LinearExtrude, Ring, edges};

/// Edges whose quotients are within this ratio are tied. They gain a segment together or not at all, so
/// that a symmetric profile stays symmetric.
const TIE: f64 = 0.999;

/// The rule by which the rings of one extrusion are subdivided.
pub struct Subdivision<'a> {
    /// The number of segments that the edges of a ring may share.
    budget: f64,
    /// The length at which a segment is short enough, if there is one. Part of the budget may then be left.
    fine_enough: Option<f64>,
    stretch: Stretch<'a>,
}

/// How much longer an edge of the profile gets on its way up.
enum Stretch<'a> {
    /// All sections are similar to the profile, so every edge grows by this factor at most.
    Similar(f64),
    /// The growth depends on the direction of the edge. These are the maps of all sections.
    Directional(&'a [Matrix2<f64>]),
}

impl<'a> Subdivision<'a> {
    pub fn new(extrude: &LinearExtrude, sections: &'a [Matrix2<f64>]) -> Self {
        let LinearExtrude { facets, scale: [x, y], twist, .. } = *extrude;
        let (budget, fine_enough) = match extrude.segments {
            Some(segments) => (f64::from(segments), None),
            // The walls of a prism or a frustum are flat, and gain nothing from more corners.
            None if twist == 0.0 && x == y => (0.0, None),
            None if facets.count > 0.0 && facets.count.is_finite() => (facets.count.floor(), None),
            None => ((360.0 / facets.min_angle).ceil(), Some(facets.min_length)),
        };
        let stretch = if x == y { Stretch::Similar(x.max(1.0)) } else { Stretch::Directional(sections) };
        Subdivision { budget, fine_enough, stretch }
    }

    /// The ring with each edge cut into equal segments.
    pub fn apply(&self, ring: &Ring) -> Ring {
        let Some(counts) = self.segment_counts(ring) else { return ring.clone() };
        let corners = edges(ring).zip(counts).flat_map(|((from, to), count)| {
            let fractions = (0..count as u32).map(move |segment| f64::from(segment) / count);
            fractions.map(move |t| [0, 1].map(|axis| (1.0 - t) * from[axis] + t * to[axis]))
        });
        corners.collect()
    }

    /// The number of segments for each edge, or `None` if one for each already uses up the budget.
    fn segment_counts(&self, ring: &Ring) -> Option<Vec<f64>> {
        let spare = Some(self.budget - ring.len() as f64).filter(|&spare| spare > 0.0)?;
        let vectors = edges(ring).map(|(from, to)| Vector2::from(to) - Vector2::from(from));
        let lengths: Vec<_> = vectors.map(|edge| self.stretch.greatest_length(edge)).collect();

        // The edges compete only if the budget does not cover what they all ask for.
        let demand = |step: f64| lengths.iter().map(move |length| (length / step).ceil().max(1.0));
        Some(match self.fine_enough {
            Some(step) if demand(step).sum::<f64>() < self.budget => demand(step).collect(),
            _ => sainte_lague(&lengths, spare),
        })
    }
}

impl Stretch<'_> {
    fn greatest_length(&self, edge: Vector2<f64>) -> f64 {
        match self {
            Stretch::Similar(factor) => edge.norm() * factor,
            Stretch::Directional(maps) => maps.iter().map(|map| (map * edge).norm()).fold(0.0, f64::max),
        }
    }
}

/// Gives each edge one segment, and shares out at most `spare` more by Sainte-Laguë's method: the next
/// segment goes to the edge with the highest quotient `length / (segments + 1/2)`.
fn sainte_lague(lengths: &[f64], mut spare: f64) -> Vec<f64> {
    let mut counts = vec![1.0; lengths.len()];
    loop {
        let quotient = |edge: usize| lengths[edge] / (counts[edge] + 0.5);
        let highest = (0..counts.len()).map(quotient).fold(0.0, f64::max);
        let winners: Vec<_> = (0..counts.len()).filter(|&edge| quotient(edge) >= TIE * highest).collect();
        spare -= winners.len() as f64;
        if spare < 0.0 || winners.is_empty() {
            return counts;
        }
        winners.into_iter().for_each(|edge| counts[edge] += 1.0);
    }
}
