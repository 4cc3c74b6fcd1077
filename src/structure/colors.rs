//! Splits a subtree into one node for each colour, so that each colour can get a mesh of its own.
//!
//! The split moves operations inside the colours. For example,
//!
//! ```text
//! difference() { union() { color("red") a(); color("blue") b(); } hole(); }
//! ```
//!
//! becomes the red node `a - hole` and the blue node `b - hole`. An operation that mixes its operands, such
//! as `hull`, gives one node without a colour.
//!
//! This file imports `tree` and, from this folder, `part`.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::part::{PartItem, Payload};
use crate::tree::{Color, NodeId, NodeKind, Operation, Tree};

/// A node for each colour of a subtree. The union of the nodes is the whole subtree.
type ColorGroups = Rc<[(Option<Color>, NodeId)]>;

/// Splits subtrees by colour, and remembers the result for each node.
#[derive(Default)]
pub struct ColorSplitter(FxHashMap<NodeId, ColorGroups>);

impl ColorSplitter {
    /// The colours of the subtree `id`, in the order of their first use, each with its node.
    pub fn of(&mut self, tree: &mut Tree, id: NodeId) -> ColorGroups {
        if !tree.traits(id).has_color {
            return [(None, id)].into();
        }
        if let Some(known) = self.0.get(&id) {
            return known.clone();
        }
        let split = self.split(tree, id);
        self.0.entry(id).or_insert(split).clone()
    }

    /// The subtree `id` as one shape item for each colour. An enclosing `color` overrides all colours in it.
    pub fn shapes(&mut self, tree: &mut Tree, id: NodeId, color: Option<Color>) -> Vec<PartItem> {
        let groups = if color.is_some() { [(color, id)].into() } else { self.of(tree, id) };
        groups.iter().map(|(color, node)| PartItem::new(Payload::Shape(*node, color.clone()))).collect()
    }

    fn split(&mut self, tree: &mut Tree, id: NodeId) -> ColorGroups {
        let (kind, children) = (tree[id].kind.clone(), tree[id].children.clone());
        // Find the children whose colours survive, the kind of node to put over each colour, and the further
        // operands that each such node needs.
        let (colored, kind, others) = match kind {
            NodeKind::Color(color) => return [(Some(color), id)].into(),
            NodeKind::Operation(Operation::Difference | Operation::Intersection) => {
                (&children[..1], kind, &children[1..])
            }
            // Every colour must be scaled by the factor that the whole shape needs.
            NodeKind::Operation(Operation::Resize(resize)) => {
                (&children[..], NodeKind::Operation(Operation::ResizeAlong(resize)), &children[..])
            }
            NodeKind::Operation(Operation::Union)
            | NodeKind::Group
            | NodeKind::Call(_)
            | NodeKind::Part(_)
            | NodeKind::Element(_)
            | NodeKind::Children
            | NodeKind::Modified(_) => (&children[..], NodeKind::Group, &[][..]),
            NodeKind::Transform(_) => (&children[..], kind, &[][..]),
            NodeKind::Operation(_) | NodeKind::Shape(_) | NodeKind::Nothing => return [(None, id)].into(),
        };
        // Split those children, and gather their nodes by colour.
        let mut by_color = IndexMap::<_, Vec<_>>::new();
        for &child in colored {
            if tree.traits(child).dimension.is_none() {
                continue;
            }
            for (color, node) in self.of(tree, child).iter() {
                by_color.entry(color.clone()).or_default().push(*node);
            }
        }
        // A single colour keeps the original node. Otherwise each colour gets a copy of the operation.
        if by_color.len() == 1 {
            return by_color.into_keys().map(|color| (color, id)).collect();
        }
        let group = |(color, nodes): (_, Vec<_>)| {
            let operands = [&[tree.group(&nodes)], others].concat();
            (color, tree.add(kind.clone(), &operands, tree.traits(id).span))
        };
        by_color.into_iter().map(group).collect()
    }
}
