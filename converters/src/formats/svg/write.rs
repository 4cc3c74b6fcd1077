//! Writes the 2D shapes of a model in millimetres, with a layer for each part.

use std::io::{self, Write};

use scadkit_objects::{Color, Model, Units};

use super::INKSCAPE;
use crate::interface::io::write_buffered;
use crate::shared::drawing::sheet::{Decimal, Patch, Sheet};
use crate::shared::xml::Escaped;
use crate::{Note, Sink, WriteError, WriteOptions};

/// Viewers need a page around the shapes, and OpenSCAD puts the origin at a corner of that page.
/// It goes by the last `<svg>`, though, so this empty one brings the shapes back where they were.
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
        // In a style sheet, which readers of shapes pass over, so that they take it for no colour.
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

fn write_path(out: &mut impl Write, patch: &Patch) -> io::Result<()> {
    write!(out, "    <path")?;
    if let Some(color) = patch.color {
        write!(out, r#" fill="{}""#, Color { alpha: u8::MAX, ..color })?;
        if color.alpha < u8::MAX {
            write!(out, r#" fill-opacity="{:.3}""#, f64::from(color.alpha) / 255.0)?;
        }
    }
    write!(out, r#" d=""#)?;
    for ring in patch.rings.iter().filter(|ring| !ring.is_empty()) {
        for (index, point) in ring.iter().enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            write!(out, "{command}{},{} ", Decimal(point.x), Decimal(-point.y))?;
        }
        write!(out, "Z")?;
    }
    writeln!(out, r#""/>"#)
}
