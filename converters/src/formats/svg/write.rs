//! Writes the 2D shapes of a model in millimetres, with a layer for each part.

use std::io::{self, Write};

use scadkit_objects::{Color, Model, Units};

use super::element::INKSCAPE;
use crate::interface::io::write_buffered;
use crate::shared::drawing::sheet::{Decimal, FilledArea, Sheet};
use crate::shared::meshes::color_of;
use crate::shared::xml::Escaped;
use crate::{Note, Sink, WriteError, WriteOptions};

/// An empty element that keeps the origin in place when OpenSCAD imports the file.
///
/// Viewers need a page around the shapes, but OpenSCAD moves the origin to a corner of the page. It takes the
/// page from the last `<svg>` element, so this one, whose corner is the true origin, is written last.
const ORIGIN: &str = r#"<svg id="origin" width="1mm" height="1mm" viewBox="0 1 1 1"/>"#;

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    let sheet = Sheet::new(model, Units::Millimeters, &options.limits)?;
    let bounds = sheet.bounds;
    let [left, top, width, height] = [bounds.x0, -bounds.y1, bounds.width(), bounds.height()].map(Decimal);
    write_buffered(sink, |out| {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="{INKSCAPE}""#)?;
        writeln!(
            out,
            r#"     width="{width}mm" height="{height}mm" viewBox="{left} {top} {width} {height}""#
        )?;
        writeln!(out, r#"     fill-rule="evenodd" stroke="black" stroke-width="0.1">"#)?;
        // The default fill is in a style sheet, which importers ignore, so uncoloured shapes stay uncoloured.
        writeln!(out, "  <style>svg {{ fill: lightgray }}</style>")?;
        for (name, patches) in &sheet.parts {
            writeln!(out, r#"  <g inkscape:groupmode="layer" inkscape:label="{}">"#, Escaped(name))?;
            patches.iter().try_for_each(|patch| write_path(out, patch))?;
            writeln!(out, "  </g>")?;
        }
        writeln!(out, "  {ORIGIN}\n</svg>")
    })?;
    Ok(sheet.notes)
}

fn write_path(out: &mut impl Write, patch: &FilledArea) -> io::Result<()> {
    write!(out, "    <path")?;
    if let Some(color) = patch.material.map(color_of) {
        write!(out, r#" fill="{}""#, Color { alpha: u8::MAX, ..color })?;
        if color.alpha < u8::MAX {
            write!(out, r#" fill-opacity="{:.3}""#, f64::from(color.alpha) / 255.0)?;
        }
    }
    write!(out, r#" d=""#)?;
    for ring in patch.rings.iter().filter(|ring| !ring.is_empty()) {
        for (index, &[x, y]) in ring.iter().enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            write!(out, "{command}{},{} ", Decimal(x), Decimal(-y))?;
        }
        write!(out, "Z")?;
    }
    writeln!(out, r#""/>"#)
}
