//! Lets equal objects share one evaluation.
//!
//! `for (x = [0:99]) translate([x, 0]) screw(length = 8);` makes 100 lazy objects from the same text and
//! values. Whether they echo or draw random numbers shows only when one is evaluated. If the first is
//! lowered without such an effect, it stands in for the others when their turn comes.

use std::rc::Rc;

use super::literal::{customize_literal, object_state};
use super::{BuiltinShape, Mark, Object, ObjectBody};
use crate::eval::machine::Machine;
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::state::{KnownObject, Outcome, memo_key};
use crate::eval::value::ensure_stack;
use crate::tree::{NodeId, NodeKind};

/// Runs `lower` on `object`, or on an equal one whose lazy objects have been evaluated already.
pub fn lower_reusing(
    vm: &mut Machine,
    object: &Rc<Object>,
    lower: impl FnOnce(&mut Machine, &Object) -> Outcome<NodeId>,
) -> Outcome<NodeId> {
    if !vm.host.settings().reuse_calls || object.core.node.get().is_some() {
        return lower(vm, object);
    }
    // The fields of a part are evaluated as its parameters.
    let (is_part, mut new) = (object.marks.iter().any(|mark| matches!(mark, Mark::Part(_))), vec![]);
    let stand_in = with_known_objects(vm, object, is_part, &mut new);
    let mark = vm.builder.cache().begin_tracking();
    let node = lower(vm, stand_in.as_ref().unwrap_or(object))?;
    let callers_seen = vm.builder.cache().end_tracking(mark, (), vec![]).callers_seen;

    let effects = vm.builder.cache().counts().effects;
    for (key, known) in new {
        if let ObjectBody::Literal(scope) = known.object.body()
            && callers_seen == 0
            && object_state(scope).effects_before.get() == Some(&effects)
        {
            vm.builder.known_objects().insert(key, known);
        }
    }
    Ok(node)
}

/// Returns a copy of `object` with known objects in place of their equals, or `None` if it has no such. The
/// lazy objects that are not known are added to `new`.
fn with_known_objects(
    vm: &mut Machine,
    object: &Rc<Object>,
    with_fields: bool,
    new: &mut Vec<(u64, KnownObject)>,
) -> Option<Rc<Object>> {
    match object.body() {
        ObjectBody::Literal(scope) => {
            let (state, depth) = (object_state(scope), vm.stack.modules().len());
            let overrides = state.overrides.iter().map(|(_, value)| value);
            let key = memo_key(Rc::as_ptr(&state.template), scope.parent().map(|it| &**it), overrides);
            let known = vm.builder.known_objects().find(key, |known| {
                known.depth == depth
                    && (known.with_fields || !with_fields)
                    && matches!(known.object.body(), ObjectBody::Literal(other) if is_same_literal(scope, other))
            });
            if known.is_none() {
                new.push((key, KnownObject { object: object.clone(), depth, with_fields }));
            }
            Some(Rc::new(Object { core: known?.object.core.clone(), marks: object.marks.clone() }))
        }
        // The next two are taken apart into their shapes, so their objects are never lowered by themselves.
        ObjectBody::Shape(shape) if matches!(&shape.kind, NodeKind::Operation(it) if it.takes_several()) => {
            let operand = shape.operand.as_ref().filter(|operand| !operand.is_shape())?;
            let operand = Some(with_known_objects(vm, operand, false, new)?);
            Some(with_body(object, ObjectBody::Shape(BuiltinShape { operand, ..shape.clone() })))
        }
        ObjectBody::Overlay(base, extension) => {
            let [known_base, known_extension] =
                [base, extension].map(|it| ensure_stack(|| with_known_objects(vm, it, with_fields, new)));
            overlay_with(object, [(known_base, base), (known_extension, extension)])
        }
        _ => None,
    }
}

/// Tells whether two objects were made from the same text and values.
fn is_same_literal(a: &Scope, b: &Scope) -> bool {
    let (ScopeRole::Object(first), ScopeRole::Object(second)) = (&a.role, &b.role) else { return false };
    Rc::ptr_eq(&first.template, &second.template)
        && first.overrides.len() == second.overrides.len()
        && first.overrides.iter().zip(&second.overrides).all(|(a, b)| a.0 == b.0 && a.1.is_identical(&b.1))
        && a.parent().zip(b.parent()).is_none_or(|(a, b)| a.is_equivalent(b))
        && first.context.specials.is_identical(&second.context.specials)
}

/// Returns a copy of `object` in which the braces with this `serial` number are unevaluated again, so that
/// they have their own effects. Returns `None` if they are neither the object nor an operand within it.
pub fn fresh_copy(vm: &mut Machine, object: &Object, serial: u64) -> Option<Rc<Object>> {
    let body = match object.body() {
        ObjectBody::Literal(scope) if object_state(scope).serial == serial && scope.parent().is_some() => {
            customize_literal(vm, scope, &vec![])
        }
        ObjectBody::Shape(shape) => {
            let operand = Some(ensure_stack(|| fresh_copy(vm, shape.operand.as_ref()?, serial))?);
            ObjectBody::Shape(BuiltinShape { operand, ..shape.clone() })
        }
        ObjectBody::Overlay(base, extension) => {
            return overlay_with(
                object,
                [base, extension].map(|it| (ensure_stack(|| fresh_copy(vm, it, serial)), it)),
            );
        }
        _ => return None,
    };
    Some(with_body(object, body))
}

/// Copies an overlay, given the replacement and the original of each half. Returns `None` if neither changes.
fn overlay_with(overlay: &Object, halves: [(Option<Rc<Object>>, &Rc<Object>); 2]) -> Option<Rc<Object>> {
    halves.iter().any(|(new, _)| new.is_some()).then(|| {
        let [base, extension] = halves.map(|(new, old)| new.unwrap_or_else(|| old.clone()));
        with_body(overlay, ObjectBody::Overlay(base, extension))
    })
}

fn with_body(object: &Object, body: ObjectBody) -> Rc<Object> {
    Rc::new(Object { core: Object::new(body).core.clone(), marks: object.marks.clone() })
}
