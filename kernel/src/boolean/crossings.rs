//! Finds where the edges of one operand cross the faces of the other.
//!
//! Nearly always, an edge clearly misses the plane of a face, or clearly pierces it at a point that is clearly inside
//! or outside the face. The few other cases go to `shadows`, which would give the same answer for the clear ones.

use super::operand::Operand;
use super::pairs::Pair;
use super::precision::Precision;
use super::shadows;
use crate::aabb::{Aabb, Vector, greater, lesser};
use crate::groups::Groups;
use crate::parallel::in_chunks;

/// The edges that a thread takes at a time.
const CHUNK: usize = 2048;

/// A crossing goes to its true position unless that is this many displacements away from where it was found. It then
/// belongs to an edge that nearly lies in the face, and could end up outside the face.
const MOST_SLIDE: f64 = 4096.0;

#[derive(Clone, Copy)]
pub struct Crossing {
    pub edge: u32,
    /// The number of the face in the other solid.
    pub face: u32,
    /// By how much the edge is more inside the other solid afterwards: 1 if it enters, and -1 if it leaves.
    pub entering: i32,
    /// The position along the displaced edge, from 0 to 1.
    pub share: f64,
    pub point: Vector,
}

/// What the edges of one operand do at the faces of the other. Both lists are in the order of the edges.
pub struct Crossings {
    pub all: Vec<Crossing>,
    /// The edges that lie in the plane of a face, and are near it.
    pub grazing: Vec<u32>,
}

/// An operand whose faces are tested.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub operand: &'a Operand<'a>,
    /// Which of the two operands the segments belong to.
    pub side: usize,
    pub precision: &'a Precision,
}

impl Target<'_> {
    pub fn crossings(self, own: &Operand, pairs: &[Pair], displacement: f64) -> Crossings {
        let partners =
            Groups::new(own.faces.len(), pairs.iter().map(|it| (it[self.side], it[1 - self.side])));
        let partners = |face: u32| own.position(face).map_or(&[][..], |position| &partners[position]);
        let grazing_distance = self.precision.tolerance + 2.0 * displacement;
        let chunks = in_chunks(own.solid.edges.len(), CHUNK, |numbers| {
            let (mut all, mut grazing) = (vec![], vec![]);
            for number in numbers {
                // An edge can only meet what both its faces meet, so the shorter list will do.
                let edge = own.solid.edges[number as usize];
                let candidates =
                    std::cmp::min_by_key(partners(edge.left), partners(edge.right), |it| it.len());
                if candidates.is_empty() {
                    continue;
                }
                let ends = [own.point(edge.from), own.point(edge.to)];
                let (bounds, first, mut is_grazing) = (Aabb::around(ends), all.len(), false);
                for &position in candidates {
                    let face = self.operand.face(position);
                    let [from, to] = ends.map(|end| face.normal.dot(&end));
                    let (below, above) = (face.slab[0] - grazing_distance, face.slab[1] + grazing_distance);
                    if (greater(from, to) < below) | (lesser(from, to) > above) || !face.bounds.meets(&bounds)
                    {
                        continue;
                    }
                    is_grazing |= lesser(from, to) >= below && greater(from, to) <= above;
                    if let Some((entering, share)) = self.crossing(ends, position) {
                        let ends = [own.solid.point(edge.from), own.solid.point(edge.to)];
                        let point = self.true_point(ends, position, share, MOST_SLIDE * displacement);
                        all.push(Crossing { edge: number, face: face.number, entering, share, point });
                    }
                }
                all[first..].sort_by(|a: &Crossing, b| a.share.total_cmp(&b.share));
                grazing.extend(is_grazing.then_some(number));
            }
            (all, grazing)
        });
        let (all, grazing): (Vec<_>, Vec<_>) = chunks.into_iter().unzip();
        Crossings { all: all.concat(), grazing: grazing.concat() }
    }

    /// By how much a segment enters the solid through one face, and how far along the segment. `None` if it does not.
    #[inline]
    pub fn crossing(self, ends: [Vector; 2], position: u32) -> Option<(i32, f64)> {
        let (face, noise) = (self.operand.face(position), self.precision.noise);
        let (middle, thickness) =
            ((face.slab[0] + face.slab[1]) * 0.5, (face.slab[1] - face.slab[0]) * 0.5 + noise);
        let [from, to] = ends.map(|end| face.normal.dot(&end) - middle);
        if (lesser(from, to) > thickness) | (greater(from, to) < -thickness) {
            return None;
        }
        if lesser(from.abs(), to.abs()) > thickness {
            let (along, per_height) = (ends[1] - ends[0], 1.0 / (from - to));
            let share = from * per_height;
            // The segment is within the slab of the face for this far around the point.
            let (point, margin) =
                (ends[0] + along * share, noise + thickness * along.amax() * per_height.abs());
            if !face.bounds.meets(&Aabb { min: point, max: point }.grown(margin)) {
                return None;
            }
            if let Some(winding) = self.operand.winding_in_face(position, &point, margin) {
                return (winding != 0).then_some((if from > 0.0 { winding } else { -winding }, share));
            }
        }
        let sides = self.operand.sides[position].iter().map(|side| side.map(|end| self.operand.point(end)));
        shadows::crossing(ends, sides, self.side == 0)
    }

    /// Where an edge with these true `ends` meets the true plane of a face, which it crosses at `share` when displaced.
    fn true_point(self, [from, to]: [Vector; 2], position: u32, share: f64, most_slide: f64) -> Vector {
        let (normal, along) = (self.operand.face(position).normal, to - from);
        let anchor = self.operand.solid.point(self.operand.sides[position][0][0]);
        let true_share = normal.dot(&(anchor - from)) / normal.dot(&along);
        let is_near = (true_share - share).abs() * along.amax() <= most_slide;
        let share = if is_near { true_share } else { share };
        let mut point = if share < 0.5 { from + along * share } else { to - along * (1.0 - share) };
        // A face at right angles to an axis stays exactly flat.
        let axis = normal.iamax();
        if is_near && normal[(axis + 1) % 3] == 0.0 && normal[(axis + 2) % 3] == 0.0 {
            point[axis] = anchor[axis];
        }
        point
    }
}
