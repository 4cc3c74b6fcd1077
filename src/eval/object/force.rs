//! Forces values: it evaluates every lazy field and shape in them, at any depth.
//!
//! Printing and comparing cannot run script code, so a value is forced before either.

use std::rc::Rc;

use super::fields::{all_fields, object_shapes};
use super::{BuiltinShape, Object, ObjectBody, Recorded};
use crate::eval::machine::Machine;
use crate::eval::state::Outcome;
use crate::eval::value::{Value, ensure_stack};
use crate::syntax::Span;

/// Forces a value, and appends it to `text` as `echo` shows it.
pub fn print_value(vm: &mut Machine, value: &Value, text: &mut String, span: Span) -> Outcome<()> {
    force_deep(vm, value, span)?;
    let fits = vm.program.show(value).append_within(text, vm.host.settings().limits.list_length);
    if fits { Ok(()) } else { Err(vm.reporter.too_long(span)) }
}

/// Evaluates all the objects in a value.
pub fn force_deep(vm: &mut Machine, value: &Value, span: Span) -> Outcome<()> {
    force_counting(vm, value, &mut 0, span)
}

/// Forces a value, and adds its printed size to `count`. The size is limited, because sharing lets a small
/// list have 2⁴⁰ elements, if each level holds the next one twice.
fn force_counting(vm: &mut Machine, value: &Value, count: &mut usize, span: Span) -> Outcome<()> {
    *count += value.text().map_or(1, str::len);
    vm.reporter.check_length(*count, span)?;
    match value {
        Value::List(items) => {
            ensure_stack(|| items.iter().try_for_each(|it| force_counting(vm, it, count, span)))
        }
        Value::Dictionary(members) | Value::Record(members) => {
            ensure_stack(|| members.values().try_for_each(|it| force_counting(vm, it, count, span)))
        }
        Value::Object(object) => force_object(vm, object, span),
        _ => Ok(()),
    }
}

fn force_object(vm: &mut Machine, object: &Rc<Object>, span: Span) -> Outcome<()> {
    vm.check_depth(span)?;
    match object.body() {
        ObjectBody::Shape(BuiltinShape { operand: Some(operand), .. })
        | ObjectBody::Recorded(Recorded { value: operand, .. }) => {
            return force_object(vm, operand, span);
        }
        _ if object.is_shape() || object.core.forced_fields.get().is_some() => return Ok(()),
        _ => {}
    }
    let (fields, shapes) = (all_fields(vm, object, span)?, object_shapes(vm, object, span)?);
    fields
        .iter()
        .map(|(_, value)| value)
        .chain(shapes.iter())
        .try_for_each(|value| force_deep(vm, value, span))?;
    _ = object.core.forced_fields.set(fields);
    Ok(())
}
