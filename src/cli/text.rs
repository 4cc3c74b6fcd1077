//! Text for people to read.

use std::borrow::Cow;

use scadkit::objects::Bounds;
use unicode_width::UnicodeWidthStr;

/// `text` on one line, with nothing in it that a terminal would obey.
pub fn one_line(text: &str) -> Cow<'_, str> {
    escaped(text, char::is_control)
}

/// `text` with nothing in it that a terminal would obey, but for line ends and tabs.
pub fn harmless(text: &str) -> Cow<'_, str> {
    escaped(text, |it| it.is_control() && !matches!(it, '\n' | '\t'))
}

fn escaped(text: &str, is_unsafe: fn(char) -> bool) -> Cow<'_, str> {
    let escape = |it: char| if is_unsafe(it) { it.escape_debug().to_string() } else { it.into() };
    if text.contains(is_unsafe) { text.chars().map(escape).collect::<String>().into() } else { text.into() }
}

/// `2,880`. A count that has stopped at its greatest value says so.
pub fn count(number: u64) -> String {
    let digits = indicatif::HumanCount(number);
    if number == u64::MAX { format!("over {digits}") } else { digits.to_string() }
}

/// `1 part`, `2 parts`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// The number to six significant digits, or whole if it has more before the point.
pub fn rounded(number: f64) -> f64 {
    let digits = (number.abs().log10().floor() as i32).clamp(5, 14);
    format!("{number:.*e}", digits as usize).parse::<f64>().unwrap_or(number) + 0.0
}

/// `10 × 20 × 5`, without the noise that rotation leaves.
pub fn size(size: [f64; 3]) -> String {
    let noise = size.into_iter().fold(0.0, f64::max) * 1e-9;
    size.map(|side| rounded(if side < noise { 0.0 } else { side }).to_string()).join(" × ")
}

/// `[1, 0, 2.5]`, with zero for what is smaller than `noise`.
pub fn point(point: [f64; 3], noise: f64) -> String {
    format!("[{}]", point.map(|it| rounded(if it.abs() < noise { 0.0 } else { it }).to_string()).join(", "))
}

pub fn bounds(bounds: Bounds) -> String {
    let noise = bounds.size().into_iter().fold(0.0, f64::max) * 1e-9;
    format!("{} to {}", point(bounds.min, noise), point(bounds.max, noise))
}

/// Rows in columns, of which those in `numbers` are set to the right.
pub fn table<const N: usize>(rows: &[[String; N]], numbers: &[usize]) -> String {
    let rows: Vec<_> = rows.iter().map(|row| row.each_ref().map(|cell| one_line(cell))).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let line = |row: &[Cow<str>; N]| {
        let cells = row.iter().enumerate().map(|(column, cell)| {
            let padding = " ".repeat(widths[column] - cell.width());
            if numbers.contains(&column) { padding + cell } else { format!("{cell}{padding}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
