//! What a model has that not every format can hold.

use std::collections::BTreeSet;

use scadkit_objects::geometry::Solid;
use scadkit_objects::printing::SlicerVolume;
use scadkit_objects::{Base, Color, Model, Object, Value, Walk};

use super::points::are_points;
use crate::interface::notes::Losses;

/// The member in which an object keeps what only glTF has a place for. The objects in it are images.
pub(crate) const GLTF_MEMBER: &str = "@gltf";

/// Something in a model that not every format can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Feature {
    Instances,
    InstanceNames,
    Parts,
    Elements,
    Parameters,
    Colors,
    Finishes,
    Normals,
    TextureCoordinates,
    Textures,
    MaterialExtensions,
    Extras,
    Curves,
    Points,
    SlicerVolumes,
}

impl Feature {
    pub fn description(self) -> &'static str {
        match self {
            Self::Instances => "instances (they are expanded)",
            Self::InstanceNames => "the names of instances",
            Self::Parts => "separate parts",
            Self::Elements => "element types and properties",
            Self::Parameters => "parameters",
            Self::Colors => "colours",
            Self::Finishes => "metalness, roughness and glow",
            Self::Normals => "vertex normals",
            Self::TextureCoordinates => "texture coordinates",
            Self::Textures => "textures",
            Self::MaterialExtensions => "the material extensions of glTF",
            Self::Extras => "the extras of glTF",
            Self::Curves => "curves",
            Self::Points => "points",
            Self::SlicerVolumes => "the volumes that steer a slicer",
        }
    }
}

impl Losses {
    /// What `model` loses in a format that has only the features `kept`.
    pub fn of(model: &Model, kept: &[Feature]) -> Self {
        features(model)
            .into_iter()
            .filter(|feature| !kept.contains(feature))
            .map(Feature::description)
            .collect()
    }
}

/// Looks into each definition once, however often it is placed.
pub(crate) fn features(model: &Model) -> BTreeSet<Feature> {
    let mut features = BTreeSet::new();
    let mut mark = |feature, is_present: bool| features.extend(is_present.then_some(feature));
    let (counts, units) = (model.counts(), model.units());
    mark(Feature::Instances, counts.instances > 0);
    mark(Feature::Parts, counts.meshes > 1);
    mark(Feature::Points, counts.point_sets > 0);
    mark(Feature::Parameters, model.definitions_in_order().any(|(_, used)| !used.parameters.is_empty()));
    model.definitions_in_order().for_each(|(_, used)| mark_kept(&used.base, &mut mark));

    let definitions = model.definitions_in_order().map(|(id, _)| model.resolve_definition(id, units));
    for mut walk in definitions.chain([model.resolve(units)]).map(Walk::shallow) {
        while let Some(placed) = walk.next() {
            mark_kept(placed.object.base(), &mut mark);
            if let Some(material) = placed.material {
                mark_kept(&material.base, &mut mark);
                let glows = material.emissive != Color::rgb(0, 0, 0);
                mark(Feature::Colors, true);
                mark(Feature::Finishes, glows || material.metalness != 0.0 || material.roughness != 1.0);
            }
            match placed.object {
                Object::Instance(instance) => mark(Feature::InstanceNames, instance.base.name().is_some()),
                Object::Polyline(_) => mark(Feature::Curves, true),
                Object::Region(region) => {
                    // Its curves are only its edges.
                    walk.skip_contents();
                    mark(Feature::Colors, region.display.iter().any(|mesh| mesh.base().material.is_some()));
                }
                Object::Element(_) if counts.point_sets > 0 && are_points(&placed) => {}
                Object::Element(_) => mark(Feature::Elements, !Solid::is_stored_in(placed.object)),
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

/// Marks the features that `base` keeps for one format: its slicer volumes, and its [`GLTF_MEMBER`].
fn mark_kept(base: &Base, mark: &mut impl FnMut(Feature, bool)) {
    let volumes = SlicerVolume::all_in(base).unwrap_or_default();
    mark(Feature::SlicerVolumes, volumes.iter().any(|volume| !volume.is_subtracted));

    let mut pending = Vec::from_iter(base.members.get(GLTF_MEMBER));
    while let Some(value) = pending.pop() {
        match value {
            Value::List(items) => pending.extend(items),
            Value::Map(members) => {
                for (name, value) in members.iter() {
                    match name {
                        "texture" => mark(Feature::Textures, true),
                        _ if name == "extras" || name.ends_with("Extras") => mark(Feature::Extras, true),
                        _ => {
                            mark(Feature::MaterialExtensions, name.contains("_materials_"));
                            pending.push(value);
                        }
                    }
                }
            }
            _ => {}
        }
    }
}
