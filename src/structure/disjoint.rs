//! Cuts overlapping colours apart, so that each place has one material.

use indexmap::IndexMap;

use super::collect::Collector;
use super::{Content, Item, Part, PartId};
use crate::tree::{Color, Kind, NodeId, Operation};

/// Shapes of one colour that follow each other, in world coordinates.
struct Run {
    /// The named part that they are of, and which placement of a part that is.
    owner: Option<(PartId, usize)>,
    color: Option<Color>,
    nodes: Vec<NodeId>,
}

/// Takes from each shape what later shapes of other colours cover. `items` hold only shapes and named
/// parts. Each placement of such a part is cut differently, so it becomes a part of its own.
pub fn cut_apart(collector: &mut Collector, items: &[Item]) -> Vec<Item> {
    let Collector { tree, parts, .. } = collector;
    let mut runs = Vec::<Run>::new();
    for (position, item) in items.iter().enumerate() {
        let (owner, shapes) = match item.content {
            Content::Instance(part, _) => (
                Some((part, position)),
                parts[part].items.iter().map(|it| it.inside(&item.matrix, false)).collect(),
            ),
            _ => (None, vec![item.clone()]),
        };
        for shape in shapes {
            let Content::Shape(node, color) = shape.content else { continue };
            let node = tree.transformed(shape.matrix, node);
            match runs.last_mut() {
                Some(run) if run.owner == owner && run.color == color => run.nodes.push(node),
                _ => runs.push(Run { owner, color, nodes: vec![node] }),
            }
        }
    }

    let nodes: Vec<_> = runs.iter().map(|run| tree.group(&run.nodes)).collect();
    let mut by_owner = IndexMap::<_, Vec<_>>::new();
    for (position, run) in runs.iter().enumerate() {
        let covering = (position + 1..runs.len()).filter(|&later| runs[later].color != run.color);
        let operands: Vec<_> = [position].into_iter().chain(covering).map(|index| nodes[index]).collect();
        let left = tree.add(Kind::Operation(Operation::Difference), &operands, None);
        by_owner.entry(run.owner).or_default().push(Item::new(Content::Shape(left, run.color.clone())));
    }
    let place = |(owner, items): (Option<(PartId, usize)>, _)| match owner {
        Some((part, _)) => {
            let cut = Part { call: parts[part].call.clone(), items, is_named: true };
            vec![Item::new(Content::Instance(parts.insert_full(cut).0, vec![]))]
        }
        None => items,
    };
    by_owner.into_iter().flat_map(place).collect()
}
