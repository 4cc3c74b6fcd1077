//! Writes the files in which slicers look for the names, roles and filaments of parts.

use std::io::{self, Write};

use indexmap::IndexMap;
use scadkit_objects::printing::Role;

use super::XML_DECLARATION;
use super::document::object_id;
use super::resources::{Part, Resources};
use super::surface::Surface;
use crate::Slicer;
use crate::shared::xml::Escaped;

pub(super) fn path(slicer: Slicer) -> &'static str {
    if slicer == Slicer::Prusa { "Metadata/Slic3r_PE_model.config" } else { "Metadata/model_settings.config" }
}

pub(super) fn write(
    out: &mut impl Write,
    resources: &Resources<'_>,
    surfaces: &[Surface<'_>],
    slicer: Slicer,
) -> io::Result<()> {
    let mut built = IndexMap::<usize, usize>::new();
    resources.items.iter().for_each(|item| *built.entry(item.object).or_default() += 1);

    writeln!(out, "{XML_DECLARATION}\n<config>")?;
    for (object, items) in built {
        let (id, name, parts) = (object_id(object), &resources.objects[object].name, resources.parts(object));
        // A slicer takes the filament of an only part from its object.
        let filament = parts.iter().find(|(_, part)| part.role.is_none()).and_then(|(_, part)| part.filament);
        if slicer == Slicer::Prusa {
            writeln!(out, r#"<object id="{id}" instances_count="{items}">"#)?;
            write_settings(out, r#" type="object""#, name, filament)?;
            write_ranges(out, parts.iter().map(|&(_, part)| part), surfaces)?;
        } else {
            writeln!(out, r#"<object id="{id}">"#)?;
            write_settings(out, "", name, filament)?;
            for (mesh, part) in parts {
                writeln!(out, r#"<part id="{}" subtype="{}">"#, object_id(mesh), type_names(part.role).0)?;
                write_settings(out, "", part.name, part.filament)?;
                writeln!(out, "</part>")?;
            }
        }
        writeln!(out, "</object>")?;
    }
    writeln!(out, "</config>")
}

/// Writes PrusaSlicer's volumes, each a range of the triangles of one mesh.
fn write_ranges<'a>(
    out: &mut impl Write,
    parts: impl Iterator<Item = &'a Part<'a>>,
    surfaces: &[Surface<'_>],
) -> io::Result<()> {
    let mut first = 0;
    for part in parts {
        let count = part.triangle_count(surfaces);
        writeln!(out, r#"<volume firstid="{first}" lastid="{}">"#, first + count - 1)?;
        writeln!(out, r#"<metadata type="volume" key="volume_type" value="{}"/>"#, type_names(part.role).1)?;
        write_settings(out, r#" type="volume""#, part.name, part.filament)?;
        writeln!(out, "</volume>")?;
        first += count;
    }
    Ok(())
}

fn write_settings(out: &mut impl Write, scope: &str, name: &str, filament: Option<u32>) -> io::Result<()> {
    writeln!(out, r#"<metadata{scope} key="name" value="{}"/>"#, Escaped(name))?;
    filament.map_or(Ok(()), |number| writeln!(out, r#"<metadata{scope} key="extruder" value="{number}"/>"#))
}

/// What BambuStudio and PrusaSlicer call a part with this role.
fn type_names(role: Option<Role>) -> (&'static str, &'static str) {
    match role {
        None => ("normal_part", "ModelPart"),
        Some(Role::Negative) => ("negative_part", "NegativeVolume"),
        Some(Role::SupportBlocker) => ("support_blocker", "SupportBlocker"),
        Some(Role::SupportEnforcer) => ("support_enforcer", "SupportEnforcer"),
        Some(_) => ("modifier_part", "ParameterModifier"),
    }
}
