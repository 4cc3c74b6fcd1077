//! Checks how large and how deep a document would be with all its references followed.
//!
//! usvg copies what a `<use>`, a marker, a mask or a pattern refers to, and follows a long circle of references
//! without end. Each element is measured once here, without copying anything, so such a file is refused first.

use roxmltree::{Document, Node, NodeId};
use rustc_hash::FxHashMap;

use super::super::element::SvgNode;
use super::styles::Styles;
use crate::{Limit, Limits, ReadError};

/// The fewest bytes in which path data can give a vertex, as in `.1.1`.
const VERTEX_BYTES: u64 = 4;

pub(super) fn check<'a>(
    document: &'a Document,
    styles: &Styles<'a>,
    limits: &Limits,
) -> Result<(), ReadError> {
    let mut by_id = FxHashMap::<_, Vec<_>>::default();
    for node in document.descendants() {
        node.attribute("id").into_iter().for_each(|id| by_id.entry(id).or_default().push(node));
    }
    let written = document.descendants().map(own_bytes).sum();
    let mut gauge = Gauge { styles, limits, by_id, written, known: FxHashMap::default() };
    gauge.measure(document.root_element(), 0).map(drop)
}

/// The size of an element with all that it holds and refers to.
#[derive(Clone, Copy)]
struct Extent {
    bytes: u64,
    elements: u64,
    height: u64,
}

impl Extent {
    fn include(&mut self, inner: Extent, copies: u64) {
        self.bytes = self.bytes.saturating_add(inner.bytes.saturating_mul(copies));
        self.elements = self.elements.saturating_add(inner.elements.saturating_mul(copies));
        self.height = self.height.max(inner.height + 1);
    }
}

struct Gauge<'s, 'a, 'i> {
    styles: &'s Styles<'a>,
    limits: &'s Limits,
    by_id: FxHashMap<&'a str, Vec<Node<'a, 'i>>>,
    /// The size of the document as it stands.
    written: u64,
    /// The extent of each element, or `None` while it is being measured.
    known: FxHashMap<NodeId, Option<Extent>>,
}

impl<'a, 'i> Gauge<'_, 'a, 'i> {
    fn measure(&mut self, node: Node<'a, 'i>, depth: u64) -> Result<Extent, ReadError> {
        let limits = self.limits;
        let check = |limit, count| limits.check(limit, count).map_err(|error| error.at(node.place()));
        if let Some(known) = self.known.get(&node.id()) {
            let extent = known.ok_or_else(|| node.invalid("the references lead back to this element"))?;
            return check(Limit::Nesting, depth + extent.height).map(|()| extent);
        }
        check(Limit::Nesting, depth)?;
        self.known.insert(node.id(), None);

        let text: u64 = node.children().filter(Node::is_text).map(own_bytes).sum();
        let mut extent = Extent { bytes: own_bytes(node) + text, elements: 1, height: 0 };
        for child in node.children().filter(Node::is_element) {
            extent.include(self.measure(child, depth + 1)?, 1);
        }
        if let Some(&[target, ..]) = linked_id(node).and_then(|id| self.by_id.get(id)).map(Vec::as_slice) {
            extent.include(self.measure(target, depth + 1)?, 1);
        }
        let content = extent;
        for (property, target) in self.resources(node) {
            let copies = match property {
                "marker" | "marker-mid" => content.bytes / VERTEX_BYTES,
                _ if is_inherited(property) => content.elements,
                _ => 1,
            };
            extent.include(self.measure(target, depth + 1)?, copies);
        }
        check(Limit::RepeatedValues, extent.bytes.saturating_sub(self.written))?;
        self.known.insert(node.id(), Some(extent));
        Ok(extent)
    }

    /// The elements that the properties of `node` name with `url()`, each with its property.
    fn resources(&self, node: Node<'a, 'i>) -> Vec<(&'a str, Node<'a, 'i>)> {
        // The content of a resource inherits from the place where the resource is written.
        let ancestors = node.ancestors().skip(1).take_while(|_| is_resource(node));
        let inherited =
            ancestors.flat_map(|it| self.styles.declared(it)).filter(|(name, _)| is_inherited(name));
        let mut found = Vec::new();
        for (property, value) in self.styles.declared(node).chain(inherited).filter(|it| it.0 != "style") {
            let ids = value.split("url(").skip(1).filter_map(|rest| rest.split_once('#'));
            let ids = ids.filter_map(|(_, rest)| rest.split([')', '"', '\'']).next());
            let targets = ids.filter_map(|id| self.by_id.get(id.trim())).flatten().copied();
            // A style sheet easily puts a marker on the marker's own path, which viewers and usvg ignore.
            let is_own_marker =
                |target: Node| target.has_tag_name("marker") && node.ancestors().any(|it| it == target);
            found
                .extend(targets.filter(|&it| is_resource(it) && !is_own_marker(it)).map(|it| (property, it)));
        }
        found
    }
}

/// The id that the `href` of an element names, if the element takes its content from there.
pub(super) fn linked_id<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let href = node.attribute(("http://www.w3.org/1999/xlink", "href")).or_else(|| node.attribute("href"));
    href.filter(|_| !node.has_tag_name("a"))?.trim_start().strip_prefix('#')?.split(' ').next()
}

fn is_resource(node: Node) -> bool {
    matches!(node.tag_name().name(), "clipPath" | "filter" | "marker" | "mask" | "pattern")
}

fn is_inherited(property: &str) -> bool {
    matches!(property, "fill" | "stroke") || property.starts_with("marker")
}

/// The size of a node without its children. Images are never decoded, so their data does not count.
fn own_bytes(node: Node) -> u64 {
    let values = node.attributes().map(|it| it.value()).filter(|value| !value.starts_with("data:"));
    1 + values.chain(node.text().filter(|_| node.is_text())).map(|text| text.len() as u64).sum::<u64>()
}
