//! `rands`, which gives the same numbers for a seed as OpenSCAD does.

use rand_mt::Mt;

use super::{Arguments, Function, Run};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::value::Value;

pub const FUNCTIONS: &[Function] = &[Function::new(
    "rands",
    "the least and the greatest number, a count, and perhaps a seed",
    Run::Machine(rands),
)];

/// Starts from a fixed seed, so that a script gives the same model on every run.
#[derive(Default)]
pub struct Random(Option<Box<Mt>>);

impl Random {
    /// A number from 0 up to 1, with 64 bits drawn as C++'s `generate_canonical` draws them.
    fn fraction(&mut self) -> f64 {
        let generator = self.0.get_or_insert_default();
        let (low, high) = (f64::from(generator.next_u32()), f64::from(generator.next_u32()));
        ((low + high * 2f64.powi(32)) / 2f64.powi(64)).min(1f64.next_down())
    }
}

fn rands(vm: &mut Machine, arguments: &Arguments) -> Outcome<Option<Value>> {
    let numbers: Option<Vec<f64>> = arguments.values.iter().map(Value::number).collect();
    let Some(&[least, greatest, count, ref seed @ ..]) = numbers.as_deref().filter(|all| all.len() <= 4)
    else {
        return Ok(None);
    };
    let mut finite = |number: f64, fallback: f64| match number.is_finite() {
        true => Ok(number),
        false => vm.warn(arguments.span, "`rands` needs finite bounds and a finite count").map(|()| fallback),
    };
    let (a, b) = (finite(least, f64::MIN / 2.0)?, finite(greatest, f64::MAX / 2.0)?);
    let (least, greatest, count) = (a.min(b), a.max(b), finite(count.abs(), 1.0)?);
    vm.check_length(count as usize, arguments.span)?;
    // A seed also decides what later calls without one give.
    vm.reuse.note_effect();
    if let [seed] = seed {
        vm.random.0 = Some(Box::new(Mt::new(hash(*seed))));
    }
    let draw = |_| if least < greatest { vm.random.fraction() * (greatest - least) + least } else { least };
    Ok(Some((0..count as usize).map(draw).collect()))
}

/// The number modulo the prime 2³¹ − 1, as Python's 32-bit builds hash a float.
fn hash(seed: f64) -> u32 {
    const BITS: i32 = 31;
    const MODULUS: u64 = (1 << BITS) - 1;
    let magnitude = if seed.is_nan() {
        0
    } else if seed.is_infinite() {
        314_159
    } else {
        let (exponent, fraction) = ((seed.to_bits() >> 52 & 0x7ff) as i32, seed.to_bits() & ((1 << 52) - 1));
        let mantissa = if exponent == 0 { fraction << 1 } else { fraction | 1 << 52 };
        // 2³¹ is 1 modulo that prime, so only the exponent's remainder matters.
        (((mantissa % MODULUS) << (exponent - 1075).rem_euclid(BITS)) % MODULUS) as u32
    };
    if seed < 0.0 { magnitude.wrapping_neg() } else { magnitude }
}
