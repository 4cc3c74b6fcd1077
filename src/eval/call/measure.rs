//! Implements `bounds_of`, `volume_of` and `area_of`.
//!
//! The shape is lowered to the object tree, and the host's measuring function builds its solid. The output
//! later has the same subtree, so it can take that solid.

use crate::diagnostic::Fault;
use crate::eval::builtins::{Arguments, Quantity};
use crate::eval::machine::Machine;
use crate::eval::object::{lower_root, to_geometry};
use crate::eval::state::Outcome;
use crate::eval::value::Value;

pub fn measure(vm: &mut Machine, quantity: Quantity, arguments: &Arguments) -> Outcome<Option<Value>> {
    let ([shape], span) = (arguments.values, arguments.span) else { return Ok(None) };
    let Some(object) = to_geometry(vm, shape, span)? else { return Ok(None) };

    // A list of points is not geometry, and must not pass for an empty shape.
    let is_data = |item: &Value| !item.is_undef() && item.list().is_none_or(|inner| !inner.is_empty());
    if object.is_blank() && shape.items().iter().any(is_data) {
        return Ok(None);
    }

    let node = lower_root(vm, &object, span)?;
    let placed = |fault: Fault| Fault { span: fault.span.or(Some(span)), ..fault };
    let measured = vm.host.measure(vm.builder.tree(), node).map_err(|fault| vm.reporter.fail(placed(fault)));
    let (measurement, warnings) = vm.reporter.traced(span, measured)?;
    warnings.into_iter().for_each(|warning| vm.reporter.lint(placed(warning)));
    Ok(Some(match quantity {
        Quantity::Bounds => measurement
            .bounds
            .map_or(Value::Undef, |corners| corners.into_iter().map(Value::from_iter).collect()),
        Quantity::Volume => measurement.volume.into(),
        Quantity::Area => measurement.area.into(),
    }))
}
