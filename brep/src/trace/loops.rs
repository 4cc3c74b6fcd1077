//! Links the edges on one surface into closed loops, none of which passes a vertex twice.

use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashMap;

use super::chains::Regions;
use super::wireframe::{Side, Wire, Wireframe};
use crate::geometry::{Surface, V3};

/// An edge, as one of its sides runs along it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    pub wire: usize,
    /// The position of the side among those of the wire.
    pub side: usize,
}

pub type Loop = Vec<Step>;

impl Wireframe<'_> {
    pub fn wire(&self, step: Step) -> &Wire<'_> {
        &self.wires[step.wire]
    }

    pub fn side(&self, step: Step) -> Side {
        self.wires[step.wire].sides[step.side]
    }

    /// The vertices that a step leaves and reaches.
    pub fn ends(&self, step: Step) -> [usize; 2] {
        let [start, end] = self.wire(step).ends;
        if self.side(step).is_reversed { [end, start] } else { [start, end] }
    }

    /// The point at a share of the way along a step.
    pub fn point(&self, step: Step, share: f64) -> V3 {
        self.wire(step).path.point(if self.side(step).is_reversed { 1.0 - share } else { share })
    }

    /// Points along a loop, with at least `least` pieces for each edge. The first is not repeated at the end.
    pub fn samples(&self, steps: &[Step], least: usize) -> Vec<V3> {
        let mut samples = vec![];
        for &step in steps {
            let (path, mut parameters) = (&self.wire(step).path, self.wire(step).path.parameters(least));
            if self.side(step).is_reversed {
                parameters.reverse();
            }
            samples.extend(parameters[..parameters.len() - 1].iter().map(|&it| path.point(it)));
        }
        samples
    }
}

/// The loops that `steps` form on `surface`, or `None` if they leave a gap.
pub fn loops(
    wireframe: &Wireframe,
    regions: &Regions,
    surface: &Surface,
    steps: &[Step],
) -> Option<Vec<Loop>> {
    let mut leaving = FxHashMap::<usize, Vec<Step>>::default();
    steps.iter().for_each(|&step| leaving.entry(wireframe.ends(step)[0]).or_default().push(step));

    // Pair each step with the one after it. Where several leave a vertex, the face ends at the first.
    let mut following = FxHashMap::default();
    for &step in steps {
        let choices = leaving.get_mut(&wireframe.ends(step)[1]).filter(|it| !it.is_empty())?;
        let sense = |step| regions.all[wireframe.side(step).region].signed_area.signum();
        let is_crossing =
            wireframe.crossings.contains(&(wireframe.side(step).label, wireframe.ends(step)[1]));
        let rank = |&choice: &usize| {
            let opening = opening(wireframe, surface, [step, choices[choice]], sense(step));
            // Loops must not cross, so at a crossing each turns into the other. Elsewhere a face keeps to itself.
            let is_wrong =
                if is_crossing { (opening - PI).abs() < 1e-4 } else { sense(choices[choice]) != sense(step) };
            opening + if is_wrong { TAU } else { 0.0 }
        };
        let choice = (0..choices.len()).min_by(|a, b| rank(a).total_cmp(&rank(b)))?;
        following.insert(step, choices.swap_remove(choice));
    }

    // Follow those links, and split off a loop whenever a vertex comes again.
    let mut loops = vec![];
    for &first in steps {
        let (mut open, mut places, mut step) = (vec![], FxHashMap::default(), first);
        while let Some(next) = following.remove(&step) {
            let [from, to] = wireframe.ends(step);
            places.insert(from, open.len());
            open.push(step);
            if let Some(&place) = places.get(&to) {
                let closed = open.split_off(place);
                closed.iter().for_each(|&it| _ = places.remove(&wireframe.ends(it)[0]));
                loops.push(closed);
            }
            step = next;
        }
    }
    Some(loops)
}

/// The angle that a face has at the vertex between two steps, if it lies to their left. `sense` is the sign of its
/// normal.
fn opening(wireframe: &Wireframe, surface: &Surface, [arriving, leaving]: [Step; 2], sense: f64) -> f64 {
    // Edges that touch are told apart by their curvature, so both are followed for the same short length.
    const SHORT: f64 = 1e-4;
    let corner = wireframe.point(leaving, 0.0);
    let speeds = [
        (wireframe.point(arriving, 1.0 - SHORT) - wireframe.point(arriving, 1.0)).norm(),
        (wireframe.point(leaving, SHORT) - corner).norm(),
    ];
    let length = (0.2 / SHORT * speeds[0].min(speeds[1])).min(0.05);
    let back = wireframe.point(arriving, 1.0 - SHORT * length / speeds[0]) - corner;
    let ahead = wireframe.point(leaving, SHORT * length / speeds[1]) - corner;
    let normal = surface.normal(corner + (back + ahead) / 2.0) * sense;
    normal.dot(&ahead.cross(&back)).atan2(ahead.dot(&back)).rem_euclid(TAU)
}
