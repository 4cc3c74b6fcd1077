//! Reads the table of layers, and resolves the layer, colour, lineweight and visibility of an entity.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::{Base, Color, RenderMaterial};

use super::super::record::DxfRecord;
use super::fields::Fields;
use super::source::unescape;
use crate::ReadError;
use crate::shared::drawing::STROKE_WIDTH;

const COLOR_BY_BLOCK: i64 = 0;
const WEIGHT_BY_LAYER: i64 = -1;
const WEIGHT_BY_BLOCK: i64 = -2;
const FROZEN: i64 = 1;
/// The high byte of a transparency that is given as a value, and not taken from a layer or block.
const OWN_ALPHA: u8 = 2;

/// How an entity is drawn.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Pen {
    /// The foreground colour, black on white and white on black, is `None`.
    pub color: Option<Color>,
    /// The lineweight in hundredths of a millimetre, or zero for a hairline.
    pub weight: u16,
}

impl Pen {
    pub fn paint(self, base: &mut Base) {
        base.material = self.color.map(|color| Arc::new(RenderMaterial::new(color.to_string(), color)));
    }

    /// Paints a curve. A polyline's own `width`, in millimetres, hides the lineweight.
    pub fn stroke(self, base: &mut Base, width: f64) {
        self.paint(base);
        let width = if width > 0.0 { width } else { f64::from(self.weight) / 100.0 };
        if width > 0.0 {
            base.members.insert(STROKE_WIDTH, width);
        }
    }
}

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Layer {
    pub name: String,
    pen: Pen,
    pub is_frozen: bool,
    pub is_off: bool,
    is_dashed: bool,
}

/// The layer and the pen of an entity. Those of an insert are what the entities of its block inherit.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Style {
    pub layer: Rc<Layer>,
    pub pen: Pen,
}

/// The layers and the dashed line types, by their [`key`]s.
#[derive(Default)]
pub(super) struct Tables {
    layers: FxHashMap<String, Rc<Layer>>,
    dashed: FxHashSet<String>,
}

/// A name in the form in which names are compared. DXF ignores their case.
pub(super) fn key(name: &str) -> String {
    if name.contains('\\') { unescape(name).to_uppercase() } else { name.to_uppercase() }
}

impl Tables {
    pub fn new(records: &[DxfRecord]) -> Result<Self, ReadError> {
        let line_types = records.iter().filter(|it| it.kind == "LTYPE" && it.all(49).next().is_some());
        let mut tables = Self { dashed: line_types.map(|it| key(it.name())).collect(), ..Self::default() };
        for record in records.iter().filter(|record| record.kind == "LAYER") {
            let fields = Fields::of(record);
            let number = fields.integer(62)?;
            let color = true_color(fields)?.or_else(|| indexed_color(number.saturating_abs()));
            let layer = Layer {
                name: unescape(record.name()),
                pen: Pen { color, weight: fields.number(370)? as u16 },
                is_frozen: fields.integer(70)? & FROZEN != 0,
                is_off: number < 0,
                is_dashed: tables.dashed.contains(&key(record.text(6))),
            };
            tables.layers.entry(key(record.name())).or_insert(layer.into());
        }
        Ok(tables)
    }

    /// The style of an entity, which lies in a block if there is an `insert`.
    pub fn style(&mut self, entity: &DxfRecord, insert: Option<&Style>) -> Result<Style, ReadError> {
        let layer = match insert {
            Some(insert) if takes_layer_of_insert(entity) => Rc::clone(&insert.layer),
            // A layer needs no entry in the table.
            _ => Rc::clone(
                self.layers
                    .entry(key(entity.layer()))
                    .or_insert_with(|| Layer { name: unescape(entity.layer()), ..Layer::default() }.into()),
            ),
        };
        let (fields, block) = (Fields::of(entity), insert.map(|it| it.pen).unwrap_or_default());
        let mut color = match fields.get(62)?.map(|number| number as i64) {
            Some(COLOR_BY_BLOCK) => block.color,
            Some(number @ 1..=255) => indexed_color(number),
            _ => layer.pen.color,
        };
        color = true_color(fields)?.or(color);
        if let [OWN_ALPHA, _, _, alpha] = (fields.integer(440)? as u32).to_be_bytes() {
            color = color.map(|color| Color { alpha, ..color });
        }
        let weight = match fields.get(370)?.map_or(WEIGHT_BY_LAYER, |number| number as i64) {
            WEIGHT_BY_LAYER => layer.pen.weight,
            WEIGHT_BY_BLOCK => block.weight,
            weight => weight.try_into().unwrap_or(0),
        };
        Ok(Style { layer, pen: Pen { color, weight } })
    }

    pub fn is_dashed(&self, entity: &DxfRecord, style: &Style) -> bool {
        match key(entity.text(6)).as_str() {
            "" | "BYLAYER" => style.layer.is_dashed,
            name => self.dashed.contains(name),
        }
    }
}

/// Whether an entity of a block lies on the layer 0, which stands for the layer of each insert.
pub(super) fn takes_layer_of_insert(entity: &DxfRecord) -> bool {
    matches!(entity.layer(), "0" | "")
}

fn true_color(fields: Fields) -> Result<Option<Color>, ReadError> {
    Ok(fields.get(420)?.map(|rgb| Color { alpha: u8::MAX, ..Color::from_argb(rgb as i64 as u32) }))
}

/// A colour of the AutoCAD Color Index.
fn indexed_color(number: i64) -> Option<Color> {
    let grey = |level| Color::rgb(level, level, level);
    Some(match number {
        1..=6 => hue_color((number - 1) as f64 * 60.0, 1.0, 1.0),
        8 => grey(128),
        9 => grey(192),
        // The tens give the hue, and the units five levels of brightness, each in full and pale.
        10..=249 => {
            let value = [1.0, 0.65, 0.5, 0.3, 0.15][number as usize % 10 / 2];
            hue_color((number / 10 - 1) as f64 * 15.0, if number % 2 == 0 { 1.0 } else { 0.5 }, value)
        }
        250..=255 => grey([51, 91, 132, 173, 214, 255][number as usize - 250]),
        _ => return None,
    })
}

fn hue_color(degrees: f64, saturation: f64, value: f64) -> Color {
    let [red, green, blue] = [5.0, 3.0, 1.0].map(|offset| {
        let sector: f64 = (offset + degrees / 60.0) % 6.0;
        (255.0 * value * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))) as u8
    });
    Color::rgb(red, green, blue)
}
