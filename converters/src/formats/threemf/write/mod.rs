//! Writes a 3MF package that slicers print as it was modelled.
//!
//! | step | files | job |
//! |---|---|---|
//! | 1 | `inventory`, `surface` | list the stored meshes with their shells, and the properties of parts |
//! | 2 | `scene` | expand the placements, but not the meshes |
//! | 3 | `grouping`, `contact`, `box_tree` | decide which shells form one object |
//! | 4 | `filaments` | give each part its filament |
//! | 5 | `layout`, `resources` | make objects and build items for the chosen slicer |
//! | 6 | `document`, `mesh`, `palette`, `labels` | write the model part |
//! | 7 | `config`, `thumbnail`, `package` | write the other parts, and the ZIP file |

mod box_tree;
mod config;
mod contact;
mod document;
mod filaments;
mod grouping;
mod inventory;
mod labels;
mod layout;
mod mesh;
mod package;
mod palette;
mod resources;
mod scene;
mod surface;
mod thumbnail;

use rustc_hash::FxHashSet;
use scadkit_objects::Model;

use self::filaments::Filaments;
use self::grouping::Group;
use self::inventory::Inventory;
use self::package::{MODEL_PART, Package};
use self::resources::Resources;
use self::scene::Scene;
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::{Feature, require_faces};
use crate::{Limit, Note, Sink, Slicer, WriteError, WriteOptions};

const XML_DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// With fewer triangles than this, the model part stays under 4 GB.
const TRIANGLES_WITHOUT_ZIP64: usize = 10_000_000;
/// A model that places more meshes and instances than this is too large for a slicer, and is not expanded.
const MOST_PLACED: u64 = 250_000;

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    require_faces(model, "3MF")?;
    let (inventory, slicer) = (Inventory::new(model, options)?, options.slicer);
    let mut losses = Losses::of(
        model,
        &[Feature::Instances, Feature::Parts, Feature::Colors, Feature::Parameters, Feature::SlicerVolumes],
    );
    if inventory.loses_parameters {
        losses.add("parameters");
    }
    let mut notes = losses.not_kept_by("3MF");

    let (counts, expansion) = (model.counts(), model.check_expansion(options.limits.triangles));
    let is_moderate = expansion.is_ok() && counts.meshes.saturating_add(counts.instances) <= MOST_PLACED;
    let has_settings = is_moderate || slicer != Slicer::Any;
    let (resources, filaments) = if has_settings {
        expansion?;
        let scene = Scene::new(&inventory, &options.limits)?;
        let filaments = Filaments::new(model, &scene, &inventory);
        notes.extend(filaments.notes(slicer));
        let groups = grouping::group(&scene, &inventory, &mut notes);
        if slicer == Slicer::Any {
            notes.extend(advice_for_prusa(&scene, &groups));
        }
        let resources = layout::lay_out(&inventory, &scene, &groups, &filaments, slicer);
        notes.extend(lost_labels(&scene, &resources, slicer));
        (resources, filaments)
    } else {
        notes.push(Note::new(
            "the model places too much for a slicer, so it has no filaments, volumes or thumbnail, and what \
             touches is not joined into objects",
        ));
        (Resources::nested(&inventory), Filaments::default())
    };
    let thumbnail = is_moderate.then(|| thumbnail::draw(model, options)).flatten();
    let triangles =
        resources.stored_parts().map(|part| part.triangle_count(&inventory.surfaces)).sum::<usize>();
    options.limits.check(Limit::Triangles, triangles as u64)?;

    write_buffered(sink, |out| {
        let mut package = Package::new(out, thumbnail.as_deref())?;
        package.add(MODEL_PART, triangles + resources.objects.len() >= TRIANGLES_WITHOUT_ZIP64, |out| {
            document::write(out, model, &inventory, &resources, &filaments, options)
        })?;
        if has_settings {
            package.add(config::path(slicer), false, |out| {
                config::write(out, &resources, &inventory.surfaces, slicer)
            })?;
        }
        Ok::<_, WriteError>(package.finish()?)
    })?;
    Ok(notes)
}

/// Says what PrusaSlicer would make of the standard layout, unless that is right.
fn advice_for_prusa(scene: &Scene<'_>, groups: &[Group]) -> Option<Note> {
    let mut leaves = groups.iter().flat_map(|group| group.members.keys());
    let fault = if leaves.any(|&leaf| scene.leaves[leaf].shape.role.is_some()) {
        "refuses the file for its negative parts, modifiers or support volumes"
    } else if groups.iter().any(|group| group.members.len() > 1) {
        "takes the parts of an object apart"
    } else {
        return None;
    };
    Some(Note::new(format!("for PrusaSlicer, add --slicer prusa, or it {fault}")))
}

/// Tells of the labels of components that the layout has merged.
fn lost_labels<'a>(scene: &Scene<'a>, resources: &Resources<'a>, slicer: Slicer) -> Vec<Note> {
    let written = FxHashSet::from_iter(resources.labels());
    let of_nodes = scene.nodes.iter().flat_map(|node| [node.labels, node.contents.labels]);
    let all = of_nodes.chain(scene.leaves.iter().map(|leaf| leaf.shape.labels));
    let lost: Losses = all.filter(|it| !written.contains(it)).flat_map(|it| it.kinds()).collect();
    lost.notes(match slicer {
        Slicer::Prusa => "--slicer prusa merges the components of an object, and leaves out what only the default layout keeps of them",
        _ => "some components are merged into their objects, and lose",
    })
}

fn transform_too_large() -> WriteError {
    WriteError::Unrepresentable("a transform is too large to write".to_owned())
}
