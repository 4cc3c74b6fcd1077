//! Makes objects from others: by customization, by `overlay` and by `only`.
//!
//! For `a = {w = 1; h = 2 * w;}`, both `a(w = 5)` and `a overlay {w = 5;}` have `h == 10`. The new object
//! is a fresh, unevaluated copy, so every field that depends on `w` follows it.

use std::rc::Rc;

use super::fields::{field_names, field_span, no_such_field, unchecked_field};
use super::literal::customize_literal;
use super::{Mark, Object, ObjectBody, Overrides, PartLabel};
use crate::eval::machine::Machine;
use crate::eval::state::Outcome;
use crate::eval::value::{Value, ensure_stack};
use crate::syntax::{Span, Symbol};

/// Returns a copy of `object` with the overrides for the fields that it has. Overrides of `$` variables
/// apply to any object.
pub fn customize_object(vm: &mut Machine, object: &Rc<Object>, overrides: &Overrides) -> Outcome<Rc<Object>> {
    let mut own = vec![];
    for (name, value) in overrides {
        if name.is_special() || field_span(vm, object, *name)?.is_some() {
            own.push((*name, value.clone()));
        }
    }
    let body = match object.body() {
        ObjectBody::Shape(_) | ObjectBody::Built(_) | ObjectBody::Recorded(_) | ObjectBody::Group(_) => {
            return Ok(object.clone());
        }
        _ if own.is_empty() => return Ok(object.clone()),
        ObjectBody::Literal(scope) => customize_literal(vm, scope, &own),
        ObjectBody::Classic(classic) => {
            vm.builder.cache().note_object();
            ObjectBody::Classic(classic.customized(&own))
        }
        ObjectBody::Only(whole, names) => {
            ObjectBody::Only(ensure_stack(|| customize_object(vm, whole, &own))?, names.clone())
        }
        ObjectBody::Overlay(base, extension) => ensure_stack(|| {
            let extension = customize_object(vm, extension, &own)?;
            overlay_body(vm, base.clone(), extension, own)
        })?,
    };
    Ok(derived(object, body))
}

/// Evaluates `base overlay extension`.
pub fn overlay_objects(vm: &mut Machine, base: Rc<Object>, extension: Rc<Object>) -> Outcome<Rc<Object>> {
    let unmarked = Rc::new(Object { core: base.core.clone(), marks: vec![] });
    Ok(derived(&base, overlay_body(vm, unmarked, extension, vec![])?))
}

/// Combines two objects. The base takes the extension's values for the fields that both have, and
/// `overrides` for its other fields.
fn overlay_body(
    vm: &mut Machine,
    base: Rc<Object>,
    extension: Rc<Object>,
    mut overrides: Overrides,
) -> Outcome<ObjectBody> {
    for name in field_names(vm, &extension)? {
        if field_span(vm, &base, name)?.is_some() {
            overrides.retain(|(other, _)| *other != name);
            overrides.push((name, unchecked_field(vm, &extension, name, false)?.unwrap_or_default()));
        }
    }
    Ok(ObjectBody::Overlay(customize_object(vm, &base, &overrides)?, extension))
}

/// Evaluates `only(names) whole`, which has just those fields and no shapes.
pub fn restrict_fields(vm: &mut Machine, whole: Rc<Object>, names: &[(Span, Symbol)]) -> Outcome<Value> {
    for &(span, name) in names {
        if field_span(vm, &whole, name)?.is_none() {
            return Err(no_such_field(vm, &whole, name, span));
        }
    }
    Ok(Value::Object(Object::new(ObjectBody::Only(whole, names.iter().map(|&(_, name)| name).collect()))))
}

/// Makes an object of `body` with the marks of `original`. The part name becomes provisional, so that a
/// definition can give the new object a name of its own.
fn derived(original: &Object, body: ObjectBody) -> Rc<Object> {
    let mut marks = original.marks.clone();
    if let Some(Mark::Part(label)) = marks.last_mut() {
        *label = Rc::new(PartLabel { is_provisional: true, ..PartLabel::clone(label) });
    }
    Rc::new(Object { core: Object::new(body).core.clone(), marks })
}
