//! Measures how much of a model has stayed faceted, and where in the script that comes from.
//!
//! A facet is a flat face or a line that turns gently into two neighbours, as those of a curve do, or one that
//! stands for a surface on which no valid face was found.

use std::f64::consts::PI;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_brep::{LabelledMesh, Surface};

use super::flat::{Figure, Segment};
use crate::source::Span;

/// Faces that turn by less than this are one, but for rounding.
const LEAST_TURN: f64 = 1e-4;

/// A facet is at most this many times as large as one of its neighbours.
const WIDEST: f64 = 3.0;

/// Areas of solids, or lengths of outlines.
#[derive(Default)]
pub struct Faceting {
    pub whole: f64,
    /// How much of it each place in the script has made of facets.
    pub faceted: IndexMap<Option<Span>, f64>,
}

impl Faceting {
    /// `spans` has the place of each surface, and `was_given_up` a flag for each triangle.
    pub fn of_mesh(
        mesh: &LabelledMesh,
        spans: &[Option<Span>],
        was_given_up: &[bool],
        max_step: f64,
    ) -> Faceting {
        let plane = |triangle: usize| match mesh.surfaces[mesh.labels[triangle]? as usize] {
            Surface::Plane { normal, .. } => Some((mesh.labels[triangle]?, normal)),
            _ => None,
        };
        let (mut beside, mut gentle) = (FxHashMap::default(), FxHashMap::<u32, FxHashSet<u32>>::default());
        for (triangle, (label, normal)) in (0..mesh.triangles.len()).filter_map(|it| Some((it, plane(it)?))) {
            let [a, b, c] = mesh.triangles[triangle];
            for (from, to) in [(a, b), (b, c), (c, a)] {
                let Some((other, other_normal)) =
                    beside.insert((from.min(to), from.max(to)), (label, normal))
                else {
                    continue;
                };
                if (LEAST_TURN..=max_step.min(1.0).sin() + 1e-9).contains(&normal.cross(&other_normal).norm())
                {
                    gentle.entry(label).or_default().insert(other);
                    gentle.entry(other).or_default().insert(label);
                }
            }
        }
        // A wide face between two narrow facets is a true plane, such as the side between two rounded corners.
        let mut areas = FxHashMap::<u32, f64>::default();
        for (triangle, label) in
            mesh.labels.iter().enumerate().filter_map(|(triangle, it)| Some((triangle, (*it)?)))
        {
            *areas.entry(label).or_default() += mesh.area_vector(triangle).norm();
        }
        gentle.retain(|label, beside| {
            beside.len() > 1 && beside.iter().any(|it| areas[label] <= WIDEST * areas[it])
        });

        let mut faceting = Faceting::default();
        for (triangle, label) in mesh.labels.iter().enumerate() {
            let is_facet = was_given_up[triangle] || label.is_some_and(|it| gentle.contains_key(&it));
            faceting.count(
                mesh.area_vector(triangle).norm(),
                is_facet.then(|| label.and_then(|it| spans[it as usize])),
            );
        }
        faceting
    }

    pub fn of_figure(figure: &Figure, span: Option<Span>, max_step: f64) -> Faceting {
        let mut faceting = Faceting::default();
        for outline in &figure.outlines {
            let is_facet = facets_of(outline, max_step);
            for (index, segment) in outline.iter().enumerate() {
                let length = segment.arc.map_or((segment.end - segment.start).norm(), |arc| {
                    arc.sweep.abs() * arc.conic.radii.mean()
                });
                faceting.count(length, is_facet[index].then_some(span));
            }
        }
        faceting
    }

    fn count(&mut self, amount: f64, faceted_at: Option<Option<Span>>) {
        self.whole += amount;
        if let Some(span) = faceted_at {
            *self.faceted.entry(span).or_default() += amount;
        }
    }

    pub fn include(&mut self, other: Faceting) {
        self.whole += other.whole;
        other.faceted.into_iter().for_each(|(span, amount)| *self.faceted.entry(span).or_default() += amount);
    }

    /// The share of the whole that is faceted.
    pub fn share(&self) -> f64 {
        self.faceted.values().sum::<f64>() / self.whole.max(f64::MIN_POSITIVE)
    }
}

/// Which segments of an outline are facets. They are sought in the stretches between two gentle turns.
fn facets_of(outline: &[Segment], max_step: f64) -> Vec<bool> {
    let (count, gentle) = (outline.len(), max_step.min(1.0) + 1e-9);
    let chord =
        |index: usize| Some(outline[index % count]).filter(|it| it.arc.is_none()).map(|it| it.end - it.start);
    let length = |index| chord(index).map_or(0.0, |it| it.norm());
    let turn_before =
        |index: usize| chord(index + count - 1).zip(chord(index)).map_or(PI, |(a, b)| a.angle(&b));
    let starts: Vec<_> = (0..count).filter(|&it| (LEAST_TURN..=gentle).contains(&turn_before(it))).collect();
    let ends = starts.iter().skip(1).copied().chain(starts.first().map(|first| first + count));

    let mut is_facet = vec![false; count];
    for (&start, end) in starts.iter().zip(ends) {
        let is_curve = if end == start + 1 {
            // A long line between two facets is a true side.
            length(start) <= WIDEST * length(start + count - 1).max(length(end))
        } else {
            // A coarse rounding leaves its sides by half a step, so its own steps may be twice as wide.
            let is_equal = |it| (length(it) - length(start)).abs() <= 1e-3 * length(start);
            (start + 1..end).all(|it| turn_before(it) <= 2.0 * gentle && is_equal(it))
        };
        (start..end).for_each(|index| is_facet[index % count] = is_curve);
    }
    is_facet
}
