//! Splits a subtree into one node for each colour, so that each colour can get a mesh of its own.
//!
//! The split moves operations inside the colours. For example,
//!
//! ```text
//! difference() { union() { color("red") a(); color("blue") b(); } hole(); }
//! ```
//!
//! becomes the red node `a - hole` and the blue node `b - hole`. An operation that mixes its operands, such
//! as `hull`, gives one node without a colour. So does an extrusion, except for the paint of an imported drawing.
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
            NodeKind::Operation(Operation::LinearExtrude(_) | Operation::RotateExtrude { .. }) => {
                return self.split_extrusion(tree, id);
            }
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

    /// Extrudes each paint of the profile by itself. What has none, or a colour of the script's, stays uncoloured.
    fn split_extrusion(&mut self, tree: &mut Tree, id: NodeId) -> ColorGroups {
        let (kind, profile, span) = (tree[id].kind.clone(), tree[id].children[0], tree.traits(id).span);
        let mut by_paint = IndexMap::<_, Vec<_>>::new();
        for (color, node) in self.of(tree, profile).iter() {
            by_paint.entry(color.clone().filter(|it| it.is_paint)).or_default().push(*node);
        }
        if by_paint.len() <= 1 {
            return [(by_paint.into_keys().next().flatten(), id)].into();
        }
        let extruded = |(color, nodes): (_, Vec<_>)| (color, tree.add(kind.clone(), &nodes, span));
        let mut pieces: Vec<_> = by_paint.into_iter().map(extruded).collect();
        if facets_depend_on_profile(&kind) {
            // The pieces would not add up to the same solid, so they only divide it. The first gets the rest.
            let operands: Vec<_> = [id].into_iter().chain(pieces[1..].iter().map(|it| it.1)).collect();
            pieces[0].1 = tree.add(NodeKind::Operation(Operation::Difference), &operands, span);
            for (_, node) in &mut pieces[1..] {
                *node = tree.add(NodeKind::Operation(Operation::Intersection), &[id, *node], span);
            }
        }
        pieces.into()
    }
}

/// Whether the size or the edges of the profile decide how the sides of an extrusion are divided.
fn facets_depend_on_profile(extrusion: &NodeKind) -> bool {
    match extrusion {
        NodeKind::Operation(Operation::LinearExtrude(it)) => it.twist != 0.0 || it.scale[0] != it.scale[1],
        NodeKind::Operation(Operation::RotateExtrude { facets, .. }) => facets.count <= 0.0,
        _ => false,
    }
}
