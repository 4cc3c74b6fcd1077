//! Writes the XML of the model part.

use std::io::Write;

use scadkit_objects::{Model, Transform};

use super::XML_DECLARATION;
use super::filaments::Filaments;
use super::inventory::Inventory;
use super::labels::LabelWriter;
use super::mesh::MeshWriter;
use super::palette::{Palette, Property};
use super::resources::{Body, Object, Reference, Resources};
use crate::formats::threemf::{CORE_NAMESPACE, MATERIAL_NAMESPACE, MATRIX_ORDER};
use crate::shared::meshes::write_numbers;
use crate::shared::xml::Escaped;
use crate::{Slicer, WriteError, WriteOptions};

const PRUSA_NAMESPACE: &str = "http://schemas.slic3r.org/3mf/2017/06";

/// The id of the object at a position in [`Resources::objects`].
pub(super) fn object_id(position: usize) -> usize {
    position + 1
}

pub(super) fn write<'a>(
    out: &mut impl Write,
    model: &'a Model,
    inventory: &Inventory<'a>,
    resources: &Resources<'a>,
    filaments: &Filaments,
    options: &WriteOptions,
) -> Result<(), WriteError> {
    let Resources { objects, items } = resources;
    let (slicer, settings) = (options.slicer, &options.three_mf);
    let mut labels = LabelWriter::new(model, resources.labels());

    writeln!(out, "{XML_DECLARATION}")?;
    let unit = settings.unit.map_or(inventory.unit_name, |unit| unit.0);
    write!(out, r#"<model unit="{unit}" xmlns="{CORE_NAMESPACE}" xmlns:m="{MATERIAL_NAMESPACE}""#)?;
    labels.namespaces(out)?;
    if slicer == Slicer::Prusa {
        // Without the version, PrusaSlicer forgets the parts of an object that has several items.
        writeln!(out, r#" xmlns:slic3rpe="{PRUSA_NAMESPACE}">"#)?;
        writeln!(out, r#"<metadata name="slic3rpe:Version3mf">1</metadata>"#)?;
    } else {
        writeln!(out, ">")?;
    }
    if !settings.omits_metadata {
        labels.model_metadata(out, &settings.metadata)?;
    }

    writeln!(out, "<resources>")?;
    let printed = resources.stored_parts().filter(|it| it.role.is_none()).map(|it| it.surface).collect();
    let mut palette = Palette::new(&inventory.surfaces, &printed, filaments, object_id(objects.len()));
    palette.uses_base_materials = settings.base_materials;
    palette.write(out)?;
    let meshes = MeshWriter {
        surfaces: &inventory.surfaces,
        palette: &palette,
        filaments,
        slicer,
        decimals: settings.decimals,
    };
    for (position, object) in objects.iter().enumerate() {
        write_object(out, object_id(position), object, &meshes, &mut labels)?;
    }

    write!(out, "</resources>\n<build")?;
    labels.build_uuid(out)?;
    writeln!(out, ">")?;
    for item in items {
        start_reference(out, "item", item, &mut labels)?;
        labels.part_number(out, item.labels)?;
        write!(out, ">")?;
        labels.metadata_group(out, item.labels)?;
        writeln!(out, "</item>")?;
    }
    Ok(writeln!(out, "</build>\n</model>")?)
}

fn write_object<'a>(
    out: &mut impl Write,
    id: usize,
    object: &Object<'a>,
    meshes: &MeshWriter<'_>,
    labels: &mut LabelWriter<'a>,
) -> Result<(), WriteError> {
    let is_volume = matches!(&object.body, Body::Mesh(parts) if parts.iter().all(|part| part.role.is_some()));
    let kind = if is_volume { "other" } else { "model" };
    write!(out, r#"<object id="{id}" type="{kind}" name="{}""#, Escaped(&object.name))?;
    labels.part_number(out, object.labels)?;
    labels.uuid(out, object.labels)?;
    if let Body::Mesh(parts) = &object.body
        && let Some(Property { group, index, .. }) =
            parts.first().and_then(|part| meshes.palette.property(part.surface))
    {
        write!(out, r#" pid="{group}" pindex="{index}""#)?;
    }
    write!(out, ">")?;
    labels.metadata_group(out, object.labels)?;
    match &object.body {
        Body::Mesh(parts) => meshes.write(out, parts)?,
        Body::Components(components) => {
            writeln!(out, "<components>")?;
            for component in components {
                start_reference(out, "component", component, labels)?;
                writeln!(out, "/>")?;
            }
            write!(out, "</components>")?;
        }
    }
    Ok(writeln!(out, "</object>")?)
}

/// Writes the start tag of a component or an item, and leaves it open.
fn start_reference<'a>(
    out: &mut impl Write,
    element: &str,
    reference: &Reference<'a>,
    labels: &mut LabelWriter<'a>,
) -> Result<(), WriteError> {
    let transform = reference.matrix.transform();
    if !transform.is_affine() {
        return Err(super::transform_too_large());
    }
    write!(out, r#"<{element} objectid="{}""#, object_id(reference.object))?;
    let rows = transform.to_rows();
    if rows != Transform::identity().to_rows() {
        out.write_all(b" transform=\"")?;
        write_numbers(out, &MATRIX_ORDER.map(|place| rows[place]))?;
        out.write_all(b"\"")?;
    }
    Ok(labels.uuid(out, reference.labels)?)
}
