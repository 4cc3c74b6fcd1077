//! The random numbers of `rands`. A seed gives the same sequence as it does in OpenSCAD.

use rand_mt::Mt;

/// A Mersenne Twister. It starts from a fixed seed, so that a script gives the same model on every run.
#[derive(Default)]
pub struct Random(Option<Box<Mt>>);

impl Random {
    pub fn reseed(&mut self, seed: f64) {
        self.0 = Some(Box::new(Mt::new(hash(seed))));
    }

    /// Draws a number in `[0, 1)` from 64 bits, as C++'s `generate_canonical` does.
    pub fn fraction(&mut self) -> f64 {
        let generator = self.0.get_or_insert_default();
        let (low, high) = (f64::from(generator.next_u32()), f64::from(generator.next_u32()));
        ((low + high * 2f64.powi(32)) / 2f64.powi(64)).min(1f64.next_down())
    }
}

/// Reduces a seed modulo the prime 2³¹ − 1, as 32-bit builds of Python hash a float.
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
