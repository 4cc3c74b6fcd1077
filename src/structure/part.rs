//! Defines the intermediate form between a script's object tree and its model: a table of parts, each of
//! which is a list of placed items.
//!
//! An item is a shape, an instance of another part, or an element such as a `Wall`. Shapes are still nodes of
//! the tree here, and get their meshes later. In `module table() { cube(9); leg(); }`, the part `table` has
//! two items: the cube, and an instance of the part `leg`.
//!
//! This file imports `tree`, and no other file of this folder.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use nalgebra::Matrix4;
use rustc_hash::FxBuildHasher;
use scadkit_objects::Element;

use crate::tree::{Call, Color, NodeId, Tree, hash_numbers};

/// The position of a part in the [`PartTable`]. A part comes after all parts that it places.
pub type PartIndex = usize;

/// All parts of a script. Equal parts share one entry, and so become one definition.
pub type PartTable = IndexSet<PartBody, FxBuildHasher>;

/// A call and the items that belong to it. It becomes a definition of the model.
#[derive(PartialEq, Hash)]
pub struct PartBody {
    pub call: Arc<Call>,
    pub items: Vec<PartItem>,
    /// Whether `part()` made this part. A named part holds only shapes, items and other named parts,
    /// and is never fused with others.
    pub is_named: bool,
}

impl Eq for PartBody {}

/// A shape, an instance or an element, with its transform relative to the part or host that lists it.
#[derive(Clone, PartialEq)]
pub struct PartItem {
    pub matrix: Matrix4<f64>,
    /// Whether the `#` modifier marks this item.
    pub highlighted: bool,
    pub content: Payload,
}

/// The thing that a [`PartItem`] places.
#[derive(Clone, PartialEq)]
pub enum Payload {
    /// A subtree that becomes geometry of one colour. Calls inside it make no instances.
    Shape(NodeId, Option<Color>),
    /// An instance of a part, and the items that it hosts, which are placed relative to the instance.
    Instance(PartIndex, Vec<PartItem>),
    /// An element, with the shapes that display it and the instances and elements that it hosts.
    Element(Arc<Element>, Vec<PartItem>),
    /// A part that is not drawn, but whose items count in the bill of materials.
    Undrawn(PartIndex),
}

impl PartItem {
    pub fn new(content: Payload) -> PartItem {
        PartItem { matrix: Matrix4::identity(), highlighted: false, content }
    }

    /// Returns this item as it lies outside its parent, which has the transform `matrix`.
    pub fn lifted(&self, matrix: &Matrix4<f64>, highlighted: bool) -> PartItem {
        PartItem {
            matrix: matrix * self.matrix,
            highlighted: highlighted || self.highlighted,
            content: self.content.clone(),
        }
    }
}

impl Hash for PartItem {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash_numbers(self.matrix.as_slice(), state);
        match &self.content {
            Payload::Shape(node, color) => (node, color).hash(state),
            Payload::Instance(part, hosted) => (part, hosted).hash(state),
            Payload::Element(_, items) => items.hash(state),
            Payload::Undrawn(part) => part.hash(state),
        }
    }
}

/// The colour of a shape, and whether `#` marks it. Only shapes of equal appearance are fused.
pub type Appearance = (Option<Color>, bool);

/// Adds a group node to the tree for each appearance among the shapes of `items`, and returns those nodes.
/// Instances and elements are ignored.
pub fn group_shapes(tree: &mut Tree, items: &[PartItem]) -> Vec<(Appearance, NodeId)> {
    let mut by_appearance = IndexMap::<_, Vec<_>>::new();
    for item in items {
        if let Payload::Shape(node, color) = &item.content {
            by_appearance
                .entry((color.clone(), item.highlighted))
                .or_default()
                .push(tree.transformed(item.matrix, *node));
        }
    }
    by_appearance.into_iter().map(|(appearance, nodes)| (appearance, tree.group(&nodes))).collect()
}

/// The shapes of each appearance as one list, and each other item as a list of its own, in the order of their
/// first items.
pub fn in_order_of_use(items: &[PartItem]) -> Vec<Vec<PartItem>> {
    let (mut lists, mut position_of) = (Vec::<Vec<_>>::new(), IndexMap::new());
    for item in items {
        let position = match &item.content {
            Payload::Shape(_, color) => *position_of.entry((color, item.highlighted)).or_insert(lists.len()),
            _ => lists.len(),
        };
        lists.resize(lists.len().max(position + 1), vec![]);
        lists[position].push(item.clone());
    }
    lists
}
