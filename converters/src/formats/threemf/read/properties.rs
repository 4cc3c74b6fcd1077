//! The groups of materials and colours in a model part, each entry reduced to one colour.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use scadkit_objects::Color;

use super::xml::{Field, Position, Tag};
use crate::ReadError;
use crate::shared::meshes::fractions;

/// Every entry of a group is mixed from all layers, though it need not list them.
const MOST_LAYERS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Swatch {
    pub color: Color,
    /// A position in [`Properties::names`].
    name: Option<usize>,
}

impl Swatch {
    pub fn unnamed(color: Color) -> Self {
        Self { color, name: None }
    }
}

enum Group {
    Swatches(Vec<Option<Swatch>>),
    /// A texture, or something from an extension that is not read.
    Unread,
}

#[derive(Default)]
pub(super) struct Properties {
    /// The last one is being read.
    groups: IndexMap<u32, Group>,
    names: IndexSet<Arc<str>>,
    /// A colour group has no names, so its colours take those of equal base materials.
    color_names: IndexMap<Color, Option<usize>>,
    /// What the entries of the last group are made of: base materials to mix, or groups to layer.
    ingredients: Vec<Option<Swatch>>,
    layers: Vec<Layer>,
}

struct Layer {
    group: u32,
    multiplies: bool,
}

impl Properties {
    pub fn start_group(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [id] = tag.fields(["id"])?;
        let id = id.index()?;
        match self.groups.insert(id, Group::Swatches(Vec::new())) {
            Some(_) => Err(tag.at.error(format!("two resources have the id {id}"))),
            None => Ok(()),
        }
    }

    /// Lets triangles refer to a resource that is not read.
    pub fn skip_group(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [id] = tag.fields(["id"])?;
        if let Ok(id) = id.index() {
            self.groups.entry(id).or_insert(Group::Unread);
        }
        Ok(())
    }

    pub fn start_composites(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [group, indices] = tag.fields(["matid", "matindices"])?;
        let (group, indices) = (group.index()?, indices.numbers()?.into_iter());
        self.ingredients =
            indices.map(|index| self.swatch(group, index, tag.at)).collect::<Result<_, _>>()?;
        self.start_group(tag)
    }

    pub fn start_layers(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [groups, methods] = tag.fields(["pids", "blendmethods"])?;
        // The first layer has nothing to blend with, and so no method.
        let mut methods =
            [""].into_iter().chain(methods.text.as_deref().unwrap_or_default().split_whitespace());
        let layer = |group| Layer { group, multiplies: methods.next() == Some("multiply") };
        self.layers = groups.numbers()?.into_iter().map(layer).collect();
        if self.layers.len() > MOST_LAYERS {
            return Err(tag.at.error(format!("a property has more than {MOST_LAYERS} layers")));
        }
        self.start_group(tag)
    }

    pub fn add_base(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [name, color] = tag.fields(["name", "displaycolor"])?;
        let name =
            name.text.filter(|name| !name.is_empty()).map(|name| self.names.insert_full(Arc::from(&*name)).0);
        let color = parse_color(&color)?;
        self.color_names.entry(color).or_insert(name);
        self.push(Some(Swatch { color, name }));
        Ok(())
    }

    pub fn add_color(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [color] = tag.fields(["color"])?;
        let color = parse_color(&color)?;
        self.push(Some(Swatch { color, name: self.color_names.get(&color).copied().flatten() }));
        Ok(())
    }

    pub fn add_composite(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [shares] = tag.fields(["values"])?;
        let (mut sum, mut total) = ([0.0; 4], 0.0);
        for (share, swatch) in shares.numbers::<f64>()?.into_iter().zip(self.ingredients.iter().flatten()) {
            let rgba = fractions(swatch.color);
            (sum, total) = (std::array::from_fn(|i| sum[i] + share * rgba[i]), total + share);
        }
        self.push((total > 0.0).then(|| unnamed(sum.map(|channel| channel / total))));
        Ok(())
    }

    pub fn add_layered(&mut self, tag: &Tag<'_>) -> Result<(), ReadError> {
        let [indices] = tag.fields(["pindices"])?;
        let mut result = None;
        for (layer, index) in
            self.layers.iter().zip(indices.numbers()?.into_iter().chain(std::iter::repeat(0)))
        {
            // Files that are held to be valid have layers that run past the end of their group.
            if let Ok(Some(above)) = self.swatch(layer.group, index, tag.at) {
                result = Some(result.map_or(above, |below| blend(below, above, layer.multiplies)));
            }
        }
        self.push(result);
        Ok(())
    }

    fn push(&mut self, swatch: Option<Swatch>) {
        if let Some((_, Group::Swatches(swatches))) = self.groups.last_mut() {
            swatches.push(swatch);
        }
    }

    /// `None` if the entry has no colour that can be read.
    pub fn swatch(&self, group: u32, index: u32, at: Position<'_>) -> Result<Option<Swatch>, ReadError> {
        match self.groups.get(&group) {
            Some(Group::Swatches(swatches)) => (swatches.get(index as usize).copied())
                .ok_or_else(|| at.error(format!("the property group {group} has no entry {index}"))),
            Some(Group::Unread) => Ok(None),
            None => Err(at.error(format!("no property group {group} comes before this"))),
        }
    }

    pub fn name_of(&self, swatch: Swatch) -> Option<Arc<str>> {
        swatch.name.map(|name| Arc::clone(&self.names[name]))
    }
}

fn unnamed(rgba: [f64; 4]) -> Swatch {
    Swatch::unnamed(Color::from_fractions(rgba))
}

fn blend(below: Swatch, above: Swatch, multiplies: bool) -> Swatch {
    let (below, above @ [.., cover]) = (fractions(below.color), fractions(above.color));
    unnamed(std::array::from_fn(|i| match i {
        _ if multiplies => above[i] * below[i],
        3 => cover + below[i] * (1.0 - cover),
        _ => above[i] * cover + below[i] * (1.0 - cover),
    }))
}

fn parse_color(field: &Field<'_>) -> Result<Color, ReadError> {
    field.required("a colour such as #rrggbb or #rrggbbaa", hex_color)
}

pub(super) fn hex_color(text: &str) -> Option<Color> {
    let digits = text.strip_prefix('#')?;
    match (digits.len(), u32::from_str_radix(digits, 16).ok()?) {
        (6, rgb) => Some(Color::from_argb(0xff00_0000 | rgb)),
        (8, rgba) => Some(Color::from_argb(rgba.rotate_right(8))),
        _ => None,
    }
}
