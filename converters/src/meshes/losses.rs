//! The one note on what a conversion leaves out.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use scadkit_objects::{Color, Model, Object};

use crate::Note;

/// Something in a model that not every format can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Feature {
    Instances,
    Parts,
    Elements,
    Parameters,
    Colors,
    Finishes,
    Normals,
    TextureCoordinates,
    Curves,
    Points,
}

impl Feature {
    fn description(self) -> &'static str {
        match self {
            Self::Instances => "instances (they are expanded)",
            Self::Parts => "separate parts",
            Self::Elements => "element types and properties",
            Self::Parameters => "parameters",
            Self::Colors => "colours",
            Self::Finishes => "metalness, roughness and glow",
            Self::Normals => "vertex normals",
            Self::TextureCoordinates => "texture coordinates",
            Self::Curves => "curves",
            Self::Points => "points",
        }
    }
}

/// What was left out, each thing once.
#[derive(Debug, Default)]
pub(crate) struct Losses(IndexSet<String>);

impl Losses {
    /// What `model` loses in a format that has only the features `kept`.
    pub fn of(model: &Model, kept: &[Feature]) -> Self {
        let lost = features(model).into_iter().filter(|feature| !kept.contains(feature));
        Self(lost.map(|feature| feature.description().to_owned()).collect())
    }

    pub fn add(&mut self, what: &str) {
        // A damaged file can have any number of unknown things, and the note is for reading.
        const MOST: usize = 16;
        if self.0.len() < MOST && !self.0.contains(what) {
            self.0.insert(what.to_owned());
        }
    }

    /// The notes of a writer.
    pub fn not_kept_by(self, format: &str) -> Vec<Note> {
        self.notes(&format!("{format} does not keep"))
    }

    /// The notes of a reader.
    pub fn not_read_from(self, format: &str) -> Vec<Note> {
        self.notes(&format!("not read from the {format} file"))
    }

    fn notes(self, lead: &str) -> Vec<Note> {
        let lost = Vec::from_iter(self.0);
        Vec::from_iter((!lost.is_empty()).then(|| Note::new(format!("{lead}: {}", lost.join(", ")))))
    }
}

/// Looks into each definition once, however often it is placed.
fn features(model: &Model) -> BTreeSet<Feature> {
    let mut features = BTreeSet::new();
    let mut mark = |feature, is_present: bool| features.extend(is_present.then_some(feature));
    let (counts, units) = (model.counts(), model.units());
    mark(Feature::Instances, counts.instances > 0);
    mark(Feature::Parts, counts.meshes > 1);
    mark(Feature::Curves, counts.curves > 0);
    mark(Feature::Points, counts.point_sets > 0);
    mark(Feature::Parameters, model.definitions_in_order().any(|(_, used)| !used.parameters.is_empty()));

    let definitions = model.definitions_in_order().map(|(id, _)| model.resolve_definition(id, units));
    for mut walk in definitions.chain([model.resolve(units)]) {
        while let Some(placed) = walk.next() {
            if let Some(material) = placed.material {
                let glows = material.emissive != Color::rgb(0, 0, 0);
                mark(Feature::Colors, true);
                mark(Feature::Finishes, glows || material.metalness != 0.0 || material.roughness != 1.0);
            }
            match placed.object {
                Object::Instance(_) => walk.skip_contents(),
                Object::Element(_) => mark(Feature::Elements, true),
                Object::Mesh(mesh) => {
                    mark(Feature::Colors, !mesh.colors().is_empty());
                    mark(Feature::Normals, !mesh.normals().is_empty());
                    mark(Feature::TextureCoordinates, !mesh.texture_coordinates().is_empty());
                }
                _ => {}
            }
        }
    }
    features
}
