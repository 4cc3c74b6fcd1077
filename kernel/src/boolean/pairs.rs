//! Finds the pairs of faces that may meet: their boxes overlap, and the plane of each passes through the other's box.
//!
//! The planes matter for long thin faces that run diagonally, as on a helical gear, whose boxes are mostly empty.

use super::operand::Operand;
use crate::bvh::Bvh;
use crate::parallel::in_chunks;

/// The faces that a thread takes at a time.
const CHUNK: usize = 1024;

/// The position of a face among the near faces of the first operand, and of one among those of the second.
pub type Pair = [u32; 2];

pub fn find(first: &Operand, second: &Operand) -> Vec<Pair> {
    // A hierarchy takes longer to build than to search, so the operand with fewer faces gets it.
    if first.meeting.len() < second.meeting.len() {
        search(second, first, |seeker, found| [found, seeker])
    } else {
        search(first, second, |seeker, found| [seeker, found])
    }
}

fn search(seekers: &Operand, indexed: &Operand, pair: impl Fn(u32, u32) -> Pair + Sync) -> Vec<Pair> {
    let bvh = Bvh::new(&indexed.meeting, |position| indexed.face(position).bounds);
    let chunks = in_chunks(seekers.meeting.len(), CHUNK, |range| {
        let mut pairs = vec![];
        for seeker in range.map(|at| seekers.meeting[at as usize]) {
            let face = seekers.face(seeker);
            bvh.search(
                |bounds| face.bounds.meets(bounds) && face.plane_meets(bounds),
                |found| {
                    pairs.extend(indexed.face(found).plane_meets(&face.bounds).then(|| pair(seeker, found)))
                },
            );
        }
        pairs
    });
    chunks.concat()
}
