//! A bounding volume hierarchy of axis-aligned boxes.

use scadkit_objects::Bounds;

/// A binary tree with one item in each leaf, stored in preorder.
pub(super) struct BoxTree {
    pub nodes: Vec<Node>,
}

pub(super) struct Node {
    pub bounds: Bounds,
    pub below: Below,
}

#[derive(Clone, Copy)]
pub(super) enum Below {
    Item(u32),
    /// The positions of two nodes.
    Halves([u32; 2]),
}

impl BoxTree {
    pub fn new(mut items: Vec<(u32, Bounds)>) -> Self {
        let mut tree = Self { nodes: Vec::with_capacity(2 * items.len()) };
        if !items.is_empty() {
            tree.add(&mut items);
        }
        tree
    }

    /// Splits at the median, so the depth of the recursion is the logarithm of the number of items.
    fn add(&mut self, items: &mut [(u32, Bounds)]) -> u32 {
        /// So many items are enough to tell along which axis they are spread.
        const SAMPLES: usize = 16;
        let (position, (item, bounds)) = (self.nodes.len(), items[0]);
        self.nodes.push(Node { bounds, below: Below::Item(item) });
        if items.len() > 1 {
            let middle = |bounds: &Bounds, axis: usize| bounds.min[axis] + bounds.max[axis];
            let sample = items.iter().step_by(items.len().div_ceil(SAMPLES));
            let spread = Bounds::around(sample.map(|(_, it)| [middle(it, 0), middle(it, 1), middle(it, 2)]));
            let [x, y, z] = spread.unwrap_or(bounds).size();
            let axis = if x >= y.max(z) { 0 } else { 1 + usize::from(z > y) };
            let half = items.len() / 2;
            items.select_nth_unstable_by(half, |a, b| middle(&a.1, axis).total_cmp(&middle(&b.1, axis)));

            let (low, high) = items.split_at_mut(half);
            let (low, high) = (self.add(low), self.add(high));
            let bounds = self.nodes[low as usize].bounds.union(self.nodes[high as usize].bounds);
            self.nodes[position] = Node { bounds, below: Below::Halves([low, high]) };
        }
        position as u32
    }

    /// The items whose boxes pass a test, which every box around such a box must pass too.
    pub fn find(&self, is_wanted: impl Fn(&Bounds) -> bool) -> impl Iterator<Item = u32> {
        let mut pending = Vec::from_iter((!self.nodes.is_empty()).then_some(0));
        std::iter::from_fn(move || {
            loop {
                let node = &self.nodes[pending.pop()? as usize];
                match node.below {
                    _ if !is_wanted(&node.bounds) => {}
                    Below::Item(item) => return Some(item),
                    Below::Halves(halves) => pending.extend(halves),
                }
            }
        })
    }
}
