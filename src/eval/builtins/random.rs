//! The function `rands`. `state/random.rs` has its generator.

use super::context::BuiltinContext;
use super::invocation::Arguments;
use super::{BuiltinFunction, Handler};
use crate::eval::state::Outcome;
use crate::eval::value::Value;

pub const FUNCTIONS: &[BuiltinFunction] = &[BuiltinFunction::new(
    "rands",
    "the least and the greatest number, a count, and perhaps a seed",
    Handler::Stateful(rands),
)];

fn rands(context: BuiltinContext, arguments: &Arguments) -> Outcome<Option<Value>> {
    let numbers: Option<Vec<f64>> = arguments.values.iter().map(Value::number).collect();
    let Some(&[least, greatest, count, ref seed @ ..]) = numbers.as_deref().filter(|all| all.len() <= 4)
    else {
        return Ok(None);
    };
    let mut finite = |number: f64, fallback: f64| match number.is_finite() {
        true => Ok(number),
        false => context
            .reporter
            .warn(arguments.span, "`rands` needs finite bounds and a finite count")
            .map(|()| fallback),
    };
    let (a, b) = (finite(least, f64::MIN / 2.0)?, finite(greatest, f64::MAX / 2.0)?);
    let (least, greatest, count) = (a.min(b), a.max(b), finite(count.abs(), 1.0)?);
    context.reporter.check_length(count as usize, arguments.span)?;
    // Every call changes the generator, even one with a seed, so the enclosing module calls must not be
    // cached.
    context.builder.cache().note_effect();
    if let [seed] = seed {
        context.host.random().reseed(*seed);
    }
    let draw = |_| {
        if least < greatest { context.host.random().fraction() * (greatest - least) + least } else { least }
    };
    Ok(Some((0..count as usize).map(draw).collect()))
}
