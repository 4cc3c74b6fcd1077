//! The module `text`, and the functions `textmetrics` and `fontmetrics`.
//!
//! This file reads their arguments. The crate's `text` module finds the font, shapes the text and draws it.

use indexmap::IndexSet;
use scadkit_converters::Limit;

use super::context::BuiltinContext;
use super::invocation::{Arguments, Invocation, Signature};
use super::{BuiltinFunction, BuiltinModule, Handler};
use crate::diagnostic::Fault;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::text::{Align, Font, Missing, Pattern, Style, TextLayout};
use crate::tree::{Dimension, NodeKind, Shape};

const TEXT: Signature = Signature {
    positional: &["text", "size", "font"],
    named: &["direction", "language", "script", "halign", "valign", "spacing", "em"],
};

pub const MODULES: &[BuiltinModule] = &[BuiltinModule::shape("text", TEXT.positional, TEXT.named, text)];

pub const FUNCTIONS: &[BuiltinFunction] = &[
    BuiltinFunction::new("textmetrics", "the arguments of `text`", Handler::Stateful(text_metrics)),
    BuiltinFunction::new("fontmetrics", "a size and a font", Handler::Stateful(font_metrics)),
];

/// The size of the em for a `size` of 1. OpenSCAD takes `size` as points, and draws them at 100 dots to the
/// inch.
const EM_PER_SIZE: f64 = 100.0 / 72.0;

fn text(call: &mut Invocation) -> Outcome<NodeKind> {
    let Some((layout, size)) = lay_out(call)? else { return Ok(NodeKind::empty(Dimension::Flat)) };
    let rings = layout
        .outlines((call.facets()?.circle(size) / 8 + 1).max(2), call.context.host.settings().limits.vertices);
    let rings = rings.ok_or_else(|| {
        call.context.reporter.limit_exceeded(Limit::Vertices, call.span, "this text has more")
    })?;
    Ok(if rings.is_empty() {
        NodeKind::empty(Dimension::Flat)
    } else {
        NodeKind::Shape(Shape::Outlines(rings.into()))
    })
}

fn text_metrics(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    arguments.invoke(context, "textmetrics", &TEXT, |call| {
        let Some((TextLayout { bounds: [low, high], ascent, descent, advance, offset, .. }, _)) =
            lay_out(call)?
        else {
            return Ok(Value::Undef);
        };
        Ok(Value::dictionary([
            ("position", [low[0] + offset[0], low[1] + offset[1]].into()),
            ("size", [high[0] - low[0], high[1] - low[1]].into()),
            ("ascent", ascent.into()),
            ("descent", descent.into()),
            ("offset", offset.into()),
            ("advance", advance.into()),
        ]))
    })
}

fn font_metrics(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    arguments.invoke(
        context,
        "fontmetrics",
        &Signature { positional: &["size", "font", "em"], named: &[] },
        |call| {
            let [size, font, em] = call.arguments();
            let em = em_size(call, size, em)?;
            let Some((font, _)) = find_font(call, font)? else { return Ok(Value::Undef) };
            let face = font.face();
            let length = |units: i16| Value::from(f64::from(units) * em / f64::from(face.units_per_em()));
            let extent = |ascent, descent| {
                Value::dictionary([("ascent", length(ascent)), ("descent", length(descent))])
            };
            Ok(Value::dictionary([
                ("nominal", extent(face.ascender(), face.descender())),
                ("max", extent(face.global_bounding_box().y_max, face.global_bounding_box().y_min)),
                ("interline", length(face.height().saturating_add(face.line_gap()))),
                (
                    "font",
                    Value::dictionary([
                        ("family", font.family().to_owned().into()),
                        ("style", font.style().to_owned().into()),
                    ]),
                ),
            ]))
        },
    )
}

