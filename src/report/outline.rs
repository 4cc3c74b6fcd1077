//! Builds the outline of a model: its tree of objects, with equal siblings folded into one node.
//!
//! The outline does not enter definitions. Four instances of `leg` give one node with a count of 4, and
//! the definition `leg` has an outline of its own.

use std::sync::Arc;

use indexmap::IndexMap;
use scadkit_objects::geometry::Solid;
use scadkit_objects::{DefinitionId, Object};

use super::label::ElementLabel;

/// One or more sibling objects that look alike in an outline. [`inspect`](super::inspect()) has an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OutlineNode {
    /// What the objects are.
    pub item: OutlineItem,
    /// How many of them there are.
    pub count: u64,
    /// The children of each object. For an instance, these are the elements that it hosts.
    pub children: Vec<OutlineNode>,
}

/// The object that an [`OutlineNode`] stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutlineItem {
    /// An instance of this definition.
    Instance(DefinitionId),
    /// A collection with this name, which may be empty.
    Group(String),
    /// An element, such as a wall.
    Element(ElementLabel),
    /// A mesh.
    #[non_exhaustive]
    Mesh {
        /// The name of the mesh.
        name: Option<String>,
        /// The name of the mesh's own material, or its colour if the material has no name.
        material: Option<String>,
    },
    /// A flat shape.
    Region,
    /// A curve.
    Curve,
}

pub fn outline<'a>(objects: impl Iterator<Item = &'a Arc<Object>>) -> Vec<OutlineNode> {
    let mut counts = IndexMap::<_, u64>::new();
    // An exact solid is listed as the mesh that shows it.
    let shown = |object: &'a Arc<Object>| match Solid::is_stored_in(object) {
        true => object.children().collect(),
        false => vec![object],
    };
    for object in objects.flat_map(shown) {
        let (item, children) = match &**object {
            Object::Instance(instance) => {
                (OutlineItem::Instance(instance.definition), outline(instance.hosted.iter()))
            }
            Object::Collection(group) => (OutlineItem::Group(group.name.clone()), outline(object.children())),
            Object::Element(element) => {
                let shown = if element.display.is_empty() {
                    object.children().collect()
                } else {
                    Vec::from_iter(element.display.iter().chain(&element.hosted))
                };
                (OutlineItem::Element(ElementLabel::of(element)), outline(shown.into_iter()))
            }
            Object::Mesh(mesh) => {
                let name = mesh.base.name().map(Into::into);
                let material = mesh.base.material.as_deref().map(|it| it.label());
                (OutlineItem::Mesh { name, material }, vec![])
            }
            Object::Region(_) => (OutlineItem::Region, vec![]),
            _ => (OutlineItem::Curve, vec![]),
        };
        *counts.entry((item, children)).or_default() += 1;
    }
    counts.into_iter().map(|((item, children), count)| OutlineNode { item, count, children }).collect()
}
