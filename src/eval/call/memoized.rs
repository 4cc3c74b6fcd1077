//! Memoizes the calls of OpenSCAD2 functions that give geometry, as `reuse.rs` does those of modules.
//!
//! With `peg(h) = cylinder(slow(h));`, a hundred calls of `peg(5)` run `slow` once. Braces in the result are
//! lazy, and may yet echo or draw random numbers, so each call gets its own unevaluated copy of them.
//! `object/reuse.rs` then spares their evaluation.

use std::rc::Rc;

use super::function::run_tail_calls;
use super::site::CallPosition;
use crate::eval::machine::Machine;
use crate::eval::object::fresh_copy;
use crate::eval::routine::CallLink;
use crate::eval::scope::{Frame, Scope, with_locals};
use crate::eval::state::{Expected, KnownResult, Outcome, Tracked, memo_key};
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::syntax::ast::Expr;

/// Tells whether a result is a shape, an object or a list of them.
pub fn is_geometry(result: &Value) -> bool {
    matches!(result.items().first().unwrap_or(result), Value::Object(_))
}

/// Calls a function that was defined in the scope `home`, unless the result of an equal call is known.
/// `fill` sets its parameters.
#[inline(never)]
pub fn call_memoized(
    vm: &mut Machine,
    (link, home): (&CallLink<Expr>, &Rc<Scope>),
    (expected, span): (Expected, Span),
    fill: impl FnOnce(&mut Machine, &mut [Value]) -> Outcome<()>,
) -> Outcome<Value> {
    vm.check_depth(span)?;
    let mark = vm.specials.mark();
    let result = with_locals(link.compiled().local_count.max(link.matching.slot_count), |locals| {
        fill(vm, locals)?;
        link.matching.bind_specials(&mut vm.specials, locals);
        let result =
            recall_or_run(vm, link, (expected, CallPosition::Inner), &mut Frame { locals, scope: home });
        vm.reporter.traced(span, result)
    });
    vm.specials.unwind(mark);
    result
}

/// Runs one call of a chain of tail calls. Only a function that has always ended its chain is memoized,
/// because a copy of the arguments would keep a list that a recursion builds from growing in place.
#[inline(never)]
pub fn run_memoized_step(vm: &mut Machine, link: &CallLink<Expr>, frame: &mut Frame) -> Outcome<Value> {
    let function = link.compiled();
    let result =
        if function.gave_geometry.get() && !function.made_tail_call.get() && vm.host.settings().reuse_calls {
            let expected = vm.stack.expected();
            recall_or_run(vm, link, (expected, CallPosition::Tail), frame)?
        } else {
            function.code.run(vm, frame)?
        };
    if vm.stack.tail_calls().is_pending() {
        function.made_tail_call.set(true);
    } else if is_geometry(&result) {
        function.gave_geometry.set(true);
    }
    Ok(result)
}

/// Runs a function whose parameters are set. In tail position, its own tail call is left to the chain.
fn recall_or_run(
    vm: &mut Machine,
    link: &CallLink<Expr>,
    (expected, position): (Expected, CallPosition),
    frame: &mut Frame,
) -> Outcome<Value> {
    // Look for a call that saw the same of everything that it read.
    let (function, depth, home) = (link.callee, vm.stack.modules().len(), frame.scope);
    let arguments = &frame.locals[..vm.program.routines().functions[function].parameter_names().count()];
    let key = memo_key(function, Some(home), arguments.iter());
    let known = vm.builder.known_results().find(key, |known| {
        (known.function, known.expected, known.depth) == (function, expected, depth)
            && known.home.is_equivalent(home)
            && known.arguments.iter().zip(arguments).all(|(a, b)| a.is_identical(b))
            && known.specials.as_ref().is_none_or(|specials| specials.is_identical(&vm.specials.snapshot()))
            && vm.specials.revalidate(&known.inputs)
    });
    let (reads_all, known) =
        (known.is_some_and(|it| it.specials.is_some()), known.map(|it| (it.result.clone(), it.lazy)));
    if reads_all {
        vm.builder.cache().note_snapshot();
    }
    match known {
        Some((result, None)) => return Ok(result),
        Some((Value::Object(object), Some(serial))) if let Some(copy) = fresh_copy(vm, &object, serial) => {
            return Ok(Value::Object(copy));
        }
        _ => {}
    }

    // Run the call, and record what it reads.
    let (arguments, before) = (arguments.to_vec(), vm.builder.cache().counts());
    let (counters, outer) = (vm.builder.cache().begin_tracking(), vm.specials.begin_tracking());
    let mark = vm.specials.mark();
    let mut result = link.compiled().code.run(vm, frame)?;
    if vm.stack.tail_calls().is_pending() {
        if position == CallPosition::Tail {
            // The result is not known yet, and the pending call needs the `$` variables as they are.
            vm.specials.abandon_tracking(outer);
            return Ok(vm.builder.cache().end_tracking(counters, result, vec![]).result);
        }
        result = run_tail_calls(vm)?;
    }
    vm.specials.unwind(mark);
    let inputs = vm.specials.end_tracking(outer);
    let Tracked { result, inputs, callers_seen, .. } =
        vm.builder.cache().end_tracking(counters, result, inputs);

    // Keep the result unless the call had an effect. Several lazy objects could hold each other, and copies
    // of them would not.
    let after = vm.builder.cache().counts();
    let objects = after.objects - before.objects;
    if is_geometry(&result) && after.effects == before.effects && callers_seen == 0 && objects <= 1 {
        let lazy = (objects == 1).then_some(after.objects);
        let specials = (after.snapshots != before.snapshots).then(|| vm.specials.snapshot());
        let (home, result) = (home.clone(), result.clone());
        let known =
            KnownResult { function, expected, depth, home, arguments, inputs, specials, lazy, result };
        vm.builder.known_results().insert(key, known);
    }
    Ok(result)
}
