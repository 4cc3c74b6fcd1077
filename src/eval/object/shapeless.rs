//! Warns of an object that is placed as geometry, but has only fields.
//!
//! With `f(x) = { y = 2 * x; };` the statement `f(2);` does nothing. The check goes by the statements that are
//! written, so it evaluates no shape, and an object that comes out empty through `if` or `for` passes.

use std::rc::Rc;

use super::coerce::expect_geometry;
use super::fields::field_names;
use super::imports::imported_object;
use super::literal::object_state;
use super::meaning::module_meaning;
use super::{Object, ObjectBody, ShapeSource};
use crate::diagnostic::Fault;
use crate::eval::machine::Machine;
use crate::eval::state::Outcome;
use crate::eval::value::{Value, ensure_stack};
use crate::syntax::Span;
use crate::tree::Listing;

/// Converts a statement or children to geometry, or fails. It warns of the objects that have only fields.
pub fn expect_placed(vm: &mut Machine, value: &Value, span: Span) -> Outcome<Rc<Object>> {
    let object = expect_geometry(vm, value, span)?;
    warn_of_mere_fields(vm, value, span)?;
    Ok(object)
}

fn warn_of_mere_fields(vm: &mut Machine, value: &Value, span: Span) -> Outcome<()> {
    match value {
        Value::List(items) if module_meaning(vm, value).is_none() => {
            ensure_stack(|| items.iter().try_for_each(|item| warn_of_mere_fields(vm, item, span)))
        }
        Value::Object(object) if is_shapeless(vm, object)? => {
            let fields = field_names(vm, object)?;
            let names: Vec<_> = fields.iter().map(|&name| vm.program.name(name)).collect();

            // An item of the bill of materials needs no geometry. Without a name, fewer fields make it one.
            let properties: &[&str] =
                if object.part_name().is_some() { &Listing::PROPERTIES } else { &["description", "price"] };
            if let Some(first) = names.first().filter(|_| !names.iter().any(|it| properties.contains(it))) {
                let hint = format!(
                    "braces make an object: read a field with `.{first}`, or take in all of them with `include`"
                );
                vm.reporter
                    .lint(Fault::at(span, "this gives no geometry, only an object with fields").hint(hint));
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Tells whether an object has no statement that could give a shape or have an effect.
fn is_shapeless(vm: &mut Machine, object: &Object) -> Outcome<bool> {
    match object.body() {
        ObjectBody::Literal(scope) => {
            let sources = &object_state(scope).template.shapes;
            if sources.iter().any(|source| matches!(source, ShapeSource::Statement(_))) {
                return Ok(false);
            }
            for source in sources {
                if let &ShapeSource::Included(index) = source
                    && let Some(included) = imported_object(vm, scope, index)?
                {
                    vm.check_depth(object_state(scope).template.imports[index].1.span)?;
                    if !is_shapeless(vm, &included)? {
                        return Ok(false);
                    }
                }
            }
            Ok(true)
        }
        ObjectBody::Overlay(base, extension) => {
            ensure_stack(|| Ok(is_shapeless(vm, extension)? && is_shapeless(vm, base)?))
        }
        ObjectBody::Only(..) => Ok(true),
        _ => Ok(object.is_blank()),
    }
}
