//! Takes the result of an operation apart by colour.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::part::{PartItem, Payload};
use crate::tree::{Color, Kind, NodeId, Operation, Tree};

/// A node for each colour. Their union is the whole.
type ColorGroups = Rc<[(Option<Color>, NodeId)]>;

#[derive(Default)]
pub struct ColorSplitter(FxHashMap<NodeId, ColorGroups>);

impl ColorSplitter {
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

    /// A subtree as one shape for each colour.
    pub fn shapes(&mut self, tree: &mut Tree, id: NodeId, color: Option<Color>) -> Vec<PartItem> {
        let groups = if color.is_some() { [(color, id)].into() } else { self.of(tree, id) };
        groups.iter().map(|(color, node)| PartItem::new(Payload::Shape(*node, color.clone()))).collect()
    }

    fn split(&mut self, tree: &mut Tree, id: NodeId) -> ColorGroups {
        let (kind, children) = (tree[id].kind.clone(), tree[id].children.clone());
        // The children whose colours survive, what is made of each colour, and the other operands.
        let (colored, kind, others) = match kind {
            Kind::Color(color) => return [(Some(color), id)].into(),
            Kind::Operation(Operation::Difference | Operation::Intersection) => {
                (&children[..1], kind, &children[1..])
            }
            Kind::Operation(Operation::Resize(resize)) => {
                (&children[..], Kind::Operation(Operation::ResizeAlong(resize)), &children[..])
            }
            Kind::Operation(Operation::Union)
            | Kind::Group
            | Kind::Call(_)
            | Kind::Part(_)
            | Kind::Element(_)
            | Kind::Children
            | Kind::Modified(_) => (&children[..], Kind::Group, &[][..]),
            Kind::Transform(_) => (&children[..], kind, &[][..]),
            Kind::Operation(_) | Kind::Shape(_) | Kind::Nothing => return [(None, id)].into(),
        };
        let mut by_color = IndexMap::<_, Vec<_>>::new();
        for &child in colored {
            for (color, node) in self.of(tree, child).iter() {
                by_color.entry(color.clone()).or_default().push(*node);
            }
        }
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
