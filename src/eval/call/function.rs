//! Calls the functions that scripts define, and eliminates tail calls.
//!
//! In `function count(n) = n == 0 ? 0 : count(n - 1)`, the inner call is in tail position. It only
//! evaluates its arguments and leaves a pending call behind. The nearest ordinary call then runs the
//! pending calls in a loop, so the recursion takes no stack.

use std::rc::Rc;

use scadkit_converters::Limit;

use super::memoized::run_memoized_step;
use crate::eval::machine::Machine;
use crate::eval::object::Mark;
use crate::eval::routine::CallLink;
use crate::eval::scope::{Frame, Scope, clear, with_locals};
use crate::eval::state::{Outcome, TailCall};
use crate::eval::value::Value;
use crate::syntax::Span;
use crate::syntax::ast::Expr;

/// Calls a function that was defined in the scope `home`. `fill` sets its parameters.
#[inline(always)]
pub fn call_function(
    vm: &mut Machine,
    link: &CallLink<Expr>,
    home: &Rc<Scope>,
    span: Span,
    fill: impl FnOnce(&mut Machine, &mut [Value]) -> Outcome<()>,
) -> Outcome<Value> {
    vm.check_depth(span)?;
    let function = link.compiled();
    let mark = vm.specials.mark();
    let mut result = with_locals(function.local_count.max(link.matching.slot_count), |locals| {
        fill(vm, locals)?;
        link.matching.bind_specials(&mut vm.specials, locals);
        let result = function.code.run(vm, &mut Frame { locals, scope: home });
        vm.reporter.traced(span, result)
    });
    if vm.stack.tail_calls().is_pending() {
        result = run_tail_calls(vm);
        result = vm.reporter.traced(span, result);
    }
    vm.specials.unwind(mark);
    result
}

/// Prepares a call in tail position. The result is a placeholder, which [`call_function`] replaces.
#[inline(always)]
pub fn defer_call(
    vm: &mut Machine,
    link: &Rc<CallLink<Expr>>,
    home: &Rc<Scope>,
    span: Span,
    fill: impl FnOnce(&mut Machine, &mut [Value]) -> Outcome<()>,
) -> Outcome<Value> {
    let count = link.compiled().local_count.max(link.matching.slot_count);
    let mut locals = vm.stack.tail_calls().take_locals(count);
    fill(vm, &mut locals)?;
    vm.stack.tail_calls().defer(TailCall {
        link: link.clone(),
        home: home.clone(),
        locals,
        span,
        label: None,
    });
    Ok(Value::Undef)
}

/// Runs the pending call, and each call that it leaves pending in turn, and returns the last result.
pub(super) fn run_tail_calls(vm: &mut Machine) -> Outcome<Value> {
    let (mut result, mut count) = (Value::Undef, 0);
    let outer_chain = vm.stack.tail_calls().begin_chain();
    while let Some(TailCall { link, home, mut locals, span, .. }) = vm.stack.tail_calls().take_pending() {
        vm.check_cancellation()?;
        count += 1;
        if count > vm.host.settings().limits.tail_calls {
            return Err(vm.reporter.endless_recursion(span, Limit::TailCalls));
        }
        let function = link.compiled();
        let used = &mut locals[..function.local_count.max(link.matching.slot_count)];
        link.matching.bind_specials(&mut vm.specials, used);
        let frame = &mut Frame { locals: used, scope: &home };
        let outcome = if link.may_give_geometry {
            run_memoized_step(vm, &link, frame)
        } else {
            function.code.run(vm, frame)
        };
        result.set(vm.reporter.traced(span, outcome)?);
        clear(used);
        vm.stack.tail_calls().recycle_locals(locals);
    }

    // If the result is geometry, it becomes a part of each named function that it was returned through.
    for label in vm.stack.tail_calls().end_chain(outer_chain) {
        if let Value::Object(object) = result {
            result = Value::Object(if object.is_blank() { object } else { object.marked(Mark::Part(label)) });
        }
    }
    Ok(result)
}
