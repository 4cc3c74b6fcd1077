//! P

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use nalgebra::Matrix4;
use rustc_hash::FxBuildHasher;
use scadkit_objects::Element;

use crate::tree::{Call, Color, NodeId, Tree, hash_numbers};

/// A part's place in the list of parts. A part comes after those that it holds.
pub type PartIndex = usize;

pub type PartTable = IndexSet<PartBody, FxBuildHasher>;

/// What becomes a definition.
#[derive(PartialEq, Hash)]
pub struct PartBody {
    pub call: Arc<Call>,
    pub items: Vec<PartItem>,
    /// Whether `part()` has made it. It then holds only shapes, and is never fused with others.
    pub is_named: bool,
}

impl Eq for PartBody {}

/// Something in its place.
#[derive(Clone, PartialEq)]
pub struct PartItem {
    pub matrix: Matrix4<f64>,
    /// Whether `#` marks it.
    pub highlighted: bool,
    pub content: Payload,
}

#[derive(Clone, PartialEq)]
pub enum Payload {
    /// Geometry of one colour, with no structure left in it.
    Shape(NodeId, Option<Color>),
    /// An instance, and those that it hosts, which are placed relative to it.
    Instance(PartIndex, Vec<PartItem>),
    /// An element, with the shapes that show it and the instances and elements that it hosts.
    Element(Arc<Element>, Vec<PartItem>),
}

impl PartItem {
    pub fn new(content: Payload) -> PartItem {
        PartItem { matrix: Matrix4::identity(), highlighted: false, content }
    }

    /// This item, where it stands inside something that is placed by `matrix`.
    pub fn inside(&self, matrix: &Matrix4<f64>, highlighted: bool) -> PartItem {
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
        }
    }
}

/// A colour, and whether `#` marks the shape.
pub type Appearance = (Option<Color>, bool);

/// The union of the shapes among `items`, for each appearance.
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