/// Shapes the text of a call. Returns the layout and its `size`, or `None` if the font's name is not valid.
fn lay_out(call: &mut Invocation) -> Outcome<Option<(TextLayout, f64)>> {
    let [text, size, font, direction, language, script, halign, valign, spacing, em] = call.arguments();
    let Some((font, pattern)) = find_font(call, font)? else { return Ok(None) };
    let mut align = |parameter, needs, value, names: [&str; 3]| {
        let read = |value: &Value| match value.text()? {
            "default" | "baseline" => Some(None),
            name => {
                Some(Some([Align::Low, Align::Center, Align::High][names.iter().position(|&it| it == name)?]))
            }
        };
        call.optional(parameter, needs, value, read).map(Option::flatten)
    };
    let style = Style {
        align: [
            align("halign", "\"left\", \"center\" or \"right\"", halign, ["left", "center", "right"])?,
            align(
                "valign",
                "\"baseline\", \"bottom\", \"center\" or \"top\"",
                valign,
                ["bottom", "center", "top"],
            )?,
        ],
        em: em_size(call, size, em)?,
        spacing: call.finite("spacing", spacing)?.unwrap_or(1.0),
        direction: call.text("direction", direction)?.and_then(|name| name.parse().ok()),
        script: call.text("script", script)?.and_then(|name| name.parse().ok()),
        language: call.text("language", language)?.unwrap_or("en").parse().ok(),
        features: pattern.features,
    };
    let text = call.text("text", text)?.unwrap_or("");
    let layout = TextLayout::new(&font, text, &style);
    if !layout.missing.is_empty() {
        call.context.reporter.lint(missing_glyphs(call.span, &font, &layout.missing));
    }
    Ok(Some((layout, style.em / EM_PER_SIZE)))
}

fn missing_glyphs(span: Span, font: &Font, characters: &IndexSet<char>) -> Fault {
    const MOST_NAMED: usize = 20;
    let name = |&character: &char| format!("{character:?} (U+{:04X})", u32::from(character));
    let mut names = characters.iter().take(MOST_NAMED).map(name).collect::<Vec<_>>().join(", ");
    if characters.len() > MOST_NAMED {
        names += &format!(" and {} more", characters.len() - MOST_NAMED);
    }
    let hint = match characters.iter().any(|character| character.is_control()) {
        true => "`text` makes one line, without tabs; place each line or column with a call of its own",
        false => "choose a `font` that has them; no other font stands in for single characters",
    };
    Fault::at(span, format!("{} {} has no glyph for {names}", font.family(), font.style()))
        .hint(hint.to_owned())
}

fn em_size(call: &mut Invocation, size: &Value, em: &Value) -> Outcome<f64> {
    let (size, em) = (call.finite("size", size)?, call.finite("em", em)?);
    if size.is_some() && em.is_some() {
        call.warn("ignores `size`, because `em` is given too")?;
    }
    Ok(em.unwrap_or(size.unwrap_or(10.0) * EM_PER_SIZE))
}

/// Finds the font that an argument names. If another font has to stand in, it warns.
fn find_font(call: &mut Invocation, font: &Value) -> Outcome<Option<(Font, Pattern)>> {
    let name = call.text("font", font)?.unwrap_or("");
    let Some(pattern) = Pattern::parse(name) else {
        return call.reject("font", "a name like \"Liberation Sans:style=Bold\"", font).map(|()| None);
    };
    let (font, missing) = call.context.host.find_font(&pattern);
    if let Some(missing) = missing {
        let (stand_in, hint) = match missing {
            Missing::Family => (
                font.family().to_owned(),
                "install the font, or name its file with `use <font.ttf>`".to_owned(),
            ),
            Missing::Style(styles) => (
                format!("the style {}", font.style()),
                format!("after `:style=`, {} takes {}", font.family(), styles.join(", ")),
            ),
        };
        let fault = Fault::at(call.span, format!("there is no font \"{name}\", so {stand_in} stands in"));
        call.context.reporter.lint(fault.hint(hint));
    }
    Ok(Some((font, pattern)))
}
