//! Spells numbers, lists and the `$` variables for a CSG file.

use std::fmt::{self, Display, Formatter};

use crate::tree::{Facets, Sides};

pub const USUAL_FACETS: Facets = Facets { count: 0.0, min_angle: 12.0, min_length: 2.0 };

/// The least `$fa` and `$fs` that OpenSCAD takes.
const FINEST: f64 = 0.01;

/// A number with all the digits that it needs to be read back. With OpenSCAD's six, flush faces would come apart.
pub struct Exact(pub f64);

impl Display for Exact {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        // Adding zero turns -0 into 0. The language has no word for infinity.
        let number = self.0.clamp(f64::MIN, f64::MAX) + 0.0;
        if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
            write!(f, "{number}")
        } else {
            write!(f, "{number:e}")
        }
    }
}

pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", "))
}

pub fn vector(numbers: &[f64]) -> String {
    list(numbers.iter().copied().map(Exact))
}

pub fn facets(facets: &Facets) -> String {
    // A `$fn` that is not finite gives three sides.
    let count = if facets.count.is_finite() { facets.count } else { 3.0 };
    format!("$fn = {}, $fa = {}, $fs = {}", Exact(count), Exact(facets.min_angle), Exact(facets.min_length))
}

/// Spells values that give a circle of this radius its sides. `$fn` stays 0 unless the script set it, because
/// that tells FreeCAD and `--exact` that a circle is meant.
pub fn sides(sides: Sides, radius: f64) -> String {
    let count = f64::from(sides.count);
    let by_angle = |count: f64, min_length| Facets { count: 0.0, min_angle: 360.0 / count, min_length };
    let candidates =
        [USUAL_FACETS, by_angle(count, 2.0), by_angle(count, FINEST), by_angle(count - 0.5, FINEST)];
    let fits = |it: &Facets| !sides.is_chosen && it.min_angle >= FINEST && it.circle(radius) == sides.count;
    facets(&candidates.into_iter().find(fits).unwrap_or(Facets { count, ..USUAL_FACETS }))
}
