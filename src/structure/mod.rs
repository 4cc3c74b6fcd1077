//! Finds the parts in an object tree: which calls become definitions, and where they are placed.
//!
//! The union of everything in the result is the solid that OpenSCAD renders.

mod assemble;
mod collect;
mod depth;
mod disjoint;
mod layers;
mod refit;
mod split;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use nalgebra::Matrix4;
use rustc_hash::FxHashSet;
use scadkit_objects::{Definition, Definitions, Element, Model, ModelError, Object};

pub use assemble::{Root, assemble};
pub use refit::refit;
pub use split::split;

use crate::tree::{Call, Color, NodeId, hash_numbers};

/// How much of its structure a model keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// All definitions and instances.
    #[default]
    Kept,
    /// So many levels of instances. What is deeper is fused, to one mesh for each colour.
    Depth(usize),
    /// A mesh for each named part and colour. Where colours overlap, the later one takes the place.
    Disjoint,
    /// One solid.
    Fused,
    /// Every mesh at each of its places, with its transform baked in. Nothing is fused.
    Flat,
}

/// A part's place in the list of parts. A part comes after those that it holds.
type PartId = usize;

/// What becomes a definition.
#[derive(PartialEq, Hash)]
struct Part {
    call: Arc<Call>,
    items: Vec<Item>,
    /// Whether `part()` has made it. It then holds only shapes, and is never fused with others.
    is_named: bool,
}

impl Eq for Part {}

/// Something in its place.
#[derive(Clone, PartialEq)]
struct Item {
    matrix: Matrix4<f64>,
    /// Whether `#` marks it.
    highlighted: bool,
    content: Content,
}

#[derive(Clone, PartialEq)]
enum Content {
    /// Geometry of one colour, with no structure left in it.
    Shape(NodeId, Option<Color>),
    /// An instance, and those that it hosts, which are placed relative to it.
    Instance(PartId, Vec<Item>),
    /// An element, with the shapes that show it and the instances and elements that it hosts.
    Element(Arc<Element>, Vec<Item>),
}

impl Item {
    fn new(content: Content) -> Item {
        Item { matrix: Matrix4::identity(), highlighted: false, content }
    }

    /// This item, where it stands inside something that is placed by `matrix`.
    fn inside(&self, matrix: &Matrix4<f64>, highlighted: bool) -> Item {
        Item {
            matrix: matrix * self.matrix,
            highlighted: highlighted || self.highlighted,
            content: self.content.clone(),
        }
    }
}

impl Hash for Item {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash_numbers(self.matrix.as_slice(), state);
        match &self.content {
            Content::Shape(node, color) => (node, color).hash(state),
            Content::Instance(part, hosted) => (part, hosted).hash(state),
            Content::Element(_, items) => items.hash(state),
        }
    }
}

/// A model in which the definitions that `root` does not lead to are blank, so that no file gets them.
/// They cannot be removed, because instances name definitions by position.
fn without_unused(root: impl Into<Arc<Object>>, definitions: Definitions) -> Result<Model, ModelError> {
    let model = Model::new(root, definitions)?;
    let used: FxHashSet<_> = model.definitions_in_order().map(|(id, _)| id).collect();
    let unused: Vec<_> =
        model.definitions().iter().map(|(id, _)| id).filter(|id| !used.contains(id)).collect();
    let (root, mut definitions) = model.into_parts();
    unused.into_iter().for_each(|id| definitions[id] = Definition::default());
    Model::new(root, definitions)
}
