//! Finds what a script asks of a slicer that may not reach it: colours that an operation drops, and the
//! properties of parts that get fused.
//!
//! This file imports `tree`, `diagnostic`, the model's types and, from this folder, `appearance` and `colors`.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use scadkit_objects::printing::{EXTRUDER, SEPARATE};
use scadkit_objects::{Model, Value};

use super::appearance::material;
use super::colors::ColorSplitter;
use crate::diagnostic::Fault;
use crate::tree::{Color, NodeId, NodeKind, Operation, Tree};

/// The names of parts, each with a property that it has for a slicer.
pub type Requests = IndexSet<(String, &'static str)>;

pub fn requests_in_script(tree: &Tree, root: NodeId) -> Requests {
    let parts = printed(tree, root, |_| true).into_iter().filter_map(|id| match &tree[id].kind {
        NodeKind::Part(call) => Some(call),
        _ => None,
    });
    let pairs = parts.flat_map(|call| [EXTRUDER, SEPARATE].map(|property| (call, property)));
    pairs.filter(|(call, it)| call.asks_for(it)).map(|(call, it)| (call.origin.name.clone(), it)).collect()
}

pub fn requests_in_model(model: &Model) -> Requests {
    let pairs = model.definitions_in_order().flat_map(|(_, part)| [EXTRUDER, SEPARATE].map(|it| (part, it)));
    let is_set = |value: &Value| !matches!(value, Value::Null | Value::Bool(false));
    let asked = pairs.filter(|(part, property)| part.parameters.get(property).is_some_and(is_set));
    asked.map(|(part, property)| (part.name.clone(), property)).collect()
}

/// Tells of colours that nothing is printed in: the first that a `difference` subtracts, and the first that
/// another operation drops.
pub fn lost_colors(tree: &mut Tree, root: NodeId) -> Vec<Fault> {
    if !tree.traits(root).has_color {
        return vec![];
    }
    let mut splitter = ColorSplitter::default();
    let look = |color: &Color| (color.rgb, color.alpha);
    let kept: FxHashSet<_> =
        splitter.of(tree, root).iter().filter_map(|it| it.0.as_ref().map(look)).collect();
    let (mut subtracted, mut dropped) = (None, None);
    // A colour overrides all that are inside it.
    for id in printed(tree, root, |kind| !matches!(kind, NodeKind::Color(_))) {
        let NodeKind::Operation(operation) = tree[id].kind.clone() else { continue };
        let (found, operands) = match operation {
            Operation::Union | Operation::Resize(_) | Operation::ResizeAlong(_) => continue,
            Operation::Difference => (&mut subtracted, &tree[id].children[1..]),
            Operation::Intersection => (&mut dropped, &tree[id].children[1..]),
            _ => (&mut dropped, &tree[id].children[..]),
        };
        let operands = operands.to_vec();
        for operand in operands {
            let colors = splitter.of(tree, operand);
            let lost = colors.iter().filter_map(|it| it.0.as_ref()).find(|it| !kept.contains(&look(it)));
            if let (None, Some(color)) = (&*found, lost) {
                *found = Some(Fault { span: tree.traits(id).span, ..Fault::new(loss(color, &operation)) });
            }
        }
    }
    subtracted.into_iter().chain(dropped).collect()
}

fn loss(color: &Color, operation: &Operation) -> String {
    let (color, name) = (material(color).name, operation.name());
    match operation {
        Operation::Difference => format!(
            "the colour {color} is lost, because `difference` only subtracts it and a printer cannot colour a face; \
             for an inlay, draw the {color} shape again after the `difference`, or in its place with --disjoint"
        ),
        _ => format!(
            "the colour {color} is lost, because it is inside `{name}`; put `color` outside the `{name}`"
        ),
    }
}

/// The nodes that add to what is printed, in script order and each once, as far as `enters` allows.
fn printed(tree: &Tree, root: NodeId, enters: impl Fn(&NodeKind) -> bool) -> Vec<NodeId> {
    let (mut found, mut unvisited, mut seen) = (vec![], vec![root], FxHashSet::default());
    while let Some(id) = unvisited.pop() {
        let (kind, children) = (&tree[id].kind, &tree[id].children);
        if tree.traits(id).dimension.is_none() || kind.role().is_some() || !enters(kind) || !seen.insert(id) {
            continue;
        }
        found.push(id);
        let only_first = matches!(kind, NodeKind::Operation(Operation::Difference | Operation::Intersection));
        unvisited.extend(children[..if only_first { 1 } else { children.len() }].iter().rev());
    }
    found
}
