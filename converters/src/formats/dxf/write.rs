//! Writes the 2D shapes of a model as closed polylines, with a layer for each part.

use std::fmt::Display;
use std::io::{self, Write};

use scadkit_objects::{Color, Model, Units};

use super::overlap::remove_overlaps;
use super::record::UNIT_CODES;
use crate::interface::io::write_buffered;
use crate::shared::drawing::planar::Ring;
use crate::shared::drawing::sheet::{Decimal, Sheet};
use crate::shared::meshes::{UniqueNames, color_of};
use crate::{Note, Sink, WriteError, WriteOptions};

/// AutoCAD 2007, the first version whose text is UTF-8.
const VERSION: &str = "AC1021";

/// An upper bound on the number of handles for everything but layers and polylines.
const FIXED_HANDLES: usize = 64;

/// The two blocks that every drawing has.
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];

/// The numbered colour that is black on white and white on black.
const FOREGROUND: u8 = 7;

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    let units = options.units.unwrap_or_default();
    let mut sheet = Sheet::new(model, units, &options.limits)?;
    if remove_overlaps(&mut sheet)? {
        let note = "DXF would make holes where shapes overlap, so later shapes are cut out of earlier ones";
        sheet.notes.push(Note::new(note));
    }
    let layers = layer_names(sheet.parts.keys().copied());
    write_buffered(sink, |out| DxfWriter { out, handles: 0 }.drawing(&sheet, &layers, units))?;
    Ok(sheet.notes)
}

/// Makes a layer name for each part. AutoCAD accepts these names, and they differ in more than case.
fn layer_names<'a>(parts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let is_allowed = |character: char| !character.is_control() && !r#"<>/\":;?*|=,`"#.contains(character);
    let mut names = UniqueNames::ignoring_case();
    names.claim(String::new());
    let name = |part: &str| {
        names.claim(part.trim().chars().take(240).map(|it| if is_allowed(it) { it } else { '_' }).collect())
    };
    parts.map(name).collect()
}

/// The nearest of the basic numbered colours, for programs that know no others.
fn color_number(color: Color) -> u8 {
    match [color.red, color.green, color.blue].map(|channel| channel >= 128) {
        [true, false, false] => 1,
        [true, true, false] => 2,
        [false, true, false] => 3,
        [false, true, true] => 4,
        [false, false, true] => 5,
        [true, false, true] => 6,
        _ => FOREGROUND,
    }
}

type GroupPairs<'a> = &'a [(i32, &'a dyn Display)];

struct DxfWriter<W> {
    out: W,
    handles: usize,
}

impl<W: Write> DxfWriter<W> {
    fn drawing(&mut self, sheet: &Sheet, layers: &[String], units: Units) -> io::Result<()> {
        self.section("HEADER", |writer| writer.header(sheet, units))?;
        self.section("CLASSES", |_| Ok(()))?;
        self.section("TABLES", |writer| writer.tables(layers))?;
        self.section("BLOCKS", |writer| SPACES.iter().try_for_each(|name| writer.empty_block(name)))?;
        self.section("ENTITIES", |writer| {
            for (patches, layer) in sheet.parts.values().zip(layers) {
                for patch in patches {
                    let color = patch.material.map(color_of);
                    patch.rings.iter().try_for_each(|ring| writer.polyline(ring, layer, color))?;
                }
            }
            Ok(())
        })?;
        self.section("OBJECTS", Self::dictionaries)?;
        self.fields(&[(0, &"EOF")])
    }

    fn header(&mut self, sheet: &Sheet, units: Units) -> io::Result<()> {
        let rings: usize = sheet.parts.values().flatten().map(|patch| patch.rings.len()).sum();
        let free_handle = format!("{:X}", FIXED_HANDLES + sheet.parts.len() + rings);
        let unit_code = UNIT_CODES.iter().find(|(_, known)| *known == units).map_or(0, |(code, _)| *code);
        let bounds = sheet.bounds;
        self.fields(&[(9, &"$ACADVER"), (1, &VERSION), (9, &"$HANDSEED"), (5, &free_handle)])?;
        self.fields(&[(9, &"$INSUNITS"), (70, &unit_code)])?;
        self.fields(&[(9, &"$EXTMIN"), (10, &Decimal(bounds.x0)), (20, &Decimal(bounds.y0)), (30, &0)])?;
        self.fields(&[(9, &"$EXTMAX"), (10, &Decimal(bounds.x1)), (20, &Decimal(bounds.y1)), (30, &0)])
    }

    /// Writes the symbol tables. AutoCAD requires all of them, even the empty ones.
    fn tables(&mut self, layers: &[String]) -> io::Result<()> {
        let layers: Vec<_> = std::iter::once("0")
            .chain(layers.iter().map(String::as_str).filter(|&name| name != "0"))
            .collect();
        self.table("VPORT", "Viewport", &[], &[])?;
        self.table(
            "LTYPE",
            "Linetype",
            &["ByBlock", "ByLayer", "Continuous"],
            &[(72, &65), (73, &0), (40, &0)],
        )?;
        self.table("LAYER", "Layer", &layers, &[(62, &FOREGROUND), (6, &"Continuous"), (390, &0)])?;
        self.table("STYLE", "TextStyle", &["Standard"], &[(40, &0), (41, &1), (3, &"txt")])?;
        self.table("VIEW", "View", &[], &[])?;
        self.table("UCS", "UCS", &[], &[])?;
        self.table("APPID", "RegApp", &["ACAD"], &[])?;
        self.table("DIMSTYLE", "DimStyle", &[], &[])?;
        self.table("BLOCK_RECORD", "Block", &SPACES, &[])
    }

    fn table(&mut self, kind: &str, class: &str, names: &[&str], fields: GroupPairs) -> io::Result<()> {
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
        for name in names {
            self.record(kind, &[(100, &"AcDbSymbolTableRecord"), (100, &class), (2, name), (70, &0)])?;
            self.fields(fields)?;
        }
        self.fields(&[(0, &"ENDTAB")])
    }

    fn empty_block(&mut self, name: &str) -> io::Result<()> {
        self.record("BLOCK", &[(100, &"AcDbEntity"), (8, &0), (100, &"AcDbBlockBegin"), (2, &name)])?;
        self.fields(&[(70, &0), (10, &0), (20, &0), (30, &0), (3, &name)])?;
        self.record("ENDBLK", &[(100, &"AcDbEntity"), (8, &0), (100, &"AcDbBlockEnd")])
    }

    fn polyline(&mut self, ring: &Ring, layer: &str, color: Option<Color>) -> io::Result<()> {
        self.record("LWPOLYLINE", &[(100, &"AcDbEntity"), (8, &layer)])?;
        if let Some(color) = color {
            self.fields(&[(62, &color_number(color)), (420, &Color { alpha: 0, ..color }.to_argb())])?;
        }
        self.fields(&[(100, &"AcDbPolyline"), (90, &ring.len()), (70, &1)])?;
        ring.iter().try_for_each(|&[x, y]| self.fields(&[(10, &Decimal(x)), (20, &Decimal(y))]))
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

    fn fields(&mut self, fields: GroupPairs) -> io::Result<()> {
        fields.iter().try_for_each(|(code, value)| writeln!(self.out, "{code:>3}\n{value}"))
    }
}
