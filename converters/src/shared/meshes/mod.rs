//! What the mesh formats have in common.

mod features;
mod flaws;
mod lines;
mod names;
pub(crate) mod normals;
mod patches;
pub(crate) mod plan;
mod points;
mod scalar;
mod seams;
mod weld;
mod world;

use std::io::{self, Write};

pub(crate) use features::{Feature, GLTF_MEMBER, features};
pub(crate) use flaws::Flaws;
pub(crate) use lines::{Line, Lines};
pub(crate) use names::{UniqueNames, file_name, single_word, title};
pub(crate) use patches::{Look, Patches, Vertices};
pub(crate) use points::{require_faces, world_clouds};
use scadkit_objects::{Collection, Color, Definitions, Mesh, Model, Object, RenderMaterial};
pub(crate) use scalar::Scalar;
pub(crate) use seams::Seamless;
pub(crate) use weld::{Welder, distinct_corners};
pub(crate) use world::{BakedMesh, WorldMeshes};

use crate::{Input, ReadError, ReadOptions};

/// The model of a file that has neither instances nor units.
pub(crate) fn model_of(
    objects: Vec<impl Into<Object>>,
    input: Input<'_>,
    options: &ReadOptions,
) -> Result<Model, ReadError> {
    let mut root = Collection::new(input.name, objects.into_iter().map(|it| it.into().into()).collect());
    root.base.units = Some(options.units.unwrap_or_default());
    Ok(Model::new(root, Definitions::new())?)
}

/// Whether the meshes are solids. A file that ends early has then lost no part of their surface.
pub(crate) fn are_closed(meshes: &[Mesh]) -> bool {
    !meshes.is_empty() && meshes.iter().all(Mesh::is_closed)
}

/// The colour of a material, with its opacity as alpha.
pub(crate) fn color_of(material: &RenderMaterial) -> Color {
    Color { alpha: (material.opacity * 255.0).round() as u8, ..material.diffuse }
}

/// The material that [`color_of`] gives `color` for. Without a name, it is called after its colour.
pub(crate) fn material_of(name: Option<&str>, color: Color) -> RenderMaterial {
    let diffuse = Color { alpha: u8::MAX, ..color };
    let mut material = RenderMaterial::new(name.map_or_else(|| diffuse.to_string(), String::from), color);
    material.diffuse = diffuse;
    material
}

/// Red, green, blue and alpha, between 0 and 1.
pub(crate) fn fractions(Color { red, green, blue, alpha }: Color) -> [f64; 4] {
    [red, green, blue, alpha].map(|channel| f64::from(channel) / 255.0)
}

/// Writes the shortest text that reads back as the same number.
pub(crate) fn write_number(out: &mut impl Write, number: f64) -> io::Result<()> {
    // Adding zero turns -0.0 into 0.0.
    out.write_all(zmij::Buffer::new().format(number + 0.0).trim_end_matches(".0").as_bytes())
}

/// Writes numbers with a space between them.
pub(crate) fn write_numbers(out: &mut impl Write, numbers: &[f64]) -> io::Result<()> {
    let Some((&first, others)) = numbers.split_first() else { return Ok(()) };
    write_number(out, first)?;
    others.iter().try_for_each(|&number| out.write_all(b" ").and_then(|()| write_number(out, number)))
}

/// Writes `prefix` and an index, without the cost of `write!`.
pub(crate) fn write_index(out: &mut impl Write, prefix: &str, index: impl itoa::Integer) -> io::Result<()> {
    out.write_all(prefix.as_bytes())?;
    out.write_all(itoa::Buffer::new().format(index).as_bytes())
}
