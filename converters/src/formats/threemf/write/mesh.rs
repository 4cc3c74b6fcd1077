//! Writes the vertices and triangles of a mesh object.

use std::io::Write;

use rustc_hash::FxHashMap;
use scadkit_objects::Transform;

use super::filaments::Filaments;
use super::palette::{Palette, Property};
use super::resources::Part;
use super::surface::Surface;
use crate::shared::meshes::{write_index, write_number};
use crate::{Slicer, WriteError};

pub(super) struct MeshWriter<'a> {
    pub surfaces: &'a [Surface<'a>],
    pub palette: &'a Palette<'a>,
    pub filaments: &'a Filaments,
    pub slicer: Slicer,
    pub decimals: Option<usize>,
}

/// The vertices and triangles of a part, as positions in its surface.
struct Selection {
    vertices: Vec<u32>,
    triangles: Vec<u32>,
    /// For each of those vertices, its place in `vertices`. It is empty if they are all of the surface.
    places: FxHashMap<u32, u32>,
}

impl Selection {
    fn new(surface: &Surface<'_>, shells: &[usize]) -> Self {
        if shells.len() == surface.shells.len() {
            let [vertices, triangles] =
                [surface.vertices.len(), surface.triangles.len()].map(|it| (0..).take(it).collect());
            return Self { vertices, triangles, places: FxHashMap::default() };
        }
        let shells = || shells.iter().map(|&shell| &surface.shells[shell]);
        let vertices = Vec::from_iter(shells().flat_map(|shell| &shell.vertices).copied());
        let triangles = shells().flat_map(|shell| &shell.triangles).copied().collect();
        Self { places: vertices.iter().copied().zip(0..).collect(), vertices, triangles }
    }
}

impl MeshWriter<'_> {
    pub fn write(&self, out: &mut impl Write, parts: &[Part<'_>]) -> Result<(), WriteError> {
        let selections =
            Vec::from_iter(parts.iter().map(|it| Selection::new(&self.surfaces[it.surface], &it.shells)));
        writeln!(out, "<mesh>\n<vertices>")?;
        for (part, selection) in parts.iter().zip(&selections) {
            let baked = (part.baked != Transform::identity().into()).then(|| part.baked.transform());
            for &vertex in &selection.vertices {
                let vertex = self.surfaces[part.surface].vertices[vertex as usize];
                write_vertex(out, baked.as_ref().map_or(vertex, |baked| baked.apply(vertex)), self.decimals)?;
            }
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        let mut first_vertex = 0;
        for (part, selection) in parts.iter().zip(&selections) {
            self.triangles(out, part, selection, first_vertex)?;
            first_vertex += selection.vertices.len();
        }
        Ok(write!(out, "</triangles>\n</mesh>")?)
    }

    fn triangles(
        &self,
        out: &mut impl Write,
        part: &Part<'_>,
        selection: &Selection,
        first_vertex: usize,
    ) -> Result<(), WriteError> {
        let (surface, property) = (&self.surfaces[part.surface], self.palette.property(part.surface));
        let group = property.map(|it| format!(r#"" pid="{}"#, it.group)).unwrap_or_default();
        let (paint_attribute, paints) = match self.slicer {
            Slicer::Any => ("", FxHashMap::default()),
            Slicer::Prusa => ("slic3rpe:mmu_segmentation", self.filaments.paints_of(surface)),
            Slicer::Bambu | Slicer::Orca => ("paint_color", self.filaments.paints_of(surface)),
        };
        let place = |vertex: u32| first_vertex + *selection.places.get(&vertex).unwrap_or(&vertex) as usize;
        for &triangle in &selection.triangles {
            let [a, b, c] = surface.triangles[triangle as usize];
            write_index(out, r#"<triangle v1=""#, place(a))?;
            write_index(out, r#"" v2=""#, place(b))?;
            write_index(out, r#"" v3=""#, place(c))?;
            out.write_all(group.as_bytes())?;
            match property {
                Some(Property { shades: Some(shades), .. }) => {
                    let colors = surface.corner_colors[triangle as usize];
                    for (before, color) in [r#"" p1=""#, r#"" p2=""#, r#"" p3=""#].into_iter().zip(&colors) {
                        write_index(out, before, shades.get_index_of(color).unwrap_or_default())?;
                    }
                    if let Some(&filament) = paints.get(&colors[0]).filter(|&&it| Some(it) != part.filament) {
                        write!(out, r#"" {paint_attribute}="{}"#, paint_code(filament))?;
                    }
                }
                Some(Property { index, .. }) => write_index(out, r#"" p1=""#, index)?,
                None => {}
            }
            out.write_all(b"\"/>\n")?;
        }
        Ok(())
    }
}

/// How slicers spell a triangle that is painted whole. The last digit has two bits for the filament, and
/// if both are set, the digit before it counts on from 3.
fn paint_code(filament: u32) -> String {
    if filament < 3 { format!("{:X}", filament << 2) } else { format!("{:X}C", filament - 3) }
}

fn write_vertex(out: &mut impl Write, vertex: [f64; 3], decimals: Option<usize>) -> Result<(), WriteError> {
    for (before, coordinate) in [r#"<vertex x=""#, r#"" y=""#, r#"" z=""#].into_iter().zip(vertex) {
        if !coordinate.is_finite() {
            return Err(super::transform_too_large());
        }
        out.write_all(before.as_bytes())?;
        match decimals {
            Some(decimals) => write!(out, "{coordinate:.decimals$}")?,
            None => write_number(out, coordinate)?,
        }
    }
    Ok(out.write_all(b"\"/>\n")?)
}
