//! The numbers after the header of a PLY file, as text or binary.

use crate::shared::meshes::{Line, Lines, Scalar};
use crate::{Place, ReadError};

pub(super) enum Body<'a> {
    Text {
        lines: Lines<'a>,
        line: Option<Line<'a>>,
        /// How many lines the current row has taken.
        row_lines: usize,
    },
    Binary {
        bytes: &'a [u8],
        offset: usize,
        big_endian: bool,
    },
}

impl Body<'_> {
    pub fn number(&mut self, scalar: Scalar) -> Result<f64, ReadError> {
        match self {
            Self::Text { line: Some(line), .. } if !line.is_empty() => line.parse("a number"),
            Self::Text { lines, line, row_lines } => {
                *row_lines += 1;
                line.insert(lines.expect("a number")?).parse("a number")
            }
            Self::Binary { bytes, offset, big_endian } => match bytes.get(*offset..*offset + scalar.size()) {
                Some(bytes) => {
                    *offset += bytes.len();
                    Ok(scalar.read(bytes, *big_endian))
                }
                None => Err(self.error("the file ends before all that its header declares")),
            },
        }
    }

    /// Whether the current row has begun, and its line has no more numbers.
    pub fn is_at_line_end(&self) -> bool {
        matches!(self, Self::Text { line: Some(line), row_lines: 1.., .. } if line.is_empty())
    }

    /// Drops the rest of the row's line, and tells whether it had numbers.
    pub fn end_row(&mut self) -> Result<bool, ReadError> {
        let Self::Text { line: Some(line), row_lines, .. } = self else { return Ok(false) };
        let has_surplus = line.by_ref().count() > 0;
        // Such a row has taken numbers of the next one.
        if std::mem::take(row_lines) > 1 && has_surplus {
            return Err(line.error("the line before this has fewer numbers than the header declares"));
        }
        Ok(has_surplus)
    }

    pub fn is_at_end(&self) -> bool {
        match self {
            Self::Text { lines, .. } => lines.clone().next().is_none(),
            Self::Binary { bytes, offset, .. } => *offset == bytes.len(),
        }
    }

    /// Where something follows the last row, and the number of words in that line.
    pub fn rest(&mut self) -> Option<(Place, usize)> {
        match self {
            Self::Text { lines, .. } => lines.next().map(|line| (line.place(), line.count())),
            Self::Binary { bytes, offset, .. } => {
                // Some writers end with a newline or with padding.
                let is_padding = bytes[*offset..].iter().all(|byte| b"\0\r\n \x1a".contains(byte));
                (!is_padding).then(|| (self.place(), 0))
            }
        }
    }

    pub fn place(&self) -> Place {
        match self {
            Self::Text { line, .. } => line.as_ref().map_or(Place::File, Line::place),
            Self::Binary { offset, .. } => Place::Offset(*offset as u64),
        }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::invalid(self.place(), cause)
    }
}
