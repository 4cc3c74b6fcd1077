//! Reads the fields and shapes of an object, whichever way it is defined.
//!
//! Each function here dispatches on the [`ObjectBody`]. `literal.rs` and `classic.rs` do the work for their
//! kinds, and an overlay asks its extension before its base.

use std::rc::Rc;

use indexmap::IndexSet;

use super::classic::{classic_field, classic_field_span, classic_names, classic_shapes};
use super::guards::check_guards;
use super::literal::{literal_field, literal_field_span, literal_names, literal_shapes};
use super::{Mark, Object, ObjectBody};
use crate::diagnostic::{Fault, suggest};
use crate::eval::machine::Machine;
use crate::eval::state::{Halt, Outcome};
use crate::eval::value::{Items, Value, ensure_stack};
use crate::syntax::{Span, Symbol};

/// Returns the place where a field is defined, or `None` if there is no such field. It does not evaluate
/// the field.
pub fn field_span(vm: &mut Machine, object: &Object, name: Symbol) -> Outcome<Option<Span>> {
    match object.body() {
        ObjectBody::Literal(scope) => literal_field_span(vm, scope, name),
        ObjectBody::Classic(classic) => Ok(classic_field_span(&vm.program, classic, name)),
        ObjectBody::Overlay(base, extension) => ensure_stack(|| {
            field_span(vm, extension, name)?.map_or_else(|| field_span(vm, base, name), |it| Ok(Some(it)))
        }),
        ObjectBody::Only(whole, names) if names.contains(&name) => {
            ensure_stack(|| field_span(vm, whole, name))
        }
        _ => Ok(None),
    }
}

/// Evaluates a field. A classic file can have a variable and a routine of one name, and `is_called` prefers
/// the routine.
pub fn field_value(
    vm: &mut Machine,
    object: &Object,
    name: Symbol,
    is_called: bool,
) -> Outcome<Option<Value>> {
    check_guards(vm, object)?;
    unchecked_field(vm, object, name, is_called)
}

/// Evaluates a field without running the object's assertions, for a caller that leaves them to a later use.
pub fn unchecked_field(
    vm: &mut Machine,
    object: &Object,
    name: Symbol,
    is_called: bool,
) -> Outcome<Option<Value>> {
    match object.body() {
        ObjectBody::Literal(scope) => literal_field(vm, scope, name, is_called),
        ObjectBody::Classic(classic) => classic_field(vm, classic, name, is_called),
        ObjectBody::Overlay(base, extension) => {
            ensure_stack(|| match unchecked_field(vm, extension, name, is_called)? {
                None => unchecked_field(vm, base, name, is_called),
                found => Ok(found),
            })
        }
        ObjectBody::Only(whole, names) if names.contains(&name) => {
            ensure_stack(|| field_value(vm, whole, name, is_called))
        }
        _ => Ok(None),
    }
}

pub fn field_names(vm: &mut Machine, object: &Object) -> Outcome<IndexSet<Symbol>> {
    match object.body() {
        ObjectBody::Literal(scope) => literal_names(vm, scope),
        ObjectBody::Classic(classic) => Ok(classic_names(&vm.program, classic)),
        ObjectBody::Overlay(base, extension) => {
            ensure_stack(|| Ok(&field_names(vm, base)? | &field_names(vm, extension)?))
        }
        ObjectBody::Only(_, names) => Ok(names.iter().copied().collect()),
        _ => Ok(IndexSet::new()),
    }
}

/// Evaluates every field.
pub fn all_fields(vm: &mut Machine, object: &Object, span: Span) -> Outcome<Vec<(Symbol, Value)>> {
    vm.check_depth(span)?;
    let names = field_names(vm, object)?;
    names
        .into_iter()
        .map(|name| Ok((name, field_value(vm, object, name, false)?.unwrap_or_default())))
        .collect()
}

/// Fails because the object lacks the field `name`.
#[cold]
pub fn no_such_field(vm: &mut Machine, object: &Object, name: Symbol, span: Span) -> Halt {
    let names = match field_names(vm, object) {
        Ok(names) => names,
        Err(halt) => return halt,
    };
    let what = if object.is_shape() { "a shape has no fields, so it" } else { "this object" };
    let fault = Fault::at(span, format!("{what} has no field `{}`", vm.program.name(name)));
    vm.reporter.fail(
        fault.hint(field_hint(
            vm.program.name(name),
            names.iter().map(|&name| vm.program.name(name)).collect(),
        )),
    )
}

/// Returns the shapes and objects in `object`, each with the object's modifiers. A shape gives a list of
/// itself.
pub fn object_shapes(vm: &mut Machine, object: &Rc<Object>, span: Span) -> Outcome<Rc<Items>> {
    if object.is_shape() {
        return Ok(Rc::new([Value::Object(object.clone())].into_iter().collect()));
    }
    let shapes = own_shapes(vm, object, span)?;
    if object.marks.iter().all(|mark| matches!(mark, Mark::Part(_))) {
        return Ok(shapes);
    }
    Ok(Rc::new(shapes.iter().map(|shape| object.pass_marks(shape)).collect()))
}

/// Returns the shapes in `object` without passing its marks on to them. They are evaluated once.
pub fn own_shapes(vm: &mut Machine, object: &Object, span: Span) -> Outcome<Rc<Items>> {
    if let Some(known) = object.core.shapes.get() {
        return Ok(known.clone());
    }
    vm.check_depth(span)?;
    let shapes = match object.body() {
        ObjectBody::Group(shapes) => shapes.clone(),
        ObjectBody::Literal(scope) => Rc::new(literal_shapes(vm, scope)?),
        ObjectBody::Classic(classic) => Rc::new(classic_shapes(vm, classic)?),
        ObjectBody::Overlay(base, extension) => {
            let (base, extension) = (object_shapes(vm, base, span)?, object_shapes(vm, extension, span)?);
            Rc::new(base.iter().chain(extension.iter()).cloned().collect())
        }
        ObjectBody::Shape(_) | ObjectBody::Built(_) | ObjectBody::Recorded(_) | ObjectBody::Only(..) => {
            Rc::default()
        }
    };
    Ok(object.core.shapes.get_or_init(|| shapes).clone())
}

/// Suggests the field name that is nearest to `wanted`, or else lists all names if they are few.
pub fn field_hint(wanted: &str, names: Vec<&str>) -> Option<String> {
    let listed = (1..=12).contains(&names.len()).then(|| format!("its fields are `{}`", names.join("`, `")));
    suggest(wanted, names).or(listed)
}
