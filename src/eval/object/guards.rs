//! Runs the assertions of an object before the first of its fields is read from outside.
//!
//! `{ w = 1; assert(w > 2); }.w` fails, though the statements of an object are otherwise run only for its
//! shapes. If the shapes are needed first, the assertions run among them, in the order written.

use std::cell::Cell;

use super::force::force_deep;
use super::imports::imported_objects;
use super::literal::{object_state, run_statement};
use super::{Object, ObjectBody};
use crate::eval::machine::Machine;
use crate::eval::state::Outcome;
use crate::eval::value::ensure_stack;
use crate::syntax::ast::Import;

/// Runs the assertions of `object` and of all that it is made from, unless they have run.
pub fn check_guards(vm: &mut Machine, object: &Object) -> Outcome<()> {
    match object.body() {
        ObjectBody::Literal(scope) => {
            // An assertion may need the field that is being evaluated, so it waits for a later use.
            let state = object_state(scope);
            if state.is_checked.get()
                || state.in_progress[..state.template.fields.len()].iter().any(Cell::get)
            {
                return Ok(());
            }
            state.is_checked.set(true);
            for included in imported_objects(vm, scope, usize::MAX, &[Import::Include])? {
                ensure_stack(|| check_guards(vm, &included))?;
            }
            state.template.guards.iter().try_for_each(|guard| {
                // Assertions in braces are lazy objects themselves.
                let inner = run_statement(vm, scope, guard)?;
                force_deep(vm, &inner, guard.span)
            })
        }
        ObjectBody::Overlay(base, extension) => {
            ensure_stack(|| check_guards(vm, base).and_then(|()| check_guards(vm, extension)))
        }
        ObjectBody::Only(whole, _) => ensure_stack(|| check_guards(vm, whole)),
        _ => Ok(()),
    }
}
