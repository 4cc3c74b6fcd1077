//! Decodes the filament that was painted on a triangle in PrusaSlicer or one of its descendants.
//!
//! The code is a tree of ever smaller triangles, in hexadecimal digits that are read from the right. The
//! low two bits of a digit count the sides that are halved, and its pieces follow. If there are none, the
//! high two bits are the filament, where 0 is no paint and 3 says that the next digits add to it.

use std::collections::BTreeMap;

/// The areas of the pieces in the order of the code, by the number of sides that are halved.
const PIECES: [&[f64]; 3] = [&[0.5, 0.5], &[0.5, 0.25, 0.25], &[0.25; 4]];

pub(super) struct Painting {
    /// The filament that covers most of the triangle, or 0 if most of it is bare.
    pub filament: u32,
    pub is_uniform: bool,
}

/// `None` if `code` is not one whole tree.
pub(super) fn decode(code: &str) -> Option<Painting> {
    let mut digits = code.chars().rev().map(|digit| digit.to_digit(16));
    let (mut pending, mut areas) = (vec![1.0], BTreeMap::<u32, f64>::new());
    while let Some(area) = pending.pop() {
        let digit = digits.next()??;
        if let Some(sides) = (digit as usize & 3).checked_sub(1) {
            pending.extend(PIECES[sides].iter().rev().map(|share| share * area));
            continue;
        }
        let mut filament = digit >> 2;
        let mut goes_on = filament == 3;
        while goes_on {
            let more = digits.next()??;
            (filament, goes_on) = (filament.checked_add(more)?, more == 15);
        }
        *areas.entry(filament).or_default() += area;
    }
    let (&filament, _) = areas.iter().max_by(|a, b| a.1.total_cmp(b.1))?;
    digits.next().is_none().then_some(Painting { filament, is_uniform: areas.len() == 1 })
}
