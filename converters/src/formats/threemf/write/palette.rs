//! Writes the colour groups, and says which of them each surface uses.

use std::io::{self, Write};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use scadkit_objects::Color;

use super::filaments::Filaments;
use super::surface::Surface;
use crate::shared::picture::PLAIN;
use crate::shared::xml::Escaped;

type Group = IndexSet<Color, FxBuildHasher>;

pub(super) struct Palette<'a> {
    /// The colours of whole parts in the order of their filaments, and their names. Each has a group of its
    /// own, since OrcaSlicer keeps one colour of a group.
    plain: IndexMap<Color, &'a str>,
    /// The colour of what has none. BambuStudio ignores all colours if one face lacks one.
    default: Color,
    /// The vertex colours of each surface that has any, by the position of the surface.
    shades: IndexMap<usize, Group>,
    /// For each other surface, the position of its colour in `plain`.
    of_surface: FxHashMap<usize, usize>,
    first_id: usize,
    /// Whether a surface of one colour refers to its base material, and not to its colour group.
    pub uses_base_materials: bool,
}

/// The resource that gives a surface its colours.
#[derive(Clone, Copy)]
pub(super) struct Property<'p> {
    pub group: usize,
    /// The position of the surface's first colour in the group.
    pub index: usize,
    /// The colours of the group, if the surface has several.
    pub shades: Option<&'p Group>,
}

impl<'a> Palette<'a> {
    /// The palette for the surfaces at the positions `printed`. Its resources have ids from `first_id` on.
    pub fn new(
        surfaces: &[Surface<'a>],
        printed: &IndexSet<usize>,
        filaments: &Filaments,
        first_id: usize,
    ) -> Self {
        let (plain, shades, of_surface) = Default::default();
        let mut palette =
            Self { plain, default: PLAIN, shades, of_surface, first_id, uses_base_materials: false };
        let colors = IndexSet::<Color>::from_iter(printed.iter().filter_map(|&it| surfaces[it].color()));
        if colors.is_empty() && printed.iter().all(|&it| surfaces[it].corner_colors.is_empty()) {
            return palette;
        }
        let mut candidates = (PLAIN.to_argb()..=u32::MAX).map(Color::from_argb);
        palette.default = candidates.find(|it| !colors.contains(it)).unwrap_or(PLAIN);
        palette.plain.extend(filaments.colors.values().map(|color| (color.unwrap_or(palette.default), "")));
        for &position in printed {
            let surface = &surfaces[position];
            if surface.corner_colors.is_empty() {
                let entry = palette.plain.entry(surface.color().unwrap_or(palette.default));
                palette.of_surface.insert(position, entry.index());
                let name = entry.or_default();
                if name.is_empty() {
                    *name = surface.material.map_or("no colour", |material| &material.name);
                }
            } else {
                palette
                    .shades
                    .insert(position, surface.corner_colors.as_flattened().iter().copied().collect());
            }
        }
        palette
    }

    /// `None` if the model has no colours. A volume takes the first group, so that it adds no colour.
    pub fn property(&self, surface: usize) -> Option<Property<'_>> {
        let (position, shades) = match self.shades.get_full(&surface) {
            Some((position, _, shades)) => (self.plain.len() + position, Some(shades)),
            None => (self.of_surface.get(&surface).copied().unwrap_or(0), None),
        };
        if self.uses_base_materials && position < self.plain.len() {
            return Some(Property { group: self.first_id, index: position, shades });
        }
        let group = self.first_id + 1 + position;
        (self.plain.len() + self.shades.len() > 0).then_some(Property { group, index: 0, shades })
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        // Slicers ignore base materials, but only those can give colours their names.
        let mut named =
            self.plain.iter().filter(|(_, name)| self.uses_base_materials || !name.is_empty()).peekable();
        if named.peek().is_some() {
            writeln!(out, r#"<basematerials id="{}">"#, self.first_id)?;
            for (color, name) in named {
                writeln!(out, r#"<base name="{}" displaycolor="{}"/>"#, Escaped(name), hex(color))?;
            }
            writeln!(out, "</basematerials>")?;
        }
        let plain = self.plain.keys().map(|color| vec![color]);
        for (id, colors) in (self.first_id + 1..).zip(plain.chain(self.shades.values().map(Vec::from_iter))) {
            writeln!(out, r#"<m:colorgroup id="{id}">"#)?;
            colors.iter().try_for_each(|color| writeln!(out, r#"<m:color color="{}"/>"#, hex(color)))?;
            writeln!(out, "</m:colorgroup>")?;
        }
        Ok(())
    }
}

/// A colour in capitals, as slicers write those of their filaments.
fn hex(color: &Color) -> String {
    color.to_string().to_ascii_uppercase()
}
