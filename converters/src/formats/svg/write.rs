//! Writes the regions and curves of a model in millimetres, on Inkscape's layers.
//!
//! Laser programs engrave what is filled and cut along thin strokes. So a region gets a hairline and no
//! fill, unless it was filled in the file that it came from.

use std::io::Write;

use scadkit_objects::{Color, Model, Units, Value};

use super::element::INKSCAPE;
use super::write_shape::ShapeWriter;
use crate::interface::io::write_buffered;
use crate::shared::drawing::layers::{BLACK, layers};
use crate::shared::drawing::sheet::{Decimal, Figure, Sheet, Style};
use crate::shared::meshes::UniqueNames;
use crate::shared::xml::Escaped;
use crate::{Note, Sink, SvgPaint, WriteError, WriteOptions};

/// An empty element that keeps the origin in place when OpenSCAD imports the file.
///
/// Viewers need a page around the shapes, but OpenSCAD moves the origin to a corner of the page. It takes the
/// page from the last `<svg>` element, so this one, whose corner is the true origin, is written last.
const ORIGIN: &str = r#"<svg id="origin" width="1mm" height="1mm" viewBox="0 1 1 1"/>"#;

/// Just under a thousandth of an inch. The printer drivers of lasers engrave a wider stroke, and do not cut it.
const HAIRLINE: f64 = 0.025;

/// A hairline is too faint to see, so browsers draw it wider. Importers do not evaluate such a media query.
const ON_SCREEN: &str = "@media screen and (min-width: 0) { .hairline { stroke-width: 0.2px } }";

/// The figures of one `<g>`, and the colour of those that have none.
struct SvgLayer<'a> {
    name: String,
    color: Color,
    figures: Vec<&'a Figure<'a>>,
}

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    let sheet = Sheet::new(model, Units::Millimeters, &options.limits)?;
    let (layers, layer_notes) = arrange(&sheet)?;
    let mut shapes = ShapeWriter::new(options);
    let mut body = String::new();
    for SvgLayer { name, color, figures } in &layers {
        body += &format!("  <g inkscape:groupmode=\"layer\" inkscape:label=\"{}\">\n", Escaped(name));
        for figure in figures {
            let (element, geometry) = shapes.element(&figure.contours)?;
            let given = options.svg_paint.as_ref().filter(|_| !matches!(figure.style, Style::Stroke(_)));
            let paint = given.map_or_else(|| paint(figure, *color), given_paint);
            body += &format!("    <{element} {paint} {geometry}/>\n");
        }
        body += "  </g>\n";
    }

    // A page without a width or a height would show nothing, not even a straight line.
    let overhang =
        options.svg_paint.as_ref().filter(|it| it.has_stroke).map_or(0.0, |it| it.stroke_width / 2.0);
    let margin = |side: f64| if side < HAIRLINE { overhang.max(0.5) } else { overhang };
    let page = sheet.bounds.inflate(margin(sheet.bounds.width()), margin(sheet.bounds.height()));
    let [left, top, width, height] = [page.x0, -page.y1, page.width(), page.height()].map(Decimal);
    write_buffered(sink, |out| {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="{INKSCAPE}""#)?;
        write!(out, r#"     width="{width}mm" height="{height}mm" "#)?;
        writeln!(out, r#"viewBox="{left} {top} {width} {height}" fill-rule="evenodd">"#)?;
        writeln!(out, "  <style>{ON_SCREEN}</style>\n{body}  {ORIGIN}\n</svg>")
    })?;
    Ok(sheet.notes.iter().cloned().chain(layer_notes).chain(shapes.notes()).collect())
}

/// Sorts the figures into layers, unless that could change which of them covers which.
fn arrange<'a>(sheet: &'a Sheet<'a>) -> Result<(Vec<SvgLayer<'a>>, Vec<Note>), WriteError> {
    if sheet.figures.iter().any(|figure| figure.style == Style::Fill || figure.width().is_some()) {
        let runs = sheet.figures.chunk_by(|a, b| a.group == b.group).map(|run| SvgLayer {
            name: run[0].group.name().to_owned(),
            color: BLACK,
            figures: run.iter().collect(),
        });
        return Ok((runs.collect(), Vec::new()));
    }
    let (layers, notes) = layers(sheet)?;
    let mut names = UniqueNames::default();
    let layers = layers.into_iter().map(|it| SvgLayer {
        name: names.claim(it.name),
        color: it.color,
        figures: it.figures,
    });
    Ok((layers.collect(), notes))
}

fn given_paint(paint: &SvgPaint) -> String {
    let stroke = Escaped(if paint.has_stroke { &paint.stroke } else { "none" });
    let fill = Escaped(if paint.has_fill { &paint.fill } else { "none" });
    format!(r#"stroke="{stroke}" fill="{fill}" stroke-width="{}""#, Decimal(paint.stroke_width))
}

/// The attributes that paint a figure. Each element has them all, since not every importer inherits them.
fn paint(figure: &Figure, default: Color) -> String {
    let color = figure.color().unwrap_or(default);
    let stroke = |width| format!(r#"fill="none" stroke="{color}" stroke-width="{}""#, Decimal(width));
    let (mut attributes, painted) = match figure.style {
        Style::Fill => (format!(r#"fill="{color}""#), "fill"),
        Style::Stroke(Some(width)) => (stroke(width), "stroke"),
        // A hairline is opaque, because a driver would take a paler colour for another operation.
        Style::Outline | Style::Stroke(None) => return format!(r#"class="hairline" {}"#, stroke(HAIRLINE)),
    };
    if let Some(opacity) = figure.material.map(|it| it.opacity).filter(|&opacity| opacity < 1.0) {
        attributes += &format!(r#" {painted}-opacity="{opacity:.3}""#);
    }
    for (member, attribute) in [("strokeLinecap", "stroke-linecap"), ("strokeLinejoin", "stroke-linejoin")] {
        if let Some(shape) = figure.members.get(member).and_then(Value::as_str) {
            attributes += &format!(r#" {attribute}="{}""#, Escaped(shape));
        }
    }
    attributes
}
