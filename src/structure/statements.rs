//! Makes each top-level statement of a script a part that a slicer takes for an object of its own. This
//! implements OpenSCAD's `--enable lazy-union`.
//!
//! This file imports `tree`, and no other file of this folder.

use std::sync::Arc;

use scadkit_objects::printing::SEPARATE;

use crate::tree::{Call, Data, NodeId, NodeKind, Origin, Tree};

/// Returns `root` with a separate part for each of its statements. As in OpenSCAD, each turn of a `for` counts
/// as a statement. One that calls no module is named after the script, and numbered.
pub fn separate(tree: &mut Tree, root: NodeId, script: &str) -> NodeId {
    let (mut parts, mut unvisited, mut number) = (vec![], vec![root], 0);
    while let Some(id) = unvisited.pop() {
        if tree[id].kind == NodeKind::Group {
            unvisited.extend(tree[id].children.iter().rev());
        } else if tree.traits(id).dimension.is_none() {
            parts.push(id);
        } else {
            number += 1;
            parts.push(as_part(tree, id, &format!("{script} {number}")));
        }
    }
    tree.group(&parts)
}

/// The part goes below the transforms and colours, so that equal statements still share a definition.
fn as_part(tree: &mut Tree, id: NodeId, name: &str) -> NodeId {
    let (kind, span) = (tree[id].kind.clone(), tree.traits(id).span);
    let (origin, mut parameters, listing, child) = match &kind {
        NodeKind::Transform(_) | NodeKind::Color(_) if tree[tree[id].children[0]].kind != NodeKind::Group => {
            let part = as_part(tree, tree[id].children[0], name);
            return tree.add(kind, &[part], span);
        }
        NodeKind::Part(call) => {
            (call.origin.clone(), call.parameters.clone(), call.listing.clone(), tree[id].children[0])
        }
        // The arguments of a module are not properties, even if one is called `role`.
        NodeKind::Call(call) => (call.origin.clone(), vec![], None, id),
        _ => {
            let origin = Origin { name: name.into(), file: String::new(), line: 0, in_library: false };
            (Arc::new(origin), vec![], None, id)
        }
    };
    parameters.retain(|(name, _)| &**name != SEPARATE);
    parameters.push((SEPARATE.into(), Data::Bool(true)));
    tree.add(NodeKind::Part(Arc::new(Call { origin, parameters, listing })), &[child], span)
}
