//! Tells what in a file does not reach the model.

use rustc_hash::FxHashSet;

use super::scene::is_hidden;
use crate::ReadError;
use crate::formats::gltf::document::Document;
use crate::interface::notes::Losses;

const DRACO: &str = "KHR_draco_mesh_compression";

/// The extensions that are followed, apart from those of materials.
const FOLLOWED: [&str; 5] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
];

/// Whether an extension lies wholly within a material or a texture, so that it can be kept with that.
pub(super) fn is_kept_with_material(extension: &str) -> bool {
    extension != "KHR_materials_variants"
        && ["_materials_", "_texture_"].iter().any(|topic| extension.contains(topic))
}

fn is_read(extension: &str) -> bool {
    FOLLOWED.contains(&extension) || extension == DRACO || is_kept_with_material(extension)
}

/// Refuses a file whose geometry may depend on an extension that is not known.
pub(super) fn check_required_extensions(document: &Document) -> Result<(), ReadError> {
    let changes_only_looks = |name: &str| ["_materials_", "_lights_"].iter().any(|it| name.contains(it));
    match document.extensions_required.iter().find(|name| !is_read(name) && !changes_only_looks(name)) {
        Some(name) => Err(ReadError::Unsupported(format!("the file requires the glTF extension {name:?}"))),
        None => Ok(()),
    }
}

/// Adds what the file has besides the meshes of the nodes that are `shown`.
pub(super) fn list(document: &Document, shown: &[usize], losses: &mut Losses) {
    let meshes: FxHashSet<_> = shown.iter().filter_map(|&node| document.nodes[node].mesh).collect();
    let (has_hidden, has_scenes) = (document.nodes.iter().any(is_hidden), document.scenes.len() > 1);
    let has_unused = shown.len() < document.nodes.len() || meshes.len() < document.meshes.len();
    let unread = [
        ("animations", !document.animations.is_empty()),
        ("skins", !document.skins.is_empty()),
        ("cameras", !document.cameras.is_empty()),
        ("the other scenes", has_scenes),
        ("hidden nodes", has_hidden),
        ("nodes and meshes outside the scene", has_unused && !has_hidden && !has_scenes),
    ];
    unread.into_iter().filter(|&(_, is_present)| is_present).for_each(|(what, _)| losses.add(what));
    for extension in document.extensions_used.iter().filter(|name| !is_read(name)) {
        match extension.as_str() {
            "KHR_lights_punctual" => losses.add("lights"),
            "KHR_materials_variants" => losses.add("material variants"),
            other => losses.add_found(format_args!("the extension {other:?}")),
        }
    }
}

/// Why the nodes that are `shown` have given no geometry.
pub(super) fn why_empty(document: &Document, shown: &[usize]) -> String {
    if let Some(unknown) = document.extensions_used.iter().find(|name| !is_read(name))
        && !["_materials_", "_lights_"].iter().any(|topic| unknown.contains(topic))
    {
        return format!("it may be in the extension {unknown:?}, which is not read");
    }
    let cause = if shown.iter().any(|&node| document.nodes[node].mesh.is_some()) {
        "its meshes have no positions, or only triangles without area"
    } else if document.meshes.is_empty() && !document.animations.is_empty() {
        "the file has animations but no meshes, so it may belong to a model in another file"
    } else if document.meshes.is_empty() {
        "the file has no meshes; check that something was selected when it was exported"
    } else if document.nodes.iter().any(is_hidden) {
        "every node with a mesh is hidden by KHR_node_visibility"
    } else if document.scenes.len() > 1 {
        "its default scene has no meshes; set `scene` in the file to one that has"
    } else {
        "the file has meshes, but no node of its scene places one"
    };
    cause.to_owned()
}
