//! Writes the regions and curves of a model as a drawing, with a layer for each part and colour.

use std::fmt::Display;
use std::io::{self, Write};

use scadkit_objects::{Color, Model, Units};

use super::record::UNIT_CODES;
use super::write_entity::entities;
use crate::interface::io::write_buffered;
use crate::shared::drawing::layers::{BLACK, Layer, color_distance, layers};
use crate::shared::drawing::sheet::{Decimal, Figure, Group, Sheet, Style};
use crate::shared::meshes::UniqueNames;
use crate::{Note, Sink, WriteError, WriteOptions};

/// AutoCAD 2007, the first version whose text is UTF-8.
const VERSION: &str = "AC1021";

/// An upper bound on the number of handles for everything but layers and entities.
const FIXED_HANDLES: usize = 64;

/// The two blocks that every drawing has.
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];

/// The numbered colour that is black on white and white on black.
const FOREGROUND: u8 = 7;

/// The widths that a line can have, in hundredths of a millimetre.
const LINEWEIGHTS: [u8; 24] =
    [0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211];

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    let units = options.units.unwrap_or_default();
    let sheet = Sheet::new(model, units, &options.limits)?;
    let (mut layers, layer_notes) = layers(&sheet)?;
    adapt(&mut layers);
    write_buffered(sink, |out| DxfWriter { out, handles: 0, units }.drawing(&sheet, &layers))?;

    let is_too_wide = |figure| hundredths(figure, units).is_some_and(|width| width.round() > 211.0);
    let notes = [
        (
            sheet.figures.iter().any(|it| it.style == Style::Fill),
            "filled shapes are written as their outlines",
        ),
        (
            sheet.figures.iter().any(is_too_wide),
            "lines wider than 2.11 mm get that width, the most that DXF has",
        ),
    ];
    let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| Note::new(text));
    Ok(sheet.notes.iter().cloned().chain(layer_notes).chain(notes).collect())
}

/// Gives the layers names that AutoCAD accepts, and that differ in more than case.
fn adapt(layers: &mut [Layer]) {
    let is_allowed = |character: char| !character.is_control() && !r#"<>/\":;?*|=,`"#.contains(character);
    let mut names = UniqueNames::ignoring_case();
    names.claim(String::new());
    for layer in layers {
        let name = layer.name.trim().chars().take(240).map(|it| if is_allowed(it) { it } else { '_' });
        layer.name = names.claim(name.collect());
        // A layer from a file is told apart by its name, and should look as it did.
        if matches!(layer.group, Group::Layer(_)) && !layer.has_own_color {
            layer.color = BLACK;
        }
    }
}

/// The width of a figure's stroke in hundredths of a millimetre.
fn hundredths(figure: &Figure, units: Units) -> Option<f64> {
    figure.width().map(|width| 100.0 * width * units.factor_to(Units::Millimeters))
}

/// The nearest of the numbered colours, for programs that know no others.
fn color_number(color: Color) -> u8 {
    (1..250).min_by_key(|&number| color_distance(numbered_color(number), color)).unwrap_or(FOREGROUND)
}

/// After six pure colours and three greys come 24 hues, each in five shades, and each of those also pale.
fn numbered_color(number: u8) -> Color {
    let (hue, shade, is_pale) = match number {
        FOREGROUND => return BLACK,
        8 => return Color::rgb(128, 128, 128),
        9 => return Color::rgb(192, 192, 192),
        ..FOREGROUND => (4 * (number - 1), 0, false),
        _ => (number / 10 - 1, number % 10 / 2, number % 2 == 1),
    };
    let [red, green, blue] = [0, 8, 16].map(|peak| {
        let distance = hue.abs_diff(peak).min(24 - hue.abs_diff(peak));
        let share = (2.0 - f64::from(distance) / 4.0).clamp(0.0, 1.0);
        let share = if is_pale { share.midpoint(1.0) } else { share };
        (share * [255.0, 165.0, 127.0, 76.0, 38.0][usize::from(shade)]) as u8
    });
    Color::rgb(red, green, blue)
}

