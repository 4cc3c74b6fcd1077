//! Cuts overlapping colours apart, so that each place has one material.

use std::sync::Arc;

use indexmap::IndexMap;
use nalgebra::Matrix4;

use super::colors::ColorSplitter;
use super::part::{PartBody, PartItem, PartTable, Payload};
use crate::tree::{Call, Color, Kind, NodeId, Operation, Tree};

/// What a shape gets from the nodes above it.
#[derive(Clone, Default, PartialEq)]
struct RunKey {
    /// A position in [`RunFinder::parts`].
    part: Option<usize>,
    color: Option<Color>,
}

struct RunFinder<'t> {
    tree: &'t mut Tree,
    colors: ColorSplitter,
    /// One for each placement of a named part, since each is cut differently.
    parts: Vec<Arc<Call>>,
    /// MaterialGroups with equal key that follow each other, in world coordinates.
    runs: Vec<(RunKey, Vec<NodeId>)>,
}

/// The shapes and named parts under `root`, each without what later shapes of other colours cover.
pub fn cut_apart(tree: &mut Tree, parts: &mut PartTable, root: NodeId) -> Vec<PartItem> {
    let mut finder = RunFinder { tree, colors: ColorSplitter::default(), parts: vec![], runs: vec![] };
    finder.gather(root, Matrix4::identity(), RunKey::default());
    let RunFinder { tree, parts: calls, runs, .. } = finder;

    let nodes: Vec<_> = runs.iter().map(|(_, nodes)| tree.group(nodes)).collect();
    let mut by_part = IndexMap::<_, Vec<_>>::new();
    for (position, (RunKey { part, color }, _)) in runs.iter().enumerate() {
        let covering = (position + 1..runs.len()).filter(|&later| runs[later].0.color != *color);
        let operands: Vec<_> = [position].into_iter().chain(covering).map(|index| nodes[index]).collect();
        let left = tree.add(Kind::Operation(Operation::Difference), &operands, None);
        by_part.entry(*part).or_default().push(PartItem::new(Payload::Shape(left, color.clone())));
    }
    let place = |(part, items): (Option<usize>, _)| match part {
        Some(part) => {
            let cut = PartBody { call: calls[part].clone(), items, is_named: true };
            vec![PartItem::new(Payload::Instance(parts.insert_full(cut).0, vec![]))]
        }
        None => items,
    };
    by_part.into_iter().flat_map(place).collect()
}

impl RunFinder<'_> {
    fn gather(&mut self, id: NodeId, mut matrix: Matrix4<f64>, mut key: RunKey) {
        let (node, traits) = (&self.tree[id], self.tree.traits(id));
        let is_uniform =
            (key.color.is_some() || !traits.has_color) && (key.part.is_some() || !traits.has_names);
        match &node.kind {
            _ if traits.dimension.is_none() => return,
            _ if is_uniform => return self.add(id, matrix, key),
            Kind::Operation(operation) if *operation != Operation::Union => {
                return self.add(id, matrix, key);
            }
            Kind::Transform(inner) => matrix *= **inner,
            Kind::Color(color) => _ = key.color.get_or_insert_with(|| color.clone()),
            Kind::Part(call) if key.part.is_none() => {
                key.part = Some(self.parts.len());
                self.parts.push(call.clone());
            }
            _ => {}
        }
        node.children.clone().into_iter().for_each(|child| self.gather(child, matrix, key.clone()));
    }

    fn add(&mut self, id: NodeId, matrix: Matrix4<f64>, key: RunKey) {
        for shape in self.colors.shapes(self.tree, id, key.color) {
            let Payload::Shape(node, color) = shape.content else { continue };
            let (node, key) = (self.tree.transformed(matrix, node), RunKey { color, part: key.part });
            match self.runs.last_mut() {
                Some((last, nodes)) if *last == key => nodes.push(node),
                _ => self.runs.push((key, vec![node])),
            }
        }
    }
}
