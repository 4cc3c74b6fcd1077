//! Finds the nodes that a scene shows.

use rustc_hash::FxHashSet;

use crate::formats::gltf::document::{Document, Node};
use crate::{Place, ReadError};

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    Underway,
    Done,
}

/// The top nodes of a file that has no scene.
pub(super) fn parentless(document: &Document) -> Vec<usize> {
    let children: FxHashSet<_> = document.nodes.iter().flat_map(|node| &node.children).collect();
    (0..document.nodes.len()).filter(|index| !children.contains(index)).collect()
}

/// The nodes that `top` leads to, each after its children, and the first that has several parents.
/// A hidden node hides those inside it.
pub(super) fn shown_nodes(
    document: &Document,
    top: &[usize],
) -> Result<(Vec<usize>, Option<usize>), ReadError> {
    let (mut order, mut shared, mut visits) = (Vec::new(), None, vec![Visit::NotYet; document.nodes.len()]);
    // The path to the current node, with the children that each step has left.
    let mut path = vec![(None, top.iter())];
    while let Some((parent, children)) = path.last_mut() {
        let Some(&index) = children.next() else {
            if let Some(finished) = *parent {
                visits[finished] = Visit::Done;
                order.push(finished);
            }
            path.pop();
            continue;
        };
        let error = |cause| ReadError::invalid(Place::Object(format!("node {index}")), cause);
        let node = document.nodes.get(index).ok_or_else(|| error("it does not exist"))?;
        match visits[index] {
            Visit::NotYet if is_hidden(node) => {}
            Visit::NotYet => {
                visits[index] = Visit::Underway;
                path.push((Some(index), node.children.iter()));
            }
            Visit::Underway => return Err(error("it lies within itself")),
            Visit::Done => shared = shared.or(Some(index)),
        }
    }
    Ok((order, shared))
}

pub(super) fn is_hidden(node: &Node) -> bool {
    node.extensions.visibility.visible == Some(false)
}
