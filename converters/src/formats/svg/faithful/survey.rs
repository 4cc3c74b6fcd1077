//! Finds the things in a document that usvg would pass over in silence.

use roxmltree::{Document, Node};
use rustc_hash::FxHashSet;
use svgtypes::{Length, PathParser, PathSegment};

use super::super::element::SvgNode;
use super::expansion::linked_id;
use super::remarks::Remarks;
use super::styles::{Styles, is_unknown_color};
use crate::interface::notes::Losses;
use crate::shared::text::quoted;

/// Text in a style sheet, with what it shows to be left out.
const UNREAD_CSS: &[(&str, &str)] = &[
    ("@import", "style sheets in other files"),
    ("@media", "`@media` rules"),
    ("@font-face", "fonts in the file"),
    ("@keyframes", "animation"),
    (":not(", "CSS selectors with `:not`"),
    (":nth-", "CSS selectors with `:nth-`"),
    (":last-", "CSS selectors with `:last-`"),
    (":root", "CSS selectors with `:root`"),
    ("~", "CSS selectors with `~`"),
];

/// The attributes that give the place and size of a basic shape.
const GEOMETRY: &[&str] = &["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2"];

/// Adds those things to `remarks`. Returns whether the document has an ellipse, or an arc of one.
pub(super) fn survey<'a>(
    document: &'a Document,
    styles: &Styles<'a>,
    is_ours: bool,
    remarks: &mut Remarks,
) -> bool {
    let ids: FxHashSet<_> = document.descendants().filter_map(|node| node.attribute("id")).collect();
    let (mut malformed, mut has_ellipses) = (Vec::new(), false);
    for node in document.descendants() {
        if node.pi().is_some_and(|it| it.target == "xml-stylesheet") {
            remarks.left_out.add("style sheets in other files");
        }
        if !matches!(node.tag_name().namespace(), None | Some("http://www.w3.org/2000/svg")) {
            continue;
        }
        // Our own style sheet only makes hairlines visible on a screen.
        if !(is_ours && node.has_tag_name("style")) {
            note_element(node, &ids, &mut remarks.left_out);
        }
        note_css(node, styles, &mut remarks.left_out);
        let flawed = styles.declared(node).filter(|&(name, value)| is_malformed(node, name, value));
        malformed.extend(flawed.map(|(name, value)| (node, name, value)));
        has_ellipses = has_ellipses || is_elliptical(node);
    }
    // Finding a line takes a pass over the text, so only the first flaw is placed.
    if let Some(&(node, name, value)) = malformed.first() {
        let effect = if name == "d" { "is drawn up to its first error" } else { "is not understood" };
        let others = match malformed.len() - 1 {
            0 => String::new(),
            count => format!(" (other values that are not understood: {count})"),
        };
        remarks.other.push(format!("{}: the `{name}` of {} {effect}{others}", node.place(), quoted(value)));
    }
    has_ellipses
}

fn note_element(node: Node, ids: &FxHashSet<&str>, left_out: &mut Losses) {
    match node.tag_name().name() {
        "image" => left_out.add("images"),
        "script" => left_out.add("scripts"),
        "flowRoot" if node.descendants().any(|it| it.is_text() && it.text().is_some_and(is_visible)) => {
            left_out.add("flowed text (convert it to paths)");
        }
        // Illustrator keeps its private data in one that no viewer shows.
        "foreignObject" if !node.has_attribute("requiredExtensions") => {
            left_out.add("HTML in <foreignObject>")
        }
        "font" => left_out.add("fonts in the file"),
        "meshgradient" | "hatch" => left_out.add("mesh gradients and hatches"),
        "animate" | "animateMotion" | "animateTransform" | "set" => left_out.add("animation"),
        "use" if !linked_id(node).is_some_and(|id| ids.contains(id)) => {
            left_out.add("<use> of what is not in the file");
        }
        "svg" if node.has_attribute("transform") => left_out.add("the `transform` of <svg>"),
        "style" => {
            let found = UNREAD_CSS.iter().filter(|(sign, _)| node.text().is_some_and(|it| it.contains(sign)));
            found.for_each(|(_, what)| left_out.add(what));
        }
        _ => {}
    }
}

fn note_css<'a>(node: Node<'a, '_>, styles: &Styles<'a>, left_out: &mut Losses) {
    for (name, value) in styles.css(node) {
        match name {
            "transform-box" if value != "view-box" => left_out.add("`transform-box`"),
            "shape-inside" | "inline-size" if node.has_tag_name("text") => {
                left_out.add("the wrapping of text")
            }
            "text-transform" if value != "none" => left_out.add("`text-transform`"),
            "d" | "r" | "rx" | "ry" | "cx" | "cy" | "x" | "y" | "rotate" | "scale" | "translate" => {
                left_out.add("geometry that is set in CSS");
            }
            _ => {}
        }
    }
}

fn is_malformed(node: Node, name: &str, value: &str) -> bool {
    let value = value.trim();
    let is_shape = matches!(node.tag_name().name(), "rect" | "circle" | "ellipse" | "line" | "use");
    match name {
        _ if matches!(value, "" | "none" | "auto" | "inherit") => false,
        "d" => node.has_tag_name("path") && PathParser::from(value).any(|segment| segment.is_err()),
        "points" => svgtypes::NumberListParser::from(value).any(|number| number.is_err()),
        "transform" => value.parse::<svgtypes::Transform>().is_err(),
        "clip-path" | "mask" => svgtypes::FuncIRI::from_str(value).is_err(),
        "stroke-width" => value.parse::<Length>().is_err(),
        _ if is_shape && GEOMETRY.contains(&name) => value.parse::<Length>().is_err(),
        _ => is_unknown_color(name, value),
    }
}

fn is_elliptical(node: Node) -> bool {
    let is_oval = |segment| matches!(segment, Ok(PathSegment::EllipticalArc { rx, ry, .. }) if rx != ry);
    node.has_attribute("rx")
        || node.has_attribute("ry")
        || node
            .attribute("d")
            .is_some_and(|data| data.contains(['a', 'A']) && PathParser::from(data).any(is_oval))
}

fn is_visible(text: &str) -> bool {
    !text.trim().is_empty()
}
