//! The triangles of an object as the file lists them. They become meshes only once it is known which part
//! they belong to, since that decides the colour of those that have none.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use scadkit_objects::{Color, Mesh};

use super::painting;
use super::project::Project;
use super::properties::{Properties, Swatch};
use super::xml::Tag;
use crate::interface::notes::Losses;
use crate::shared::meshes::{Look, Patches, Vertices, material_of};
use crate::{Place, ReadError};

/// What a triangle is covered with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Finish {
    Flat(Option<Swatch>),
    /// With a colour for each corner.
    Shaded([Color; 3]),
    /// Painted in a slicer with this filament, over a colour of the object.
    Painted(u32, Option<Swatch>),
}

/// What the triangles of a patch have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Patch {
    Flat(Swatch),
    Bare,
    Shaded,
}

/// The property group and the entry for triangles that state none.
#[derive(Clone, Copy, Default)]
pub(super) struct Defaults {
    pub group: Option<u32>,
    pub swatch: Option<Swatch>,
}

#[derive(Default)]
pub(super) struct Surface {
    pub vertices: Vertices,
    /// The corners, and a position in `finishes`.
    triangles: Vec<([u32; 3], u32)>,
    finishes: IndexSet<Finish, FxBuildHasher>,
    material_names: HashMap<Swatch, Arc<str>>,
}

impl Surface {
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// The positions of all its triangles.
    pub fn all(&self) -> Range<usize> {
        0..self.triangles.len()
    }

    pub fn add_triangle(
        &mut self,
        tag: &Tag<'_>,
        defaults: Defaults,
        properties: &Properties,
        losses: &mut Losses,
    ) -> Result<(), ReadError> {
        let ([v1, v2, v3, group, p1, p2, p3], has_others) =
            tag.fields_and_others(["v1", "v2", "v3", "pid", "p1", "p2", "p3"])?;
        let (corners, count) = ([v1.index()?, v2.index()?, v3.index()?], self.vertices.len());
        if let Some(index) = corners.into_iter().find(|&index| index as usize >= count) {
            return Err(tag
                .at
                .error(format!("the triangle uses vertex {index}, but there are only {count}")));
        }
        let filament = if has_others { painted_filament(tag, losses)? } else { None };
        let finish = match (group.optional_index()?.or(defaults.group), p1.optional_index()?, filament) {
            (Some(group), Some(first), _) => {
                let swatch = |index: Option<u32>| properties.swatch(group, index.unwrap_or(first), tag.at);
                match [swatch(None)?, swatch(p2.optional_index()?)?, swatch(p3.optional_index()?)?] {
                    [Some(a), Some(b), Some(c)] if a != b || a != c => {
                        Finish::Shaded([a.color, b.color, c.color])
                    }
                    [swatch, ..] => Finish::Flat(swatch.or(defaults.swatch)),
                }
            }
            (_, _, Some(filament)) => Finish::Painted(filament, defaults.swatch),
            _ => Finish::Flat(defaults.swatch),
        };
        self.triangles.push((corners, self.finishes.insert_full(finish).0 as u32));
        Ok(())
    }

    /// Keeps what it needs of the properties of its model part, once all triangles are read.
    pub fn finish(&mut self, properties: &Properties) {
        let swatches = self.finishes.iter().filter_map(|finish| match *finish {
            Finish::Flat(swatch) | Finish::Painted(_, swatch) => swatch,
            Finish::Shaded(_) => None,
        });
        self.material_names =
            swatches.filter_map(|swatch| Some((swatch, properties.name_of(swatch)?))).collect();
    }

    /// The meshes of some triangles. Those without a colour get `ground`.
    pub fn meshes(
        &self,
        range: Range<usize>,
        ground: Option<Color>,
        project: &Project,
        losses: &mut Losses,
    ) -> Result<Vec<Mesh>, ReadError> {
        let mut patches = Patches::default();
        for (corners, finish) in &self.triangles[range] {
            let swatch = match self.finishes[*finish as usize] {
                Finish::Shaded(colors) => {
                    patches.add_shaded(Patch::Shaded, corners, &colors);
                    continue;
                }
                Finish::Flat(swatch) => swatch,
                Finish::Painted(filament, below) => {
                    let color = project.color_of(filament);
                    if color.is_none() {
                        losses.add("painted colours (the project has no colour for their filaments)");
                    }
                    color.map(Swatch::unnamed).or(below)
                }
            };
            patches.add(swatch.or(ground.map(Swatch::unnamed)).map_or(Patch::Bare, Patch::Flat), corners);
        }
        patches.into_meshes(&self.vertices, losses, |patch| match patch {
            Patch::Flat(swatch) => {
                let name = self.material_names.get(&swatch).map(|name| &**name);
                Look { name: None, material: Some(Arc::new(material_of(name, swatch.color))) }
            }
            Patch::Bare | Patch::Shaded => Look::default(),
        })
    }

    /// One mesh of some triangles, without colours. As in the slicers, it is turned to face outward.
    pub fn shape(&self, range: Range<usize>) -> Result<Option<Mesh>, ReadError> {
        let mut patches = Patches::default();
        self.triangles[range].iter().for_each(|(corners, _)| patches.add((), corners));
        match patches.into_meshes(&self.vertices, &mut Losses::default(), |()| Look::default())?.pop() {
            Some(mesh) if mesh.volume() < 0.0 => {
                let turned = mesh.triangles().iter().map(|&[a, b, c]| [a, c, b]).collect();
                let turned = Mesh::from_triangles(mesh.vertices().to_vec(), turned);
                turned.map(Some).map_err(|error| ReadError::invalid(Place::File, error))
            }
            mesh => Ok(mesh),
        }
    }
}

/// The filament that a slicer's attributes give a triangle. Other painting is noted.
fn painted_filament(tag: &Tag<'_>, losses: &mut Losses) -> Result<Option<u32>, ReadError> {
    // The slicers look for these very prefixes, whatever they stand for.
    for (names, what) in [
        (["paint_supports", "slic3rpe:custom_supports"], "painted supports"),
        (["paint_seam", "slic3rpe:custom_seam"], "painted seams"),
        (["paint_fuzzy_skin", "slic3rpe:fuzzy_skin"], "painted fuzzy skin"),
    ] {
        if tag.fields(names)?.into_iter().any(|field| field.into_text().is_some()) {
            losses.add(what);
        }
    }
    let [bambu, prusa] = tag.fields(["paint_color", "slic3rpe:mmu_segmentation"])?;
    let Some(code) = bambu.into_text().or(prusa.into_text()) else { return Ok(None) };
    let Some(painting) = painting::decode(&code) else {
        losses.add("painted colours in an unknown encoding");
        return Ok(None);
    };
    if !painting.is_uniform {
        losses.add("borders of paint inside a triangle (it gets the colour that covers most of it)");
    }
    Ok(Some(painting.filament).filter(|&filament| filament != 0))
}
