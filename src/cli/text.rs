//! Formats tables, and escapes text for a terminal.

use std::borrow::Cow;

pub use scadkit::report::text::{count, counted};
use unicode_width::UnicodeWidthStr;

/// Escapes all control characters, so that the text stays on one line and cannot command a terminal.
pub fn one_line(text: &str) -> Cow<'_, str> {
    escaped(text, char::is_control)
}

/// Escapes the control characters that could command a terminal, but keeps line ends and tabs.
pub fn harmless(text: &str) -> Cow<'_, str> {
    escaped(text, |it| it.is_control() && !matches!(it, '\n' | '\t'))
}

fn escaped(text: &str, is_unsafe: fn(char) -> bool) -> Cow<'_, str> {
    let escape = |it: char| if is_unsafe(it) { it.escape_debug().to_string() } else { it.into() };
    if text.contains(is_unsafe) { text.chars().map(escape).collect::<String>().into() } else { text.into() }
}

/// Lays out rows of equal length as a table. The columns whose indices are in `numbers` are aligned to the right.
pub fn table(rows: &[impl AsRef<[String]>], numbers: &[usize]) -> String {
    let rows: Vec<Vec<_>> =
        rows.iter().map(|row| row.as_ref().iter().map(|cell| one_line(cell)).collect()).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<Cow<str>>| {
        let cells = row.iter().enumerate().map(|(column, cell)| {
            let padding = " ".repeat(widths[column] - cell.width());
            if numbers.contains(&column) { padding + cell } else { format!("{cell}{padding}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
