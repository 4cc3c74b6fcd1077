//! Calls a built-in function through its table entry, and reports arguments that it cannot use.
//!
//! This is the general path. `compile/call.rs` has faster ones for functions of one or two values.

use super::intrinsics::run_intrinsic;
use crate::eval::builtins::{Arguments, BuiltinFunction, Handler};
use crate::eval::code::CompiledArgument;
use crate::eval::machine::Machine;
use crate::eval::object::force_deep;
use crate::eval::scope::{Frame, with_locals};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Span;

/// Evaluates the arguments, and calls the function with them.
pub fn call_builtin(
    vm: &mut Machine,
    frame: &mut Frame,
    builtin: &BuiltinFunction,
    arguments: &[CompiledArgument],
    span: Span,
) -> Outcome<Value> {
    with_locals(arguments.len(), |values| {
        for (value, argument) in values.iter_mut().zip(arguments) {
            value.set(argument.code.run(vm, frame)?);
        }
        run_builtin(vm, builtin, arguments, values, span)
    })
}

/// Calls the function with `values`, the evaluated arguments.
#[inline]
pub fn run_builtin(
    vm: &mut Machine,
    builtin: &BuiltinFunction,
    written: &[CompiledArgument],
    values: &mut [Value],
    span: Span,
) -> Outcome<Value> {
    let result = match (builtin.run, &mut *values) {
        (Handler::Math(run), [only]) => only.number().map(|number| run(number).into()),
        (Handler::One(run), [only]) => run(only),
        (Handler::Two(run), [first, second]) => run(first, second),
        (Handler::Math(_) | Handler::One(_) | Handler::Two(_), _) => None,
        (Handler::Any(run), values) => run(values),
        (Handler::Consuming(run), values) => {
            vm.reporter.check_length(values.iter().map(|value| value.items().len()).sum(), span)?;
            Some(run(values))
        }
        (Handler::Intrinsic(intrinsic), values) => {
            run_intrinsic(vm, intrinsic, &Arguments { written, values, span })?
        }
        (Handler::Stateful(run), values) => run(vm.builtin_context(), &Arguments { written, values, span })?,
    };
    result.map_or_else(|| report_misuse(vm, builtin, values, span), Ok)
}

/// Reports that the function cannot use these arguments. In classic code the call then gives `undef`.
#[cold]
pub fn report_misuse(
    vm: &mut Machine,
    builtin: &BuiltinFunction,
    arguments: &[Value],
    span: Span,
) -> Outcome<Value> {
    let mut objects = arguments.iter().filter(|argument| matches!(argument, Value::Object(_)));
    objects.try_for_each(|object| force_deep(vm, object, span))?;
    let given: Vec<_> = arguments.iter().map(|argument| vm.program.show(argument).brief()).collect();
    let given = if given.is_empty() { "nothing".into() } else { given.join(", ") };
    vm.reporter.warn_or_default(span, format!("`{}` needs {}, but got {given}", builtin.name, builtin.needs))
}
