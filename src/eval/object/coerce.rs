//! Converts a value to the type that its use demands: geometry, or a sequence.
//!
//! As geometry, the list `[cube(1), undef, [sphere(1)]]` is a group of the cube and the sphere. As a
//! sequence, an object is the list of its shapes.

use std::rc::Rc;

use super::Object;
use super::fields::object_shapes;
use super::meaning::{data_as_shape, module_meaning, placed_here};
use crate::diagnostic::Fault;
use crate::eval::call::without_children;
use crate::eval::hints;
use crate::eval::machine::Machine;
use crate::eval::state::{Halt, Outcome};
use crate::eval::value::{Items, Value, ensure_stack};
use crate::syntax::Span;

/// Converts a value to geometry, or returns `None` if it is none. A list drops the elements that are none.
pub fn to_geometry(vm: &mut Machine, value: &Value, span: Span) -> Outcome<Option<Rc<Object>>> {
    match value {
        Value::Object(object) => placed_here(vm, object).map(Some),
        Value::List(_) if let Some(meaning) = module_meaning(vm, value) => {
            data_as_shape(vm, &meaning, value).map(Some)
        }
        Value::Native(native) => without_children(vm, native, span),
        Value::List(items) => {
            vm.check_depth(span)?;
            let mut shapes = Items::new();
            for item in items.iter() {
                let shape = to_geometry(vm, item, span)?;
                shapes.extend(
                    shape.filter(|shape| item.list().is_none() || !shape.is_blank()).map(Value::Object),
                );
            }
            Ok(Some(Object::group(shapes)))
        }
        _ => Ok(None),
    }
}

/// Converts a value to geometry, or fails.
pub fn expect_geometry(vm: &mut Machine, value: &Value, span: Span) -> Outcome<Rc<Object>> {
    if let Some(object) = to_geometry(vm, value, span)? {
        if object.is_blank() && holds_data(value) {
            let message = format!("this gives no geometry, only the data {}", vm.program.show(value).brief());
            let hint = "points become a shape through `polygon` or `polyhedron`, and `echo` prints data";
            vm.reporter.lint(Fault::at(span, message).hint(hint.to_owned()));
        }
        return Ok(object);
    }
    let hint = match value {
        Value::Function(_) | Value::Native(_) => Some("call it, with its children if it takes any"),
        Value::Record(_) => {
            Some("an object's definitions end with `;`, where a record's are separated by `,`")
        }
        _ => hints::misplaced_value(value),
    };
    let fault = Fault::at(span, format!("expected a shape or an object, but this is {}", value.type_name()));
    Err(vm.reporter.fail(fault.hint(hint.map(String::from))))
}

/// Tells whether a value is or contains something other than geometry and `undef`.
fn holds_data(value: &Value) -> bool {
    match value {
        Value::List(items) => ensure_stack(|| items.iter().any(holds_data)),
        _ => !matches!(value, Value::Undef | Value::Object(_)),
    }
}

/// Converts a value to a list or a string, or fails. An object gives its shapes, and a range its numbers.
pub fn to_sequence(vm: &mut Machine, value: &Value, span: Span) -> Outcome<Value> {
    match value {
        Value::List(_) | Value::Text(_) => Ok(value.clone()),
        Value::Object(object) => object_shapes(vm, object, span).map(Value::List),
        Value::Range(range) => {
            vm.reporter.check_length(range.count() as usize, span).map(|()| range.numbers().collect())
        }
        _ => Err(not_a_sequence(vm, value, span)),
    }
}

#[cold]
pub fn not_a_sequence(vm: &mut Machine, value: &Value, span: Span) -> Halt {
    let hint = matches!(value, Value::Record(_))
        .then(|| "a record's fields have no order and are reached only as `record.name`; `object()` makes a value with keys".to_owned());
    vm.reporter.fail(
        Fault::at(span, format!("{} has no elements to count, index or go through", value.type_name()))
            .hint(hint),
    )
}
