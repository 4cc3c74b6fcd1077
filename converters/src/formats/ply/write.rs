//! Writes all meshes of a model, in place, as one PLY mesh with colours on its vertices.
//! Points follow as vertices that no face uses.

use std::io::{self, Write};

use scadkit_objects::{Color, Model, RenderMaterial};

use super::header::END;
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::{
    Feature, Seamless, WorldMeshes, color_of, require_faces, world_clouds, write_index, write_numbers,
};
use crate::{Note, Sink, WriteError, WriteOptions};

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    if model.counts().point_sets == 0 {
        require_faces(model, "PLY")?;
    }
    let meshes = WorldMeshes::new(model, options)?;
    let seamless = Seamless::of(meshes)?;
    let meshes = meshes.welded(&seamless);
    let (mut vertices, mut triangles, mut has_colors) = (0, 0, false);
    for baked in meshes.iter() {
        vertices += baked.mesh.vertices().len();
        triangles += baked.mesh.triangles().len();
        has_colors |= baked.material.is_some() || !baked.mesh.colors().is_empty();
    }
    let clouds = world_clouds(model, meshes.units)?;
    for cloud in &clouds {
        vertices += cloud.points().len();
        has_colors |= !cloud.colors().is_empty();
    }
    if i32::try_from(vertices).is_err() {
        return Err(WriteError::Unrepresentable(format!("PLY cannot hold {vertices} vertices")));
    }

    write_buffered(sink, |out| {
        let encoding = if options.ascii { "ascii" } else { "binary_little_endian" };
        writeln!(out, "ply\nformat {encoding} 1.0\ncomment From scadkit, in {}", meshes.units)?;
        writeln!(out, "element vertex {vertices}\nproperty double x\nproperty double y\nproperty double z")?;
        for channel in ["red", "green", "blue", "alpha"].into_iter().filter(|_| has_colors) {
            writeln!(out, "property uchar {channel}")?;
        }
        writeln!(out, "element face {triangles}\nproperty list uchar int vertex_indices\n{END}")?;

        let plain = RenderMaterial::default().diffuse;
        let mut write = |position, Color { red, green, blue, alpha }| {
            let channels: &[u8] = if has_colors { &[red, green, blue, alpha] } else { &[] };
            write_vertex(out, position, channels, options.ascii)
        };
        for baked in meshes.iter() {
            let overall = baked.material.map_or(plain, color_of);
            for (index, vertex) in baked.vertices().enumerate() {
                write(vertex?, *baked.mesh.colors().get(index).unwrap_or(&overall))?;
            }
        }
        for cloud in &clouds {
            for (index, &point) in cloud.points().iter().enumerate() {
                write(point, *cloud.colors().get(index).unwrap_or(&plain))?;
            }
        }
        let mut first = 0;
        for baked in meshes.iter() {
            baked
                .triangles()
                .try_for_each(|it| write_face(out, it.map(|corner| first + corner), options.ascii))?;
            first += baked.mesh.vertices().len() as u32;
        }
        Ok::<_, WriteError>(())
    })?;
    Ok(Losses::of(model, &[Feature::Colors, Feature::Points]).not_kept_by("PLY"))
}

fn write_vertex(out: &mut impl Write, position: [f64; 3], channels: &[u8], ascii: bool) -> io::Result<()> {
    if !ascii {
        out.write_all(position.map(f64::to_le_bytes).as_flattened())?;
        return out.write_all(channels);
    }
    write_numbers(out, &position)?;
    channels.iter().try_for_each(|&channel| write_index(out, " ", channel))?;
    out.write_all(b"\n")
}

fn write_face(out: &mut impl Write, corners: [u32; 3], ascii: bool) -> io::Result<()> {
    if !ascii {
        out.write_all(&[3])?;
        return out.write_all(corners.map(u32::to_le_bytes).as_flattened());
    }
    ["3 ", " ", " "]
        .into_iter()
        .zip(corners)
        .try_for_each(|(before, corner)| write_index(out, before, corner))?;
    out.write_all(b"\n")
}
