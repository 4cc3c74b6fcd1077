//! Cuts the overlapping colours of a script apart, so that each point in space has one material. This
//! implements `--disjoint`, for printing with several materials.
//!
//! The shapes are listed in script order, and neighbours with the same colour and named part form a run. From
//! each run, all later runs of other colours are subtracted. So `color("red") a(); color("blue") b();` gives
//! the red shape `a - b` and the blue shape `b`. Calls make no parts here; only `part()` does.
//!
//! This file imports `tree` and, from this folder, `part` and `colors`.

use std::sync::Arc;

use indexmap::IndexMap;
use nalgebra::Matrix4;

use super::colors::ColorSplitter;
use super::part::{PartBody, PartItem, PartTable, Payload};
use crate::tree::{Call, Color, NodeId, NodeKind, Operation, Tree};

/// The named part and the colour that a shape inherits from its ancestors. All shapes of a run share them.
#[derive(Clone, Default, PartialEq)]
struct RunKey {
    /// A position in [`RunFinder::parts`].
    part: Option<usize>,
    color: Option<Color>,
}

/// Walks the tree in script order, and groups its shapes into runs.
struct RunFinder<'t> {
    tree: &'t mut Tree,
    colors: ColorSplitter,
    /// The call of each placement of a named part. Placements are not shared, since each is cut differently.
    parts: Vec<Arc<Call>>,
    /// The runs found so far. Their nodes are in world coordinates.
    runs: Vec<(RunKey, Vec<NodeId>)>,
}

/// The shapes and named parts under `root`, each without the space that later shapes of other colours fill.
pub fn cut_apart(tree: &mut Tree, parts: &mut PartTable, root: NodeId) -> Vec<PartItem> {
    let mut finder = RunFinder { tree, colors: ColorSplitter::default(), parts: vec![], runs: vec![] };
    finder.gather(root, Matrix4::identity(), RunKey::default());
    let RunFinder { tree, parts: calls, runs, .. } = finder;

    // Subtract from each run the later runs of other colours, and group the results by part.
    let nodes: Vec<_> = runs.iter().map(|(_, nodes)| tree.group(nodes)).collect();
    let mut by_part = IndexMap::<_, Vec<_>>::new();
    for (position, (RunKey { part, color }, _)) in runs.iter().enumerate() {
        let covering = (position + 1..runs.len()).filter(|&later| runs[later].0.color != *color);
        let operands: Vec<_> = [position].into_iter().chain(covering).map(|index| nodes[index]).collect();
        let left = tree.add(NodeKind::Operation(Operation::Difference), &operands, None);
        by_part.entry(*part).or_default().push(PartItem::new(Payload::Shape(left, color.clone())));
    }
    // Make an instance of each named part. Shapes outside all parts stay at the top level.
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
    /// Descends from `id` until it reaches subtrees that need not or cannot be taken apart, and adds those.
    fn gather(&mut self, id: NodeId, mut matrix: Matrix4<f64>, mut key: RunKey) {
        let (node, traits) = (&self.tree[id], self.tree.traits(id));
        let is_uniform =
            (key.color.is_some() || !traits.has_color) && (key.part.is_some() || !traits.has_names);
        match &node.kind {
            _ if traits.dimension.is_none() => return,
            _ if is_uniform => return self.add(id, matrix, key),
            NodeKind::Operation(operation) if *operation != Operation::Union => {
                return self.add(id, matrix, key);
            }
            NodeKind::Transform(inner) => matrix *= **inner,
            NodeKind::Color(color) => _ = key.color.get_or_insert_with(|| color.clone()),
            NodeKind::Part(call) if key.part.is_none() => {
                key.part = Some(self.parts.len());
                self.parts.push(call.clone());
            }
            _ => {}
        }
        node.children.clone().into_iter().for_each(|child| self.gather(child, matrix, key.clone()));
    }

    /// Appends each colour of the subtree `id` to the last run, or starts a new run if the key differs.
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
