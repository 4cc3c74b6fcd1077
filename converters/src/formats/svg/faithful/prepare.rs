//! Edits the text of a document for usvg, which keeps nothing of an element but its id and its look.
//!
//! Each element that is needed later, such as a layer, gets an id, under which its [`Tag`] is filed. What the user
//! has selected is made visible, and the page is given the size of its view box.

use std::ops::Range;

use roxmltree::{Document, Node};
use rustc_hash::{FxHashMap, FxHashSet};
use simplecss::DeclarationTokenizer;

use super::super::element::SvgNode;
use super::super::read::{is_named, nothing_has};
use super::page::Page;
use super::remarks::Remarks;
use super::styles::{Styles, is_unknown_color};
use crate::DrawingOptions;
use crate::shared::xml::Escaped;

/// The rule that shows a selected element and the groups around it.
pub(super) const STYLE_SHEET: &str = "[scadkit-shown] { display: inline !important }";

/// What is known about an element besides its look.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Tag<'a> {
    pub layer: Option<&'a str>,
    /// The id that the file gave it, if it is a group.
    pub group: Option<&'a str>,
    pub is_selected: bool,
    /// Whether the width of its stroke is in pixels of the page, whatever the transforms are.
    pub has_fixed_pen: bool,
    /// Whether scadkit wrote it for a shape without a colour.
    pub is_uncolored: bool,
    /// Whether scadkit wrote it as a cut. If it is closed, it is the edge of a region.
    pub is_cut: bool,
}

pub(super) struct Prepared<'a> {
    pub text: String,
    pub tags: FxHashMap<String, Tag<'a>>,
    pub selects_all: bool,
}

impl<'a> Prepared<'a> {
    pub fn new(
        document: &'a Document,
        styles: &Styles<'a>,
        page: &Page,
        options: &DrawingOptions,
        remarks: &mut Remarks,
    ) -> Self {
        let svg = document.root_element();
        let mut editor = Editor { text: document.input_text(), start: svg.range().start, edits: Vec::new() };
        let (mut tags, mut ids, mut shown) =
            (FxHashMap::default(), FxHashSet::default(), FxHashSet::default());
        for node in svg.descendants().filter(Node::is_element) {
            let id = node.attribute("id").filter(|id| !id.is_empty());
            let is_our_shape = page.is_ours && !node.has_children();
            let is_hairline = is_our_shape && node.attribute("class") == Some("hairline");
            // Earlier releases filled each region, and drew its edge with the stroke of the page.
            let is_filled_cut = is_our_shape && svg.has_attribute("stroke") && !node.has_attribute("stroke");
            let tag = Tag {
                layer: node.layer(),
                group: id.filter(|_| node.has_tag_name("g")),
                is_selected: is_selected(node, options),
                has_fixed_pen: styles.get(node, "vector-effect") == Some("non-scaling-stroke"),
                is_uncolored: is_hairline && matches!(node.property("stroke"), Some("#000000" | "black"))
                    || is_filled_cut && node.ancestors().all(|it| it.property("fill").is_none()),
                is_cut: is_hairline || is_filled_cut,
            };
            let unique_id = id.filter(|&id| ids.insert(id));
            if tag != Tag::default() {
                let key = unique_id.map_or_else(|| format!("scadkit-{}", node.id().get()), str::to_owned);
                if unique_id.is_none() {
                    editor.set(node, "id", &key);
                }
                tags.insert(key, tag);
            }
            if tag.is_selected {
                let newly_shown = node.ancestors().filter(|it| it.is_element() && shown.insert(it.id()));
                newly_shown.for_each(|it| editor.set(it, "scadkit-shown", ""));
            }
            if let Some(style) = node.attribute("style").and_then(without_unknown_colors) {
                editor.set(node, "style", &style);
            }
            for name in ["fill", "stroke"] {
                if node.attribute(name).is_some_and(|value| is_unknown_color(name, value)) {
                    editor.set(node, name, "inherit");
                }
            }
            // usvg applies this transform twice to an inner viewport, and in the wrong units to the page.
            if node.has_tag_name("svg") && node.has_attribute("transform") {
                editor.set(node, "transform", "scale(1)");
            }
        }
        if let Some(view) = page.view {
            editor.set(svg, "width", &view.w.to_string());
            editor.set(svg, "height", &view.h.to_string());
        }
        let has_selection = options.id.is_some() || options.layer.is_some();
        if has_selection && shown.is_empty() {
            remarks.other.push(nothing_has(options));
        }
        Self { text: editor.finish(), tags, selects_all: !has_selection || is_selected(svg, options) }
    }
}

fn is_selected(node: Node, options: &DrawingOptions) -> bool {
    let is_wanted_layer = |node: Node| is_named(node.layer(), options.layer.as_deref());
    match options.id.as_deref() {
        None => is_wanted_layer(node),
        id => {
            is_named(node.attribute("id"), id)
                && (options.layer.is_none() || node.ancestors().any(is_wanted_layer))
        }
    }
}

/// The `style` without the colours that usvg would take for black, if it has any. Figma writes a plain colour
/// before each in Display P3, for viewers to fall back on.
fn without_unknown_colors(style: &str) -> Option<String> {
    let (unknown, known): (Vec<_>, Vec<_>) =
        DeclarationTokenizer::from(style).partition(|it| is_unknown_color(it.name, it.value));
    let written = known.iter().map(|it| {
        let priority = if it.important { " !important" } else { "" };
        format!("{}:{}{priority};", it.name, it.value)
    });
    (!unknown.is_empty()).then(|| written.collect())
}

/// Sets attributes in the text of a document.
struct Editor<'a> {
    text: &'a str,
    /// Where the outermost element starts. An element before that is the value of an entity, and is left alone.
    start: usize,
    edits: Vec<(Range<usize>, String)>,
}

impl Editor<'_> {
    fn set(&mut self, node: Node, name: &str, value: &str) {
        let start = node.range().start;
        if start < self.start {
            return;
        }
        let after_name =
            start + self.text[start..].find([' ', '\t', '\r', '\n', '/', '>']).unwrap_or_default();
        let existing = node.attributes().find(|it| it.name() == name && it.namespace().is_none());
        let range = existing.map_or(after_name..after_name, |it| it.range());
        self.edits.push((range, format!(r#" {name}="{}""#, Escaped(value))));
    }

    fn finish(mut self) -> String {
        self.edits.sort_by_key(|(range, _)| range.start);
        let (mut edited, mut copied) = (String::with_capacity(self.text.len()), 0);
        for (range, replacement) in &self.edits {
            edited.extend([&self.text[copied..range.start], replacement]);
            copied = range.end;
        }
        edited + &self.text[copied..]
    }
}
