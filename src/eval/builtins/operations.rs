//! The modules that combine or reshape their children: the booleans, `hull`, `offset`, `resize` and the
//! like.
//!
//! Each only records the operation and its arguments in a node. `solid` carries it out.

use super::BuiltinModule;
use super::invocation::Invocation;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::tree::{Corners, NodeKind, Operation, Resize, Sides};

pub const MODULES: &[BuiltinModule] = &[
    BuiltinModule::operator("group", &[], &[], |_| Ok(NodeKind::Group)),
    BuiltinModule::operator("union", &[], &[], |_| Ok(NodeKind::Operation(Operation::Union))),
    BuiltinModule::operator("render", &["convexity"], &[], |_| Ok(NodeKind::Operation(Operation::Union))),
    BuiltinModule::operator("difference", &[], &[], |_| Ok(NodeKind::Operation(Operation::Difference))),
    BuiltinModule::operator("intersection", &[], &[], |_| Ok(NodeKind::Operation(Operation::Intersection))),
    BuiltinModule::operator("hull", &[], &[], |_| Ok(NodeKind::Operation(Operation::Hull))),
    BuiltinModule::operator("minkowski", &["convexity"], &[], |_| {
        Ok(NodeKind::Operation(Operation::Minkowski))
    }),
    BuiltinModule::operator("fill", &[], &[], |_| Ok(NodeKind::Operation(Operation::Fill))),
    BuiltinModule::operator("offset", &["r"], &["delta", "chamfer"], offset),
    BuiltinModule::operator("projection", &["cut"], &["convexity"], projection),
    BuiltinModule::operator("resize", &["newsize", "auto", "convexity"], &[], resize),
];

fn offset(call: &mut Invocation) -> Outcome<NodeKind> {
    let [r, delta, chamfer] = call.arguments();
    let (distance, corners) = match (call.number("r", r)?, call.number("delta", delta)?) {
        (None, Some(delta)) => (delta, if chamfer.is_true() { Corners::Chamfered } else { Corners::Sharp }),
        (radius, delta) => {
            if delta.is_some() {
                call.warn("ignores `delta`, because `r` is given too")?;
            }
            let radius = radius.unwrap_or(1.0);
            (radius, Corners::Round { sides: Sides::of(&call.facets()?, radius.abs()) })
        }
    };
    if !distance.is_finite() {
        return call
            .warn("needs a finite distance, so its children are left out")
            .map(|()| NodeKind::Nothing);
    }
    Ok(NodeKind::Operation(Operation::Offset { distance, corners }))
}

fn projection(call: &mut Invocation) -> Outcome<NodeKind> {
    let [cut] = call.arguments();
    Ok(NodeKind::Operation(Operation::Projection { cut: cut.is_true() }))
}

fn resize(call: &mut Invocation) -> Outcome<NodeKind> {
    let [size, auto] = call.arguments();
    let size = call.optional("newsize", "a list", size, Value::list)?.unwrap_or_default();
    Ok(NodeKind::Operation(Operation::Resize(Resize {
        size: [0, 1, 2].map(|axis| size.get(axis).and_then(Value::finite).unwrap_or(0.0)),
        automatic: [0, 1, 2]
            .map(|axis| auto.is_true() || auto.items().get(axis).is_some_and(Value::is_truthy)),
    })))
}
