//! Numbers the corners of a profile, and gives its edges in those numbers.
//!
//! The numbers run through all rings: a square with a triangular hole has the corners 0 to 3 and 4 to 6.

use crate::tree::Ring;

/// Each ring, with the numbers of the start and the end of each of its edges.
pub fn numbered_edges(
    rings: &[Ring],
) -> impl Iterator<Item = (&Ring, impl Iterator<Item = (usize, usize)> + Clone)> {
    rings.iter().scan(0, |next, ring| {
        let (first, length) = (*next, ring.len());
        *next += length;
        Some((ring, (0..length).map(move |corner| (first + corner, first + (corner + 1) % length))))
    })
}