/// The groups that state a colour. Black is only the foreground, so that it shows on a dark screen too.
fn color_groups(color: Color) -> Vec<(i32, String)> {
    let exact = (color != BLACK).then(|| (420, Color { alpha: 0, ..color }.to_argb().to_string()));
    [(62, color_number(color).to_string())].into_iter().chain(exact).collect()
}

type GroupPairs<'a> = &'a [(i32, &'a dyn Display)];

struct DxfWriter<W> {
    out: W,
    handles: usize,
    units: Units,
}

impl<W: Write> DxfWriter<W> {
    fn drawing(&mut self, sheet: &Sheet, layers: &[Layer]) -> io::Result<()> {
        self.section("HEADER", |writer| writer.header(sheet, layers))?;
        self.section("CLASSES", |_| Ok(()))?;
        self.section("TABLES", |writer| writer.tables(layers))?;
        self.section("BLOCKS", |writer| SPACES.iter().try_for_each(|name| writer.empty_block(name)))?;
        self.section("ENTITIES", |writer| {
            layers
                .iter()
                .try_for_each(|layer| layer.figures.iter().try_for_each(|it| writer.figure(it, layer)))
        })?;
        self.section("OBJECTS", Self::dictionaries)?;
        self.fields(&[(0, &"EOF")])
    }

    fn header(&mut self, sheet: &Sheet, layers: &[Layer]) -> io::Result<()> {
        // A polyline in space takes the most records: one for each corner, and two more.
        let contours = sheet.figures.iter().flat_map(|figure| &figure.contours);
        let records: usize = contours.map(|contour| 3 * contour.segments.len()).sum();
        let free_handle = format!("{:X}", FIXED_HANDLES + layers.len() + records);
        let unit_code =
            UNIT_CODES.iter().find(|(_, known)| *known == self.units).map_or(0, |(code, _)| *code);
        let bounds = sheet.bounds;
        self.fields(&[(9, &"$ACADVER"), (1, &VERSION), (9, &"$HANDSEED"), (5, &free_handle)])?;
        self.fields(&[(9, &"$INSUNITS"), (70, &unit_code)])?;
        self.fields(&[(9, &"$EXTMIN"), (10, &Decimal(bounds.x0)), (20, &Decimal(bounds.y0)), (30, &0)])?;
        self.fields(&[(9, &"$EXTMAX"), (10, &Decimal(bounds.x1)), (20, &Decimal(bounds.y1)), (30, &0)])
    }

    /// Writes the symbol tables. AutoCAD requires all of them, even the empty ones.
    fn tables(&mut self, layers: &[Layer]) -> io::Result<()> {
        self.table("VPORT", "Viewport", &[], &[])?;
        self.table(
            "LTYPE",
            "Linetype",
            &["ByBlock", "ByLayer", "Continuous"],
            &[(72, &65), (73, &0), (40, &0)],
        )?;
        self.layer_table(layers)?;
        self.table("STYLE", "TextStyle", &["Standard"], &[(40, &0), (41, &1), (3, &"txt")])?;
        self.table("VIEW", "View", &[], &[])?;
        self.table("UCS", "UCS", &[], &[])?;
        self.table("APPID", "RegApp", &["ACAD"], &[])?;
        self.table("DIMSTYLE", "DimStyle", &[], &[])?;
        self.table("BLOCK_RECORD", "Block", &SPACES, &[])
    }

    fn layer_table(&mut self, layers: &[Layer]) -> io::Result<()> {
        let default = layers.iter().all(|layer| layer.name != "0").then_some(("0", BLACK));
        let layers: Vec<_> =
            default.into_iter().chain(layers.iter().map(|it| (&*it.name, it.color))).collect();
        let names: Vec<_> = layers.iter().map(|(name, _)| *name).collect();
        self.table_with("LAYER", "Layer", &names, |writer, index| {
            writer.groups(&color_groups(layers[index].1))?;
            writer.fields(&[(6, &"Continuous"), (390, &0)])
        })
    }

    /// Writes a table whose records differ only in their names.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], fields: GroupPairs) -> io::Result<()> {
        self.table_with(kind, class, names, |writer, _| writer.fields(fields))
    }

    fn table_with(
        &mut self,
        kind: &str,
        class: &str,
        names: &[&str],
        finish_record: impl Fn(&mut Self, usize) -> io::Result<()>,
    ) -> io::Result<()> {
        let handle = self.new_handle();
        self.fields(&[
            (0, &"TABLE"),
            (2, &kind),
            (5, &handle),
            (100, &"AcDbSymbolTable"),
            (70, &names.len()),
        ])?;
        if kind == "DIMSTYLE" {
            self.fields(&[(100, &"AcDbDimStyleTable")])?;
        }
        let class = format!("AcDb{class}TableRecord");
        for (index, name) in names.iter().enumerate() {
            self.record(kind, &[(100, &"AcDbSymbolTableRecord"), (100, &class), (2, name), (70, &0)])?;
            finish_record(self, index)?;
        }
        self.fields(&[(0, &"ENDTAB")])
    }

    fn empty_block(&mut self, name: &str) -> io::Result<()> {
        self.record("BLOCK", &[(100, &"AcDbEntity"), (8, &0), (100, &"AcDbBlockBegin"), (2, &name)])?;
        self.fields(&[(70, &0), (10, &0), (20, &0), (30, &0), (3, &name)])?;
        self.record("ENDBLK", &[(100, &"AcDbEntity"), (8, &0), (100, &"AcDbBlockEnd")])
    }

    fn figure(&mut self, figure: &Figure, layer: &Layer) -> io::Result<()> {
        // Each entity repeats the colour of its layer, since not every importer reads the table of layers.
        let color = figure.color().or(Some(layer.color).filter(|&color| color != BLACK));
        let mut style = color.map(color_groups).unwrap_or_default();
        let nearest =
            |width: f64| LINEWEIGHTS.into_iter().min_by_key(|&it| (f64::from(it) - width).abs() as u64);
        style.extend(hundredths(figure, self.units).and_then(nearest).map(|it| (370, it.to_string())));
        for entity in figure.contours.iter().flat_map(entities) {
            self.record(entity.kind, &[(100, &"AcDbEntity"), (8, &layer.name)])?;
            self.groups(&style)?;
            self.groups(&entity.fields)?;
        }
        Ok(())
    }

    fn dictionaries(&mut self) -> io::Result<()> {
        let (root, groups) = (self.new_handle(), self.new_handle());
        self.fields(&[(0, &"DICTIONARY"), (5, &root), (330, &0), (100, &"AcDbDictionary")])?;
        self.fields(&[(3, &"ACAD_GROUP"), (350, &groups)])?;
        self.fields(&[(0, &"DICTIONARY"), (5, &groups), (330, &root), (100, &"AcDbDictionary")])
    }

    fn section(&mut self, name: &str, body: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        self.fields(&[(0, &"SECTION"), (2, &name)])?;
        body(self)?;
        self.fields(&[(0, &"ENDSEC")])
    }

    fn record(&mut self, kind: &str, fields: GroupPairs) -> io::Result<()> {
        let handle = self.new_handle();
        self.fields(&[(0, &kind), (5, &handle)])?;
        self.fields(fields)
    }

    fn new_handle(&mut self) -> String {
        self.handles += 1;
        format!("{:X}", self.handles)
    }

    fn groups(&mut self, groups: &[(i32, String)]) -> io::Result<()> {
        groups.iter().try_for_each(|(code, value)| self.fields(&[(*code, value)]))
    }

    fn fields(&mut self, fields: GroupPairs) -> io::Result<()> {
        fields.iter().try_for_each(|(code, value)| writeln!(self.out, "{code:>3}\n{value}"))
    }
}
