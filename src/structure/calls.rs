//! Takes calls out of the tree, where they would change the order of the shapes that a slicer gets.
//!
//! ```text
//! module framed() { children(); color("black") frame(); }
//! framed() color("white") plate();
//! ```
//!
//! `collect` lists what a call owns before the children that it was given, so `plate` would win over `frame`.
//!
//! This file imports `tree` and, from this folder, `colors`.

use rustc_hash::FxHashMap;

use super::colors::ColorSplitter;
use crate::tree::{NodeId, NodeKind, Tree};

/// Returns `root` without the calls that draw their children before shapes of their own in another colour.
pub fn in_script_order(tree: &mut Tree, root: NodeId) -> NodeId {
    Sorter { tree, colors: ColorSplitter::default(), known: FxHashMap::default() }.sort(root).0
}

/// The same shapes and colours under nothing but groups, transforms, operations and the nodes that `keeps` accepts.
pub fn inlined(tree: &mut Tree, id: NodeId, keeps: fn(&NodeKind) -> bool) -> NodeId {
    inline(tree, id, keeps, &mut FxHashMap::default())
}

fn inline(
    tree: &mut Tree,
    id: NodeId,
    keeps: fn(&NodeKind) -> bool,
    known: &mut FxHashMap<NodeId, NodeId>,
) -> NodeId {
    let traits = tree.traits(id);
    if !traits.has_structure && traits.first_owner == 0 || traits.dimension.is_none() {
        return id;
    }
    if let Some(&known) = known.get(&id) {
        return known;
    }
    let children: Vec<_> =
        tree[id].children.clone().iter().map(|&it| inline(tree, it, keeps, known)).collect();
    let is_kept =
        matches!(tree[id].kind, NodeKind::Transform(_) | NodeKind::Color(_) | NodeKind::Operation(_))
            || keeps(&tree[id].kind);
    let plain = if is_kept { tree.with_children(id, &children) } else { tree.group(&children) };
    *known.entry(id).or_insert(plain)
}

/// The owner distances of the shapes of a subtree, as `collect` counts them.
#[derive(Clone, Copy)]
struct Owners {
    least: u32,
    most: u32,
    /// Whether no shape is owned further out than a later one.
    are_sorted: bool,
}

impl Owners {
    fn one(distance: u32) -> Owners {
        Owners { least: distance, most: distance, are_sorted: true }
    }

    fn then(self, next: Owners) -> Owners {
        let are_sorted = self.are_sorted && next.are_sorted && self.most <= next.least;
        Owners { least: self.least.min(next.least), most: self.most.max(next.most), are_sorted }
    }

    fn moved(self, by: i32) -> Owners {
        let [least, most] = [self.least, self.most].map(|it| it.saturating_add_signed(by));
        Owners { least, most, are_sorted: self.are_sorted || least == most }
    }
}

struct Sorter<'t> {
    tree: &'t mut Tree,
    colors: ColorSplitter,
    known: FxHashMap<NodeId, (NodeId, Option<Owners>)>,
}

impl Sorter<'_> {
    fn sort(&mut self, id: NodeId) -> (NodeId, Option<Owners>) {
        let traits = *self.tree.traits(id);
        if !traits.has_structure || traits.dimension.is_none() {
            return (id, traits.dimension.map(|_| Owners::one(traits.first_owner)));
        }
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let (children, owners): (Vec<_>, Vec<_>) =
            self.tree[id].children.clone().iter().map(|&it| self.sort(it)).unzip();
        let owners = owners.into_iter().flatten().reduce(Owners::then);
        let node = self.tree.with_children(id, &children);
        let is_reordered =
            matches!(self.tree[id].kind, NodeKind::Call(_)) && owners.is_some_and(|it| !it.are_sorted);
        let sorted = if is_reordered && (traits.has_names || self.colors.of(self.tree, id).len() > 1) {
            let keeps = |kind: &NodeKind| !matches!(kind, NodeKind::Call(_) | NodeKind::Children);
            (inlined(self.tree, node, keeps), Some(Owners::one(0)))
        } else {
            match self.tree[id].kind {
                NodeKind::Call(_) => (node, owners.map(|it| it.moved(-1))),
                NodeKind::Children => (node, owners.map(|it| it.moved(1))),
                NodeKind::Part(_) | NodeKind::Element(_) => (node, Some(Owners::one(0))),
                _ => (node, owners),
            }
        };
        *self.known.entry(id).or_insert(sorted)
    }
}
