//! Sorts the figures of a sheet into layers, and gives each layer a name and a colour.
//!
//! A laser program makes one operation of each colour. So each colour of each part is a layer, and a layer
//! without a colour gets one that no other has. A layer that a file had stays one, whatever colours it holds.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::{Color, ModelError, RenderMaterial};

use super::area;
use super::contour::Contour;
use super::planar::{Ring, edges, signed_area};
use super::sheet::{Figure, Group, Sheet, Style};
use crate::{Note, WriteError};

/// The colours of LightBurn's layers, in its order. It takes any other colour for the nearest of these.
const PALETTE: [u32; 30] = [
    0x000000, 0x0000ff, 0xff0000, 0x00e000, 0xd0d000, 0xff8000, 0x00e0e0, 0xff00ff, 0xb4b4b4, 0x0000a0,
    0xa00000, 0x00a000, 0xa0a000, 0xc08000, 0x00a0ff, 0xa000a0, 0x808080, 0x7d87b9, 0xbb7784, 0x4a6fe3,
    0xd33f6a, 0x8cd78c, 0xf0b98d, 0xf6c4e1, 0xfa9ed4, 0x500a78, 0xb45a00, 0x004754, 0x86fa88, 0xffdb66,
];

pub(crate) const BLACK: Color = Color::rgb(0, 0, 0);

/// How closely curves are followed in the search for overlaps, as a fraction of the size of the sheet.
const OVERLAP_PRECISION: f64 = 1e-5;

pub(crate) struct Layer<'a> {
    /// Two layers may want the same name, and each format has its own rules for that.
    pub name: String,
    pub group: Group<'a>,
    /// The opaque colour of its figures if they all have the same, and otherwise one from the palette.
    pub color: Color,
    pub has_own_color: bool,
    pub figures: Vec<&'a Figure<'a>>,
}

impl Figure<'_> {
    /// Its own colour, without its opacity.
    pub fn color(&self) -> Option<Color> {
        self.material.map(|material| Color { alpha: u8::MAX, ..material.diffuse })
    }
}

/// The layers in the order of their first figures, and notes on what may go wrong in cutting them.
pub(crate) fn layers<'a>(sheet: &'a Sheet<'a>) -> Result<(Vec<Layer<'a>>, Vec<Note>), WriteError> {
    let mut sorted = IndexMap::<_, Vec<_>>::new();
    for figure in &sheet.figures {
        let color = figure.color().filter(|_| !matches!(figure.group, Group::Layer(_)));
        sorted.entry((figure.group, color)).or_default().push(figure);
    }
    let mut layers_in = FxHashMap::<_, usize>::default();
    sorted.keys().for_each(|(group, _)| *layers_in.entry(*group).or_default() += 1);

    let spare = spare_colors(sheet);
    let (mut layers, mut used) = (Vec::new(), 0);
    for ((group, _), figures) in sorted {
        let name = match (group, figures[0].material) {
            (Group::Root(_), Some(material)) => color_name(material),
            (Group::Part(part), Some(material)) if layers_in[&group] > 1 => {
                format!("{part}-{}", color_name(material))
            }
            _ => group.name().to_owned(),
        };
        let own = figures[0].color().filter(|&first| figures.iter().all(|it| it.color() == Some(first)));
        let color = own.unwrap_or(spare[used % spare.len()]);
        used += usize::from(figures.iter().any(|figure| figure.material.is_none()));
        layers.push(Layer { name, group, color, has_own_color: own.is_some(), figures });
    }

    let repeats = "there are more layers than colours that a laser program tells apart, so some share one";
    let mut notes = Vec::from_iter((used > spare.len()).then(|| Note::new(repeats)));
    let tolerance = OVERLAP_PRECISION * sheet.bounds.size().max_side();
    // Where a file had layers, its author has decided what may overlap.
    for layer in layers.iter().filter(|layer| !matches!(layer.group, Group::Layer(_))) {
        if has_overlaps(layer, tolerance)? {
            let name = layer.name.escape_debug();
            notes.push(Note::new(format!(
                "shapes overlap on the layer `{name}`, so a cutter would cut through them; move them apart, \
                 or unite a script's shapes with --fuse; with --kerf, they must be the width of the cut apart"
            )));
            break;
        }
    }
    Ok((layers, notes))
}

fn color_name(material: &RenderMaterial) -> String {
    let hex = || Color { alpha: u8::MAX, ..material.diffuse }.to_string();
    let name = if material.name.is_empty() { hex() } else { material.name.clone() };
    name.trim_start_matches('#').to_owned()
}

/// The colours of the palette that a laser program would not confuse with one that the sheet has.
fn spare_colors(sheet: &Sheet) -> Vec<Color> {
    let palette = PALETTE.map(|rgb| Color { alpha: u8::MAX, ..Color::from_argb(rgb) });
    let own: FxHashSet<_> = sheet.figures.iter().filter_map(Figure::color).collect();
    let nearest = |color| palette.into_iter().min_by_key(|&it| color_distance(it, color));
    let taken: FxHashSet<_> = own.into_iter().filter_map(nearest).collect();
    let spare: Vec<_> = palette.into_iter().filter(|color| !taken.contains(color)).collect();
    if spare.is_empty() { vec![BLACK] } else { spare }
}

/// The square of the distance between two colours.
pub(crate) fn color_distance(a: Color, b: Color) -> u32 {
    let channels = [(a.red, b.red), (a.green, b.green), (a.blue, b.blue)];
    channels.into_iter().map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

/// Whether the regions that are to be cut cover less area together than one by one.
fn has_overlaps(layer: &Layer, tolerance: f64) -> Result<bool, WriteError> {
    let regions: Vec<_> = layer.figures.iter().filter(|figure| figure.style == Style::Outline).collect();
    if regions.len() < 2 {
        return Ok(false);
    }
    let mut rings = Vec::new();
    for (index, contour) in regions.iter().flat_map(|region| region.contours.iter().enumerate()) {
        let mut ring = ring_of(contour, tolerance)?;
        if (signed_area(&ring) > 0.0) != (index == 0) {
            ring.reverse();
        }
        rings.push(ring);
    }
    let united = area::difference(&rings, [])?.into_iter().flat_map(|island| island.into_rings());
    let lost = rings.iter().map(signed_area).sum::<f64>() - united.map(|it| signed_area(&it)).sum::<f64>();
    let length: f64 = rings.iter().flat_map(edges).map(|(a, b)| (b[0] - a[0]).hypot(b[1] - a[1])).sum();
    Ok(lost > tolerance * length)
}

fn ring_of(contour: &Contour, tolerance: f64) -> Result<Ring, ModelError> {
    let mut ring = Ring::new();
    for segment in &contour.segments {
        ring.extend(area::coordinates(segment.flattened(tolerance)?));
    }
    Ok(ring)
}
