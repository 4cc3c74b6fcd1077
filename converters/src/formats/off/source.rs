//! The numbers of an OFF file, as text or binary.

use scadkit_objects::Color;

use crate::shared::meshes::{Line, Lines};
use crate::{Place, ReadError};

pub(super) enum Paint {
    Nothing,
    ColorMapIndex,
    /// Words that are no colour.
    Unreadable,
    Color(Color),
}

/// The numbers of a file, in either form.
pub(super) trait Source {
    fn header_number(&mut self, what: &str) -> Result<u32, ReadError>;
    /// Moves on to the vertex or face at `index`.
    fn start(&mut self, what: &str, index: u32, count: u32) -> Result<(), ReadError>;
    fn integer(&mut self, what: &str) -> Result<u32, ReadError>;
    fn number(&mut self) -> Result<f64, ReadError>;
    fn skip(&mut self, numbers: usize) -> Result<(), ReadError>;
    /// The colour of a vertex, which `followed_by` other numbers come after.
    fn vertex_paint(&mut self, followed_by: usize) -> Result<Paint, ReadError>;
    fn face_paint(&mut self) -> Result<Paint, ReadError>;
    fn is_at_end(&self) -> bool;
    fn place(&self) -> Place;

    fn error(&self, cause: String) -> ReadError {
        ReadError::invalid(self.place(), cause)
    }

    /// Reads a colour of `numbers` channels that run from 0 to `full`.
    fn paint(&mut self, numbers: usize, full: f64) -> Result<Paint, ReadError> {
        match numbers {
            0 => Ok(Paint::Nothing),
            1 => self.skip(1).map(|()| Paint::ColorMapIndex),
            3 | 4 => {
                let mut rgba = [1.0; 4];
                for channel in &mut rgba[..numbers] {
                    *channel = self.number()? / full;
                }
                Ok(Paint::Color(Color::from_fractions(rgba)))
            }
            _ => Err(self.error(format!("a colour has 1, 3 or 4 numbers, not {numbers}"))),
        }
    }
}

/// A line for each vertex and each face.
pub(super) struct Text<'a> {
    pub lines: Lines<'a>,
    pub line: Line<'a>,
}

impl Source for Text<'_> {
    fn header_number(&mut self, what: &str) -> Result<u32, ReadError> {
        if self.line.is_empty() {
            self.line = self.lines.expect(what)?;
        }
        self.integer(what)
    }

    fn start(&mut self, what: &str, index: u32, count: u32) -> Result<(), ReadError> {
        self.line = self.lines.expect(format_args!("{what} {} of {count}", index + 1))?;
        Ok(())
    }

    fn integer(&mut self, what: &str) -> Result<u32, ReadError> {
        self.line.parse(what)
    }

    fn number(&mut self) -> Result<f64, ReadError> {
        self.line.number()
    }

    fn skip(&mut self, numbers: usize) -> Result<(), ReadError> {
        self.line.by_ref().take(numbers).for_each(drop);
        Ok(())
    }

    fn vertex_paint(&mut self, followed_by: usize) -> Result<Paint, ReadError> {
        let numbers = self.line.clone().count().saturating_sub(followed_by);
        let are_bytes = self.line.clone().take(numbers).all(|word| word.parse::<u32>().is_ok());
        // The next vertex or face has a line of its own, so a bad colour shifts nothing.
        Ok(self.paint(numbers, if are_bytes { 255.0 } else { 1.0 }).unwrap_or(Paint::Unreadable))
    }

    fn face_paint(&mut self) -> Result<Paint, ReadError> {
        self.vertex_paint(0)
    }

    fn is_at_end(&self) -> bool {
        self.lines.clone().next().is_none()
    }

    fn place(&self) -> Place {
        self.line.place()
    }
}

/// Big-endian integers and floats of 32 bits.
pub(super) struct Binary<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
}

impl Source for Binary<'_> {
    fn header_number(&mut self, what: &str) -> Result<u32, ReadError> {
        self.integer(what)
    }

    fn start(&mut self, _what: &str, _index: u32, _count: u32) -> Result<(), ReadError> {
        Ok(())
    }

    fn integer(&mut self, what: &str) -> Result<u32, ReadError> {
        let word = self.bytes[self.offset..].first_chunk();
        let word = word.ok_or_else(|| self.error(format!("expected {what}, found the end of the file")))?;
        self.offset += word.len();
        Ok(u32::from_be_bytes(*word))
    }

    fn number(&mut self) -> Result<f64, ReadError> {
        let number = f64::from(f32::from_bits(self.integer("a number")?));
        if number.is_finite() {
            Ok(number)
        } else {
            Err(self.error(format!("expected a finite number, found {number}")))
        }
    }

    fn skip(&mut self, numbers: usize) -> Result<(), ReadError> {
        (0..numbers).try_for_each(|_| self.integer("a number").map(drop))
    }

    fn vertex_paint(&mut self, _followed_by: usize) -> Result<Paint, ReadError> {
        self.paint(4, 1.0)
    }

    fn face_paint(&mut self) -> Result<Paint, ReadError> {
        let numbers = self.integer("the length of a colour")?;
        self.paint(numbers as usize, 1.0)
    }

    fn is_at_end(&self) -> bool {
        self.bytes[self.offset..].trim_ascii().is_empty()
    }

    fn place(&self) -> Place {
        Place::Offset(self.offset as u64)
    }
}
