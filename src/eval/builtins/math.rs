//! The functions of numbers and vectors. Angles are in degrees.

use super::{BuiltinFunction, Handler};
use crate::degrees;
use crate::eval::value::Value;

const fn math(name: &'static str, run: fn(f64) -> f64) -> BuiltinFunction {
    BuiltinFunction::new(name, "a number", Handler::Math(run))
}

pub const FUNCTIONS: &[BuiltinFunction] = &[
    math("abs", f64::abs),
    math("sign", |x| f64::from(i8::from(x > 0.0) - i8::from(x < 0.0))),
    math("floor", f64::floor),
    math("ceil", f64::ceil),
    math("round", f64::round),
    math("sqrt", f64::sqrt),
    math("exp", f64::exp),
    math("ln", f64::ln),
    math("sin", degrees::sin),
    math("cos", degrees::cos),
    math("tan", degrees::tan),
    math("asin", degrees::asin),
    math("acos", degrees::acos),
    math("atan", degrees::atan),
    BuiltinFunction::new(
        "atan2",
        "two numbers",
        Handler::Two(|y, x| Some(degrees::atan2(y.number()?, x.number()?).into())),
    ),
    BuiltinFunction::new(
        "pow",
        "two numbers",
        Handler::Two(|x, y| Some(x.number()?.powf(y.number()?).into())),
    ),
    BuiltinFunction::new("log", "a number, or a base and a number", Handler::Any(log)),
    BuiltinFunction::new(
        "min",
        "numbers, or one list of them",
        Handler::Any(|values| extreme(values, |new, old| new < old)),
    ),
    BuiltinFunction::new(
        "max",
        "numbers, or one list of them",
        Handler::Any(|values| extreme(values, |new, old| new > old)),
    ),
    BuiltinFunction::new("norm", "a list of numbers", Handler::One(norm)),
    BuiltinFunction::new("cross", "two vectors of 2 or of 3 finite numbers", Handler::Two(cross)),
];

fn log(arguments: &[Value]) -> Option<Value> {
    let (base, number) = match arguments {
        [number] => (10.0, number),
        [base, number] => (base.number()?, number),
        _ => return None,
    };
    Some((number.number()?.ln() / f64::ln(base)).into())
}

/// Returns the number that `beats` all others, among the arguments or in the one list that is given.
#[inline(always)]
fn extreme(arguments: &[Value], beats: fn(f64, f64) -> bool) -> Option<Value> {
    let values = if let [Value::List(items)] = arguments { items } else { arguments };
    let (first, others) = values.split_first()?;
    let best =
        |best, value: &Value| value.number().map(|number| if beats(number, best) { number } else { best });
    others.iter().try_fold(first.number()?, best).map(Value::from)
}

fn norm(vector: &Value) -> Option<Value> {
    let squares = vector.list()?.iter().try_fold(0.0, |sum, item| item.number().map(|x| sum + x * x))?;
    Some(squares.sqrt().into())
}

fn cross(a: &Value, b: &Value) -> Option<Value> {
    if let ([ax, ay], [bx, by]) = (a.list()?, b.list()?) {
        let [ax, ay, bx, by] = [ax, ay, bx, by].map(|item| item.number().unwrap_or(0.0));
        return Some((ax * by - ay * bx).into());
    }
    let ([ax, ay, az], [bx, by, bz]) = (a.finite_numbers()?, b.finite_numbers()?);
    Some([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx].into())
}
