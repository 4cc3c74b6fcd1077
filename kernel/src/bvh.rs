//! Finds the boxes that meet a query, in a bounding volume hierarchy.
//!
//! The boxes are sorted along a Morton curve, and each node splits its boxes where their codes first differ
//! (Lauterbach and others, "Fast BVH construction on GPUs", 2009).

use crate::aabb::Aabb;

/// The bits of a Morton code for each axis.
const BITS: u32 = 10;

/// The nodes are in depth-first order, so a search needs no stack.
pub(crate) struct Bvh(Vec<Node>);

struct Node {
    bounds: Aabb,
    /// The position of the first node that is not below this one.
    after: u32,
    /// The number of the box, if this is a leaf.
    item: u32,
}

impl Bvh {
    pub fn new(items: &[u32], bounds_of: impl Fn(u32) -> Aabb) -> Bvh {
        let centers = Aabb::around(items.iter().map(|&item| bounds_of(item).center()));
        let scale = f64::from((1 << BITS) - 1) / centers.size().max();
        let key = |&item: &u32| {
            let cell = (bounds_of(item).center() - centers.min) * scale;
            let code = (0..3).fold(0, |code, axis| code << 1 | spread(cell[axis] as u32));
            u64::from(code) << 32 | u64::from(item)
        };
        let mut keys: Vec<u64> = items.iter().map(key).collect();
        keys.sort_unstable();
        let mut bvh = Bvh(Vec::with_capacity(2 * keys.len()));
        if !keys.is_empty() {
            bvh.add_subtree(&keys, &bounds_of);
        }
        bvh
    }

    /// Adds the nodes for some keys, each of which is a Morton code above the number of a box.
    fn add_subtree(&mut self, keys: &[u64], bounds_of: &impl Fn(u32) -> Aabb) -> Aabb {
        let (position, first, last) = (self.0.len(), keys[0], keys[keys.len() - 1]);
        let after = (position + 2 * keys.len() - 1) as u32;
        if keys.len() == 1 {
            self.0.push(Node { bounds: bounds_of(first as u32), after, item: first as u32 });
        } else {
            self.0.push(Node { bounds: Aabb::EMPTY, after, item: 0 });
            let bit = 1 << (first ^ last).ilog2();
            let (lower, upper) = keys.split_at(keys.partition_point(|key| key & bit == 0));
            self.0[position].bounds =
                self.add_subtree(lower, bounds_of).union(&self.add_subtree(upper, bounds_of));
        }
        self.0[position].bounds
    }

    /// Visits each box that `accepts` holds for. It must also hold for every box around such a box.
    #[inline]
    pub fn search(&self, accepts: impl Fn(&Aabb) -> bool, mut visit: impl FnMut(u32)) {
        let mut position = 0;
        while let Some(node) = self.0.get(position) {
            position += 1;
            if !accepts(&node.bounds) {
                position = node.after as usize;
            } else if node.after as usize == position {
                visit(node.item);
            }
        }
    }
}

/// Puts two zeros before each of the ten low bits.
fn spread(bits: u32) -> u32 {
    let steps = [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)];
    steps.into_iter().fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
}
