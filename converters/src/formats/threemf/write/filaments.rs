//! Numbers the filaments by the first use of each colour, around those that parts ask for.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use scadkit_objects::{Color, Model, RenderMaterial};

use super::inventory::Inventory;
use super::scene::Scene;
use super::surface::Surface;
use crate::shared::meshes::color_of;
use crate::{Note, Slicer};

/// Slicers paint triangles with no more filaments than this.
const MOST_PAINTS: usize = 16;
/// A note is for reading, so it lists no more filaments than this.
const MOST_LISTED: usize = 16;

#[derive(Default)]
pub(super) struct Filaments {
    /// The filament of each leaf. A volume has one only if it asks for it.
    pub of_leaf: Vec<Option<u32>>,
    /// The colour of each filament that is taken, and `None` for one whose parts have no colour.
    pub colors: BTreeMap<u32, Option<Color>>,
    of_color: FxHashMap<Option<Color>, u32>,
    /// No filament below this number is free.
    next: u32,
    /// What is printed with each filament.
    uses: BTreeMap<u32, IndexSet<String>>,
    /// Whether a mesh has faces of several colours: few enough for filaments, or too many.
    has_paint: bool,
    has_shades: bool,
}

impl Filaments {
    pub fn new(model: &Model, scene: &Scene<'_>, inventory: &Inventory<'_>) -> Self {
        let mut filaments = Self { next: 1, ..Self::default() };
        for (number, color) in listed(model) {
            filaments.colors.insert(number, Some(color));
            filaments.of_color.entry(Some(color)).or_insert(number);
        }
        let paints = Vec::from_iter(inventory.surfaces.iter().map(paints));
        let color_of = |surface: usize| match paints[surface].as_ref().and_then(IndexSet::first) {
            Some(&paint) => Some(paint),
            None => inventory.surfaces[surface].color(),
        };
        let asked = |leaf: usize| match scene.leaves[leaf].shape {
            volume if volume.role.is_some() => volume.extruder,
            _ => scene.holder(leaf).extruder,
        };
        for (position, leaf) in scene.leaves.iter().enumerate() {
            if let Some(number) = asked(position) {
                filaments.colors.entry(number).or_insert(color_of(leaf.shape.surface));
            }
        }

        for (position, shape) in scene.leaves.iter().map(|leaf| leaf.shape).enumerate() {
            let (color, asked) = (color_of(shape.surface), asked(position));
            let number = asked.or_else(|| shape.role.is_none().then(|| filaments.number(color)));
            filaments.of_leaf.push(number);
            let Some(number) = number else { continue };
            let surface = &inventory.surfaces[shape.surface];
            let material = surface.material.filter(|it| !it.name.is_empty() && surface.color() == color);
            let name = material.map(name_of).or(color.map(|it| it.to_string()));
            let unpainted = || if asked.is_some() { shape.name.clone() } else { "no colour".to_owned() };
            filaments.uses.entry(number).or_default().insert(name.unwrap_or_else(unpainted));

            let Some(paints) = &paints[shape.surface] else {
                filaments.has_shades = true;
                continue;
            };
            for &paint in paints.iter().filter(|_| paints.len() > 1) {
                let number = filaments.number(Some(paint));
                filaments.uses.entry(number).or_insert_with(|| IndexSet::from([paint.to_string()]));
                filaments.has_paint = true;
            }
        }
        filaments
    }

    /// The lowest filament that is free or has this colour.
    fn number(&mut self, color: Option<Color>) -> u32 {
        *self.of_color.entry(color).or_insert_with(|| {
            while self.colors.contains_key(&self.next) {
                self.next += 1;
            }
            let same =
                self.colors.range(..self.next).take(u8::MAX.into()).find(|(_, taken)| **taken == color);
            let number = same.map_or(self.next, |(&number, _)| number);
            self.colors.insert(number, color);
            number
        })
    }

    /// The filament to paint each colour of a mesh with. It is empty unless there are a few colours.
    pub fn paints_of(&self, surface: &Surface<'_>) -> FxHashMap<Color, u32> {
        let paints = paints(surface).filter(|paints| paints.len() > 1).into_iter().flatten();
        let numbered = paints.filter_map(|paint| Some((paint, *self.of_color.get(&Some(paint))?)));
        numbered.filter(|&(_, number)| number as usize <= MOST_PAINTS).collect()
    }

    pub fn notes(&self, slicer: Slicer) -> Vec<Note> {
        let mut notes = Vec::new();
        if self.uses.keys().any(|&number| number > 1) {
            let describe = |(number, names): (&u32, &IndexSet<String>)| {
                let first = names.iter().take(3).map(|name| name.replace(char::is_control, " "));
                let names = Vec::from_iter(first.chain((names.len() > 3).then(|| "more".to_owned())));
                format!("{number}: {}", names.join(" and "))
            };
            let mut list = Vec::from_iter(self.uses.iter().take(MOST_LISTED).map(describe));
            list.extend(
                (self.uses.len() > MOST_LISTED)
                    .then(|| format!("and {} more", self.uses.len() - MOST_LISTED)),
            );
            notes.push(format!("filament {}", list.join(", ")));
        }
        if self.has_paint && slicer == Slicer::Any {
            let advice = "--slicer bambu, orca or prusa paints them with their filaments";
            notes
                .push(format!("a part has faces of several colours, which not every slicer reads; {advice}"));
        }
        if self.has_shades || self.has_paint && self.uses.keys().any(|&it| it as usize > MOST_PAINTS) {
            let advice = "paint them in the slicer";
            notes.push(format!(
                "the colours of faces need more than {MOST_PAINTS} filaments, so not all have one; {advice}"
            ));
        }
        notes.into_iter().map(Note::new).collect()
    }
}

/// A translucent colour has the name of the opaque one, but another filament.
fn name_of(material: &RenderMaterial) -> String {
    match color_of(material).alpha {
        u8::MAX => material.name.clone(),
        _ => format!("{} (alpha {})", material.name, (material.opacity * 1e3).round() / 1e3),
    }
}

/// The colours that the root's member `filaments` gives, with their numbers.
fn listed(model: &Model) -> impl Iterator<Item = (u32, Color)> {
    let list = model.root().base().members.get("filaments").and_then(|it| it.as_list()).unwrap_or_default();
    (1..).zip(list).filter_map(|(number, text)| {
        let rgb = u32::from_str_radix(text.as_str()?.strip_prefix('#')?.get(..6)?, 16).ok()?;
        Some((number, Color::from_argb(0xff00_0000 | rgb)))
    })
}

/// The colours of the triangles, going by their first corners, or `None` if there are too many.
fn paints(surface: &Surface<'_>) -> Option<IndexSet<Color>> {
    let mut paints = IndexSet::new();
    for run in surface.corner_colors.chunk_by(|a, b| a[0] == b[0]) {
        if paints.insert(run[0][0]) && paints.len() > MOST_PAINTS {
            return None;
        }
    }
    Some(paints)
}
