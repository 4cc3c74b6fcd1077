//! Hashes floating-point numbers, which the standard library does not.

use std::hash::Hasher;

/// Hashes numbers so that those that are equal, 0 and -0 included, hash alike.
pub fn hash_numbers(numbers: &[f64], state: &mut impl Hasher) {
    for number in numbers {
        state.write_u64((number + 0.0).to_bits());
    }
}
