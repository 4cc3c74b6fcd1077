//! Writes all meshes of a model, in place, as one OFF text.

use std::io::{self, Write};

use scadkit_objects::{Color, Model, RenderMaterial};

use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::{
    BakedMesh, Feature, Seamless, WorldMeshes, color_of, require_faces, write_index, write_numbers,
};
use crate::{Note, Sink, WriteError, WriteOptions};

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    require_faces(model, "OFF")?;
    let meshes = WorldMeshes::new(model, options)?;
    let seamless = Seamless::of(meshes)?;
    let meshes = meshes.welded(&seamless);
    let (mut vertices, mut faces, mut has_vertex_colors) = (0, 0, false);
    for BakedMesh { mesh, .. } in meshes.iter() {
        vertices += mesh.vertices().len();
        faces += mesh.faces().len();
        has_vertex_colors |= !mesh.colors().is_empty();
    }

    write_buffered(sink, |out| {
        let keyword = if has_vertex_colors { "COFF" } else { "OFF" };
        writeln!(out, "{keyword}\n{vertices} {faces} 0")?;
        meshes.iter().try_for_each(|baked| write_vertices(out, &baked, has_vertex_colors))?;
        let mut first_vertex = 0;
        for baked in meshes.iter() {
            write_faces(out, &baked, first_vertex)?;
            first_vertex += baked.mesh.vertices().len();
        }
        Ok::<_, WriteError>(())
    })?;
    Ok(Losses::of(model, &[Feature::Colors]).not_kept_by("OFF"))
}

/// If one vertex of a file has a colour, all need one.
fn write_vertices(out: &mut impl Write, baked: &BakedMesh<'_>, with_colors: bool) -> Result<(), WriteError> {
    let overall = baked.material.map_or_else(|| RenderMaterial::default().diffuse, color_of);
    for (index, vertex) in baked.vertices().enumerate() {
        write_numbers(out, &vertex?)?;
        end_line(out, with_colors.then(|| baked.mesh.colors().get(index).copied().unwrap_or(overall)))?;
    }
    Ok(())
}

fn write_faces(out: &mut impl Write, baked: &BakedMesh<'_>, first_vertex: usize) -> io::Result<()> {
    // The colour of a face would hide those of its vertices.
    let color = baked.material.filter(|_| baked.mesh.colors().is_empty()).map(color_of);
    for mut corners in baked.faces() {
        write_index(out, "", corners.len())?;
        corners.try_for_each(|corner| write_index(out, " ", first_vertex + corner as usize))?;
        end_line(out, color)?;
    }
    Ok(())
}

fn end_line(out: &mut impl Write, color: Option<Color>) -> io::Result<()> {
    if let Some(Color { red, green, blue, alpha }) = color {
        [red, green, blue, alpha].into_iter().try_for_each(|channel| write_index(out, " ", channel))?;
    }
    out.write_all(b"\n")
}
