//! Finds the parts in an object tree: which calls become definitions, and where they are placed.
//!
//! The union of everything in the result is the solid that OpenSCAD renders.

mod assemble;
mod collect;
mod depth;
mod layers;
mod refit;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use nalgebra::Matrix4;

pub use assemble::{Root, assemble, value_of};
pub use refit::refit;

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

#[derive(Clone, PartialEq, Hash)]
enum Content {
    /// Geometry of one colour, with no structure left in it.
    Shape(NodeId, Option<Color>),
    /// An instance, and those that it hosts, which are placed relative to it.
    Instance(PartId, Vec<Item>),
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
        self.content.hash(state);
    }
}
