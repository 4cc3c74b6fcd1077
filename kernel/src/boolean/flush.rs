//! Finds the faces of the two operands that lie in one plane, and pushes them to where the script meant them.
//!
//! Rounding can leave the top of a cutter just under the surface that it should open. So both faces are pushed past each
//! other by a little more than their gap, and the cut goes through. Likewise, two blocks that a union is to join are
//! pushed into each other, and two that only touch in an intersection are pulled apart.

use super::gap::{Gauge, KeptGaps};
use super::operand::Operand;
use super::pairs::Pair;
use super::precision::MOST_LEVERAGE;
use super::{Operation, Task};
use crate::aabb::Vector;

/// The largest angle between two flush faces, in radians.
const PARALLEL: f64 = 1e-6;

/// The steps of the search for a direction that moves all faces at a vertex.
const STEPS: usize = 32;

/// Two faces in one plane.
pub struct Contact {
    pair: Pair,
    /// Whether they face the same way.
    is_aligned: bool,
    /// The operand with the larger of the two, whose plane is the more reliable.
    larger: usize,
    /// The greatest distance between them.
    gap: f64,
}

impl Contact {
    /// Whether the two would face opposite ways in the result, and so could be the sides of a skin or a crack.
    fn is_opposed(&self, operation: Operation) -> bool {
        self.is_aligned == (operation == Operation::Difference)
    }
}

pub fn contacts(first: &Operand, second: &Operand, pairs: &[Pair], tolerance: f64) -> Vec<Contact> {
    let contact = |&pair: &Pair| {
        let faces = [first.face(pair[0]), second.face(pair[1])];
        if faces[0].normal.cross(&faces[1].normal).norm_squared() > PARALLEL * PARALLEL {
            return None;
        }
        let larger = usize::from(faces[1].bounds.size().sum() > faces[0].bounds.size().sum());
        let (plane, smaller) = (faces[larger], [second, first][larger]);
        let (middle, half) = (plane.slab[0].midpoint(plane.slab[1]), (plane.slab[1] - plane.slab[0]) / 2.0);
        let gap = smaller.corners(pair[1 - larger]).try_fold(0.0, |gap: f64, corner| {
            let distance = (plane.normal.dot(&corner) - middle).abs();
            (distance <= tolerance).then(|| gap.max(distance + half.min(tolerance)))
        })?;
        Some(Contact { pair, is_aligned: faces[0].normal.dot(&faces[1].normal) > 0.0, larger, gap })
    };
    pairs.iter().filter_map(contact).collect()
}

/// How the vertices of one operand are to move.
pub struct Pushes {
    pub moves: Vec<(u32, Vector)>,
    /// The vertices that no move takes along with all their faces.
    pub torn: Vec<u32>,
}

impl Pushes {
    /// Returns how far the flush faces move, and what that means for the vertices of each operand.
    pub fn plan(operands: [&Operand; 2], contacts: &[Contact], task: &Task) -> (f64, [Pushes; 2]) {
        let kept = if task.operation == Operation::Union { task.leeway.kept_gaps } else { KeptGaps::None };
        let mut gauges = operands.map(|operand| Gauge::new(operand, kept, task.precision.push));
        let mut stays_open = |&Contact { pair, larger, .. }: &Contact| {
            gauges[larger].finds_gap(pair[larger], operands[1 - larger].corners(pair[1 - larger]))
        };
        let opposed = contacts.iter().filter(|contact| contact.is_opposed(task.operation));
        let opposed: Vec<_> = opposed.map(|contact| (contact, stays_open(contact))).collect();
        let distance = opposed.iter().map(|it| it.0.gap).fold(0.0, f64::max) + task.precision.push;
        let outward = match task.operation {
            Operation::Union => [1.0, 1.0],
            Operation::Difference => [-1.0, 1.0],
            Operation::Intersection => [-1.0, -1.0],
        };
        let faces = |side: usize| {
            opposed.iter().map(|&(contact, stays_open)| (contact.pair[side], stays_open)).collect()
        };
        (distance, [0, 1].map(|side| Pushes::new(operands[side], faces(side), outward[side] * distance)))
    }

    /// The moves of their corners that take the `faces` outward by `distance`, or back if their gap stays open.
    fn new(operand: &Operand, mut faces: Vec<(u32, bool)>, distance: f64) -> Pushes {
        // A face that touches one of its neighbours is joined to all.
        faces.sort_unstable();
        faces.dedup_by_key(|(face, _)| *face);
        let corners =
            faces.into_iter().flat_map(|face| operand.sides[face.0].iter().map(move |side| (side[0], face)));
        let mut corners: Vec<_> = corners.collect();
        corners.sort_unstable_by_key(|&(vertex, (face, _))| u64::from(vertex) << 32 | u64::from(face));
        let heading = |(face, stays_open)| operand.face(face).normal * if stays_open { -1.0 } else { 1.0 };
        let mut pushes = Pushes { moves: vec![], torn: vec![] };
        for at_vertex in corners.chunk_by(|a, b| a.0 == b.0) {
            match common_direction(at_vertex.iter().map(|&(_, face)| heading(face))) {
                Some(direction) => pushes.moves.push((at_vertex[0].0, direction * distance)),
                None => pushes.torn.push(at_vertex[0].0),
            }
        }
        pushes
    }
}

/// The flush faces that are to be one face of the result, as their numbers there. The first of each two is kept.
pub fn merged_faces(operands: [&Operand; 2], contacts: &[Contact], operation: Operation) -> Vec<[u32; 2]> {
    let offsets = [0, operands[0].solid.faces.len() as u32];
    let numbers = |contact: &Contact| {
        [contact.larger, 1 - contact.larger]
            .map(|side| offsets[side] + operands[side].face(contact.pair[side]).number)
    };
    contacts.iter().filter(|contact| !contact.is_opposed(operation)).map(numbers).collect()
}

/// A short vector that goes about one unit along each of the `normals`, if there is one.
fn common_direction(normals: impl Iterator<Item = Vector> + Clone) -> Option<Vector> {
    let (mut direction, mut least) = (Vector::zeros(), 0.0);
    // Each step goes the average way to all the planes that are not yet reached (Cimmino's method).
    for _ in 0..STEPS {
        let shortfalls =
            normals.clone().map(|normal| (normal, 1.0 - normal.dot(&direction))).filter(|it| it.1 > 0.0);
        let (sum, count) =
            shortfalls.fold((Vector::zeros(), 0.0), |(sum, count), it| (sum + it.0 * it.1, count + 1.0));
        direction += sum / f64::max(count, 1.0);
        least = normals.clone().map(|normal| normal.dot(&direction)).fold(1.0, f64::min);
        if least >= 0.25 {
            break;
        }
    }
    (least > 1e-6).then(|| direction * f64::min(1.0 / least, MOST_LEVERAGE / direction.norm()))
}
