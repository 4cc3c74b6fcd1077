//! Formats numbers and members as the reports display them, for programs that print their own tables.
//!
//! ```
//! use scadkit::report::text;
//!
//! assert_eq!(text::rounded(2.0 / 3.0), 0.666667);
//! assert_eq!(text::size([10.0, 2.5, 1e-15]), "10 × 2.5 × 0");
//! assert_eq!([999, 1_000, 123_456_789].map(text::count), ["999", "1,000", "123,456,789"]);
//! ```

use scadkit_objects::{Bounds, Members};

/// Rounds a number to six significant digits, or to a whole number if it has more before the point.
pub fn rounded(number: f64) -> f64 {
    let digits = (number.abs().log10().floor() as i32).clamp(5, 14);
    format!("{number:.*e}", digits as usize).parse::<f64>().unwrap_or(number) + 0.0
}

/// Formats an amount with two decimals, or with up to six if it needs them, as the price of a washer may.
pub fn money(amount: f64) -> String {
    let digits = format!("{amount:.6}");
    digits[..digits.trim_end_matches('0').len().max(digits.len().saturating_sub(4))].into()
}

/// Formats a count as `2,880`. A count that has saturated is prefixed with `over`.
pub fn count(number: u64) -> String {
    let mut digits = number.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|place| digits.insert(place, ','));
    if number == u64::MAX { format!("over {digits}") } else { digits }
}

/// Formats a count with its noun, as `1 part` or `2 parts`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// Formats a size as `10 × 20 × 5`, without the rounding noise that a rotation leaves.
pub fn size(size: [f64; 3]) -> String {
    let noise = noise(size);
    size.map(|side| rounded(if side < noise { 0.0 } else { side }).to_string()).join(" × ")
}

/// Formats a box as `[0, 0, 0] to [10, 20, 5]`.
pub fn bounds(bounds: Bounds) -> String {
    let noise = noise(bounds.size());
    format!("{} to {}", point(bounds.min, noise), point(bounds.max, noise))
}

/// Formats members as `width=40, label="Lid"`.
pub fn assignments(members: &Members) -> String {
    members.iter().map(|(name, value)| format!("{name}={}", value.to_json())).collect::<Vec<_>>().join(", ")
}

/// Cuts a text after 60 characters and marks the cut with `…`, so that it fits on a line with others.
pub fn abbreviated(text: &str) -> String {
    const WIDTH: usize = 60;
    text.char_indices().nth(WIDTH).map_or_else(|| text.into(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// Formats a point as `[1, 0, 2.5]`, with zero for each coordinate that is smaller than `noise`.
pub(super) fn point(point: [f64; 3], noise: f64) -> String {
    format!("[{}]", denoised(point, noise).map(|it| rounded(it).to_string()).join(", "))
}

pub(super) fn denoised(point: [f64; 3], noise: f64) -> [f64; 3] {
    point.map(|it| if it.abs() < noise { 0.0 } else { it })
}

/// Returns the length below which a coordinate of something of this size is only rounding noise.
pub(super) fn noise(size: [f64; 3]) -> f64 {
    size.into_iter().fold(0.0, f64::max) * 1e-9
}
