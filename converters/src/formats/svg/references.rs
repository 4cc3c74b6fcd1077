//! Finds the element that each `<use>` stands for, and checks how large the document would be with all of
//! them expanded.
//!
//! Ten groups that each use the one before ten times expand to billions of shapes. Sizes are summed in one
//! pass, without expanding anything, so such a file is refused at once.

use roxmltree::{Document, Node, NodeId};
use rustc_hash::FxHashMap;

use super::element::SvgNode;
use crate::{Limit, Limits, ReadError};

const XLINK: &str = "http://www.w3.org/1999/xlink";

/// The target of each `<use>` that OpenSCAD follows: a shape or group in `<defs>`, earlier in the file.
pub(super) fn resolve<'a, 'i>(
    document: &'a Document<'i>,
    limits: &Limits,
) -> Result<FxHashMap<NodeId, Node<'a, 'i>>, ReadError> {
    let (mut defined, mut targets) = (FxHashMap::<_, Node>::default(), FxHashMap::default());
    // This list has the expanded size of all nodes before each node. A subtree is a contiguous range of
    // nodes, so its size is the difference of two entries.
    let mut size_before = Vec::new();
    let (mut size, mut repeated) = (0_u64, limits.budget(Limit::RepeatedValues));
    for node in document.descendants() {
        limits
            .check(Limit::Nesting, node.ancestors().count() as u64)
            .map_err(|error| error.at(node.place()))?;
        size_before.push(size);
        size += 1 + node.attributes().map(|attribute| attribute.value().len() as u64).sum::<u64>();

        if let Some(&target) = referenced_id(node).and_then(|id| defined.get(id)) {
            if node.ancestors().any(|ancestor| ancestor == target) {
                return Err(node.invalid("the reference is to a group around it"));
            }
            let first = target.id().get_usize();
            let copy = size_before[first + target.descendants().len()] - size_before[first];
            size = size.saturating_add(copy);
            repeated.spend(copy).map_err(|error| error.at(node.place()))?;
            targets.insert(node.id(), target);
        }
        if let Some(id) = node.attribute("id").filter(|_| node.lies_in_defs() && !node.has_tag_name("symbol"))
        {
            defined.entry(id).or_insert(node);
        }
    }
    Ok(targets)
}

fn referenced_id<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let href = node.attribute("href").or_else(|| node.attribute((XLINK, "href")));
    href.filter(|_| node.has_tag_name("use"))?.strip_prefix('#')
}
