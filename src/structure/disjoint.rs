//! Cuts the overlapping colours of a script apart, so that each point in space has one material. This
//! implements `--disjoint`, for printing with several materials.
//!
//! The shapes are listed in script order, and neighbours with the same colour and named part form a run. From
//! each run, all later runs of other colours are subtracted. So `color("red") a(); color("blue") b();` gives
//! the red shape `a - b` and the blue shape `b`. Calls make no parts here; only `part()` does. Parts with a
//! role neither cut nor are cut.
//!
//! This file imports `tree` and, from this folder, `part`, `colors` and `items`.

use std::sync::Arc;

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use super::colors::ColorSplitter;
use super::items::as_detail;
use super::part::{PartBody, PartItem, PartTable, Payload};
use crate::tree::{Call, Color, NodeId, NodeKind, Operation, Tree};

/// The named part and the colour that a shape inherits from its ancestors. All shapes of a run share them.
#[derive(Clone, Default, PartialEq)]
struct RunKey {
    /// A position in [`RunFinder::parts`].
    part: Option<usize>,
    color: Option<Color>,
}

/// A named part at one of its places.
struct Placement {
    call: Arc<Call>,
    /// The position of the part around it.
    outer: Option<usize>,
}

/// Walks the tree in script order, and groups its shapes into runs.
struct RunFinder<'t> {
    tree: &'t mut Tree,
    colors: ColorSplitter,
    /// Each placement of a named part, after the one around it. They are not shared, since each is cut
    /// differently.
    parts: Vec<Placement>,
    /// The runs found so far. Their nodes are in world coordinates.
    runs: Vec<(RunKey, Vec<NodeId>)>,
}

/// The shapes and named parts under `root`, each without the space that later shapes of other colours fill.
pub fn cut_apart(tree: &mut Tree, parts: &mut PartTable, root: NodeId) -> Vec<PartItem> {
    let mut finder = RunFinder { tree, colors: ColorSplitter::default(), parts: vec![], runs: vec![] };
    finder.gather(root, Matrix4::identity(), RunKey::default());
    let RunFinder { tree, parts: placements, runs, .. } = finder;

    // Subtract from each run the later runs of other colours, and group the results by part.
    let nodes: Vec<_> = runs.iter().map(|(_, nodes)| tree.group(nodes)).collect();
    let is_printed = |key: &RunKey| key.part.is_none_or(|part| placements[part].call.role().is_none());
    let mut by_part = FxHashMap::<_, Vec<_>>::default();
    for (position, (key, _)) in runs.iter().enumerate() {
        let covers = |later: &RunKey| later.color != key.color && is_printed(key) && is_printed(later);
        let covering = (position + 1..runs.len()).filter(|&later| covers(&runs[later].0));
        let operands: Vec<_> = [position].into_iter().chain(covering).map(|index| nodes[index]).collect();
        let left = tree.add(NodeKind::Operation(Operation::Difference), &operands, None);
        by_part.entry(key.part).or_default().push(PartItem::new(Payload::Shape(left, key.color.clone())));
    }
    // Make an instance of each named part. Going backwards, a part is complete before the one around it.
    let mut inner = FxHashMap::<_, Vec<_>>::default();
    let mut items_of = |part, inner: &mut FxHashMap<_, Vec<_>>| -> Vec<_> {
        let placed = inner.remove(&part).unwrap_or_default();
        by_part.remove(&part).into_iter().flatten().chain(placed.into_iter().rev()).collect()
    };
    for (position, Placement { call, outer }) in placements.iter().enumerate().rev() {
        let cut =
            PartBody { call: call.clone(), items: items_of(Some(position), &mut inner), is_named: true };
        let instance = PartItem::new(Payload::Instance(parts.insert_full(cut).0, vec![]));
        let is_detail = outer.is_some_and(|outer| !placements[outer].call.is_assembly());
        inner.entry(*outer).or_default().push(if is_detail { as_detail(parts, instance) } else { instance });
    }
    items_of(None, &mut inner)
}

impl RunFinder<'_> {
    /// Descends from `id` until it reaches subtrees that need not or cannot be taken apart, and adds those.
    fn gather(&mut self, id: NodeId, mut matrix: Matrix4<f64>, mut key: RunKey) {
        let (node, traits) = (&self.tree[id], self.tree.traits(id));
        let is_in_role = key.part.is_some_and(|part| self.parts[part].call.role().is_some());
        let has_parts = traits.has_names || traits.has_roles;
        let is_uniform = is_in_role || (key.color.is_some() || !traits.has_color) && !has_parts;
        match &node.kind {
            _ if traits.dimension.is_none() => return,
            _ if is_uniform => return self.add(id, matrix, key),
            NodeKind::Operation(operation) if *operation != Operation::Union => {
                return self.add(id, matrix, key);
            }
            NodeKind::Transform(inner) => matrix *= **inner,
            NodeKind::Color(color) => _ = key.color.get_or_insert_with(|| color.clone()),
            NodeKind::Part(call) => {
                let outer = key.part.replace(self.parts.len());
                self.parts.push(Placement { call: call.clone(), outer });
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
