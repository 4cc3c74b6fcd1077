//! The syntax of DXF: pairs of lines, a code and a value, with a new record at each code 0.

use std::fmt::Display;

use kurbo::Point;

use crate::shared::text::{finite, unexpected};
use crate::{Place, ReadError};

/// An entity, a table entry, or the mark at either end of a section or block.
pub(super) struct Record<'a> {
    pub kind: &'a str,
    line: usize,
    pub fields: Vec<Field<'a>>,
}

pub(super) struct Field<'a> {
    pub code: i32,
    pub text: &'a str,
    line: usize,
}

pub(super) fn parse(text: &str) -> Result<Vec<Record<'_>>, ReadError> {
    let mut records: Vec<Record> = Vec::new();
    let mut lines = (1..).zip(text.trim_end().lines().map(str::trim));
    while let Some((line, code)) = lines.next() {
        let invalid = |cause| ReadError::invalid(Place::Line(line), cause);
        let code = code.parse().map_err(|_| invalid(unexpected(code, "a DXF group code")))?;
        let (line, text) =
            lines.next().ok_or_else(|| invalid(format!("the file ends after group code {code}")))?;
        match (code, records.last_mut()) {
            (0, _) if text == "EOF" => return Ok(records),
            (0, _) => records.push(Record { kind: text, line, fields: Vec::new() }),
            (_, Some(record)) => record.fields.push(Field { code, text, line }),
            (_, None) => {}
        }
    }
    match records.last() {
        Some(last)
            if last.kind == "ENDSEC" && records.iter().any(|record| record.starts_section("ENTITIES")) =>
        {
            Ok(records)
        }
        Some(last) if last.kind == "ENDSEC" => {
            Err(ReadError::invalid(last.place(), "the file ends before its entities"))
        }
        Some(last) => Err(last.invalid("the file ends before its section does")),
        None => Err(ReadError::invalid(Place::File, "the file has no DXF sections")),
    }
}

impl Field<'_> {
    pub fn number(&self) -> Result<f64, ReadError> {
        finite(self.text)
            .ok_or_else(|| ReadError::invalid(Place::Line(self.line), unexpected(self.text, "a number")))
    }
}

impl<'a> Record<'a> {
    pub fn all(&self, code: i32) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(move |field| field.code == code)
    }

    pub fn text(&self, code: i32) -> &'a str {
        self.all(code).next().map_or("", |field| field.text)
    }

    pub fn name(&self) -> &'a str {
        self.text(2)
    }

    pub fn starts_section(&self, name: &str) -> bool {
        self.kind == "SECTION" && self.name() == name
    }

    pub fn layer(&self) -> &'a str {
        self.text(8)
    }

    pub fn flags(&self) -> Result<u32, ReadError> {
        Ok(self.number_or(70, 0.0)? as u32)
    }

    pub fn number_or(&self, code: i32, default: f64) -> Result<f64, ReadError> {
        self.all(code).next().map_or(Ok(default), Field::number)
    }

    /// The point whose X has this code. The code of its Y is ten higher.
    pub fn point(&self, code: i32) -> Result<Point, ReadError> {
        Ok(Point::new(self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?))
    }

    /// Every point with the code 10, as a polyline lists them.
    pub fn points(&self) -> Result<Vec<Point>, ReadError> {
        if self.all(10).count() != self.all(20).count() {
            return Err(self.invalid("a point lacks its X or its Y"));
        }
        self.all(10).zip(self.all(20)).map(|(x, y)| Ok(Point::new(x.number()?, y.number()?))).collect()
    }

    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    pub fn invalid(&self, cause: impl Display) -> ReadError {
        ReadError::invalid(self.place(), format_args!("in {}, {cause}", self.kind.escape_debug()))
    }
}
