//! Joins the vertices that lie at one position.

use rustc_hash::FxHashMap;

/// Numbers positions in the order in which they are first seen.
#[derive(Default)]
pub(crate) struct Welder {
    index_at: FxHashMap<[u64; 3], u32>,
    pub positions: Vec<[f64; 3]>,
}

impl Welder {
    pub fn with_capacity(positions: usize) -> Self {
        let mut welder = Self::default();
        welder.index_at.reserve(positions);
        welder
    }

    pub fn index_of(&mut self, position: [f64; 3]) -> u32 {
        // Adding zero turns -0.0 into 0.0. The low bytes of a widened f32 are zero, which hashes badly.
        let position = position.map(|coordinate| coordinate + 0.0);
        let key = position.map(|coordinate| coordinate.to_bits().swap_bytes());
        *self.index_at.entry(key).or_insert_with(|| {
            self.positions.push(position);
            (self.positions.len() - 1) as u32
        })
    }
}

/// The triangle, unless two of its corners are the same.
pub(crate) fn distinct_corners<T: PartialEq>(triangle: [T; 3]) -> Option<[T; 3]> {
    let [a, b, c] = &triangle;
    (a != b && b != c && c != a).then_some(triangle)
}
