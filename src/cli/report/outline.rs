//! The tree of a model, with repeats folded and definitions left closed.

use std::sync::Arc;

use indexmap::IndexMap;
use scadkit::objects::{DefinitionId, Object};

use super::{element_label, material_label};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Kind {
    Instance(DefinitionId),
    /// With what to call it.
    Group(String),
    Element(String),
    /// With its name and its material.
    Mesh(Option<String>, Option<String>),
    Region,
    Curve,
}

/// Objects that are alike, side by side.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Line {
    pub kind: Kind,
    pub count: u64,
    /// What each of them holds. For an instance, that is what it hosts.
    pub inside: Vec<Line>,
}

pub fn outline<'a>(objects: impl Iterator<Item = &'a Arc<Object>>) -> Vec<Line> {
    let mut counts = IndexMap::<_, u64>::new();
    for object in objects {
        let (kind, inside) = match &**object {
            Object::Instance(instance) => {
                (Kind::Instance(instance.definition), outline(instance.hosted.iter()))
            }
            Object::Collection(group) => (Kind::Group(group.name.clone()), outline(object.children())),
            Object::Element(element) => {
                let shown = if element.display.is_empty() {
                    object.children().collect()
                } else {
                    Vec::from_iter(element.display.iter().chain(&element.hosted))
                };
                (Kind::Element(element_label(element)), outline(shown.into_iter()))
            }
            Object::Mesh(mesh) => (
                Kind::Mesh(
                    mesh.base.name().map(Into::into),
                    mesh.base.material.as_deref().map(material_label),
                ),
                vec![],
            ),
            Object::Region(_) => (Kind::Region, vec![]),
            _ => (Kind::Curve, vec![]),
        };
        *counts.entry((kind, inside)).or_default() += 1;
    }
    counts.into_iter().map(|((kind, inside), count)| Line { kind, count, inside }).collect()
}
