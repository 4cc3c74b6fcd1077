//! Expands the placements of a model into a tree, whose leaves share the stored meshes.

use std::ops::Range;

use scadkit_objects::Transform;

use super::inventory::{Contents, Entry, Inventory, Shape};
use super::labels::Labels;
use crate::{Limit, Limits, WriteError};

pub(super) struct Scene<'a> {
    /// In preorder, so the root is the first.
    pub nodes: Vec<Node<'a>>,
    /// In the order of the model.
    pub leaves: Vec<Leaf<'a>>,
}

/// The root, or a definition at one of its places.
pub(super) struct Node<'a> {
    pub contents: &'a Contents<'a>,
    /// Those of the instance.
    pub labels: Labels<'a>,
    /// The root is its own parent.
    pub parent: usize,
    pub depth: usize,
    pub local: Transform,
    pub world: Transform,
    /// Whether it, or a node around it, is turned or scaled.
    pub is_turned: bool,
    /// The outermost node, from this one up, whose contents belong to one object. A separate part
    /// does not belong to the object of those around it.
    pub whole: Option<usize>,
    /// The filament that it asks for or inherits.
    pub extruder: Option<u32>,
    /// The positions of all leaves below it.
    pub leaves: Range<usize>,
}

pub(super) struct Leaf<'a> {
    pub shape: &'a Shape<'a>,
    pub node: usize,
}

impl<'a> Scene<'a> {
    /// Works through a stack, since definitions can be nested deeper than recursion allows.
    pub fn new(inventory: &'a Inventory<'a>, limits: &Limits) -> Result<Self, WriteError> {
        let contents = &inventory.contents[inventory.root()];
        let root = Node {
            contents,
            labels: Labels::default(),
            parent: 0,
            depth: 0,
            local: Transform::identity(),
            world: Transform::identity(),
            is_turned: false,
            whole: None,
            extruder: None,
            leaves: 0..0,
        };
        let (mut nodes, mut leaves, mut triangles) = (vec![root], Vec::new(), 0);
        let mut open = vec![(0, contents.entries.iter())];
        while let Some(&mut (node, ref mut entries)) = open.last_mut() {
            match entries.next() {
                Some(Entry::Shape(shape)) => {
                    // The counts of a model leave out its volumes.
                    triangles += inventory.surfaces[shape.surface].triangles.len() as u64;
                    limits.check(Limit::Triangles, triangles)?;
                    leaves.push(Leaf { shape, node });
                }
                Some(Entry::Placement(placement)) => {
                    let (parent, contents) = (&nodes[node], &inventory.contents[placement.assembly]);
                    let (local, world) = (placement.transform, parent.world * placement.transform);
                    if !world.is_affine() {
                        return Err(super::transform_too_large());
                    }
                    let shift = Transform::translation(local.apply([0.0; 3]));
                    open.push((nodes.len(), contents.entries.iter()));
                    nodes.push(Node {
                        contents,
                        labels: Labels::of(placement.base),
                        parent: node,
                        depth: parent.depth + 1,
                        local,
                        world,
                        is_turned: parent.is_turned || local.to_rows() != shift.to_rows(),
                        whole: parent
                            .whole
                            .filter(|_| !contents.is_separate)
                            .or(contents.is_whole.then_some(nodes.len())),
                        extruder: contents.extruder.or(parent.extruder),
                        leaves: leaves.len()..leaves.len(),
                    });
                }
                None => {
                    nodes[node].leaves.end = leaves.len();
                    open.pop();
                }
            }
        }
        Ok(Self { nodes, leaves })
    }

    /// The node that holds a leaf.
    pub fn holder(&self, leaf: usize) -> &Node<'a> {
        &self.nodes[self.leaves[leaf].node]
    }

    /// A node, and those around it up to the root.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| (node > 0).then(|| self.nodes[node].parent))
    }

    /// The innermost node that holds two leaves, and is not inside a named part.
    pub fn around(&self, first: usize, last: usize) -> usize {
        let holds_last = |&node: &usize| self.nodes[node].leaves.contains(&last);
        let node = self.ancestors(self.leaves[first].node).find(holds_last).unwrap_or(0);
        self.nodes[node].whole.unwrap_or(node)
    }
}
