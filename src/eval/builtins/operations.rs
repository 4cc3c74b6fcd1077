//! Modules that make one shape of their children.

use super::{Invocation, Module};
use crate::eval::machine::Outcome;
use crate::eval::value::Value;
use crate::tree::{Corners, Kind, Operation, Resize};

pub const MODULES: &[Module] = &[
    Module::operator("group", &[], &[], |_| Ok(Kind::Group)),
    Module::operator("union", &[], &[], |_| Ok(Kind::Operation(Operation::Union))),
    Module::operator("render", &["convexity"], &[], |_| Ok(Kind::Operation(Operation::Union))),
    Module::operator("difference", &[], &[], |_| Ok(Kind::Operation(Operation::Difference))),
    Module::operator("intersection", &[], &[], |_| Ok(Kind::Operation(Operation::Intersection))),
    Module::operator("hull", &[], &[], |_| Ok(Kind::Operation(Operation::Hull))),
    Module::operator("minkowski", &["convexity"], &[], |_| Ok(Kind::Operation(Operation::Minkowski))),
    Module::operator("fill", &[], &[], |_| Ok(Kind::Operation(Operation::Fill))),
    Module::operator("offset", &["r"], &["delta", "chamfer"], offset),
    Module::operator("projection", &["cut"], &["convexity"], projection),
    Module::operator("resize", &["newsize", "auto", "convexity"], &[], resize),
];

fn offset(call: &mut Invocation) -> Outcome<Kind> {
    let [r, delta, chamfer] = call.arguments();
    let (distance, corners) = match (call.number("r", r)?, call.number("delta", delta)?) {
        (None, Some(delta)) => (delta, if chamfer.is_true() { Corners::Chamfered } else { Corners::Sharp }),
        (radius, delta) => {
            if delta.is_some() {
                call.warn("ignores `delta`, because `r` is given too")?;
            }
            let radius = radius.unwrap_or(1.0);
            (radius, Corners::Round { sides: call.facets()?.circle(radius.abs()) })
        }
    };
    if !distance.is_finite() {
        return call.warn("needs a finite distance, so its children are left out").map(|()| Kind::Nothing);
    }
    Ok(Kind::Operation(Operation::Offset { distance, corners }))
}

fn projection(call: &mut Invocation) -> Outcome<Kind> {
    let [cut] = call.arguments();
    Ok(Kind::Operation(Operation::Projection { cut: cut.is_true() }))
}

fn resize(call: &mut Invocation) -> Outcome<Kind> {
    let [size, auto] = call.arguments();
    let size = call.optional("newsize", "a list", size, Value::list)?.unwrap_or_default();
    Ok(Kind::Operation(Operation::Resize(Resize {
        size: [0, 1, 2].map(|axis| size.get(axis).and_then(Value::finite).unwrap_or(0.0)),
        automatic: [0, 1, 2]
            .map(|axis| auto.is_true() || auto.items().get(axis).is_some_and(Value::is_truthy)),
    })))
}
