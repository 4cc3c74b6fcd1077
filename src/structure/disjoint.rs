//! Cuts overlapping colours apart, so that each place has one material.

use std::sync::Arc;

use indexmap::IndexMap;
use nalgebra::Matrix4;

use super::collect::Collector;
use super::{Content, Item, Part};
use crate::tree::{Call, Color, Kind, NodeId, Operation};

/// What a shape gets from the nodes above it.
#[derive(Clone, Default, PartialEq)]
struct Marks {
    /// A position in [`Cutter::parts`].
    part: Option<usize>,
    color: Option<Color>,
}

struct Cutter<'a, 't> {
    collector: &'a mut Collector<'t>,
    /// One for each placement of a named part, since each is cut differently.
    parts: Vec<Arc<Call>>,
    /// Shapes with equal marks that follow each other, in world coordinates.
    runs: Vec<(Marks, Vec<NodeId>)>,
}

/// The shapes and named parts under `root`, each without what later shapes of other colours cover.
pub fn cut_apart(collector: &mut Collector, root: NodeId) -> Vec<Item> {
    let mut cutter = Cutter { collector, parts: vec![], runs: vec![] };
    cutter.gather(root, Matrix4::identity(), Marks::default());
    let Cutter { collector: Collector { tree, parts, .. }, parts: calls, runs } = cutter;

    let nodes: Vec<_> = runs.iter().map(|(_, nodes)| tree.group(nodes)).collect();
    let mut by_part = IndexMap::<_, Vec<_>>::new();
    for (position, (Marks { part, color }, _)) in runs.iter().enumerate() {
        let covering = (position + 1..runs.len()).filter(|&later| runs[later].0.color != *color);
        let operands: Vec<_> = [position].into_iter().chain(covering).map(|index| nodes[index]).collect();
        let left = tree.add(Kind::Operation(Operation::Difference), &operands, None);
        by_part.entry(*part).or_default().push(Item::new(Content::Shape(left, color.clone())));
    }
    let place = |(part, items): (Option<usize>, _)| match part {
        Some(part) => {
            let cut = Part { call: calls[part].clone(), items, is_named: true };
            vec![Item::new(Content::Instance(parts.insert_full(cut).0, vec![]))]
        }
        None => items,
    };
    by_part.into_iter().flat_map(place).collect()
}

impl Cutter<'_, '_> {
    fn gather(&mut self, id: NodeId, mut matrix: Matrix4<f64>, mut marks: Marks) {
        let (node, traits) = (&self.collector.tree[id], self.collector.tree.traits(id));
        let is_uniform =
            (marks.color.is_some() || !traits.has_color) && (marks.part.is_some() || !traits.has_names);
        match &node.kind {
            _ if traits.dimension.is_none() => return,
            _ if is_uniform => return self.add(id, matrix, marks),
            Kind::Operation(operation) if *operation != Operation::Union => {
                return self.add(id, matrix, marks);
            }
            Kind::Transform(inner) => matrix *= **inner,
            Kind::Color(color) => _ = marks.color.get_or_insert_with(|| color.clone()),
            Kind::Part(call) if marks.part.is_none() => {
                marks.part = Some(self.parts.len());
                self.parts.push(call.clone());
            }
            _ => {}
        }
        node.children.clone().into_iter().for_each(|child| self.gather(child, matrix, marks.clone()));
    }

    fn add(&mut self, id: NodeId, matrix: Matrix4<f64>, marks: Marks) {
        for shape in self.collector.shapes(id, marks.color) {
            let Content::Shape(node, color) = shape.content else { continue };
            let (node, marks) =
                (self.collector.tree.transformed(matrix, node), Marks { color, part: marks.part });
            match self.runs.last_mut() {
                Some((last, nodes)) if *last == marks => nodes.push(node),
                _ => self.runs.push((marks, vec![node])),
            }
        }
    }
}
