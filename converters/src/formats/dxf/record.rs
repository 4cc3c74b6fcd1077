//! Parses the syntax of DXF. A file is a list of pairs of lines, each a group code and its value, and the
//! code 0 starts a new record. The pairs `0 CIRCLE`, `8 holes` and `40 2.5` are a circle of radius 2.5 on the
//! layer `holes`.

use std::fmt::Display;

use kurbo::Point;
use scadkit_objects::Units;

use crate::shared::text::{finite, unexpected};
use crate::{Place, ReadError};

/// The values of the header variable `$INSUNITS` that stand for units of the model.
pub(super) const UNIT_CODES: [(i32, Units); 9] = [
    (1, Units::Inches),
    (2, Units::Feet),
    (3, Units::Miles),
    (4, Units::Millimeters),
    (5, Units::Centimeters),
    (6, Units::Meters),
    (7, Units::Kilometers),
    (10, Units::Yards),
    (21, Units::UsSurveyFeet),
];

/// An entity, a table entry, or the mark at either end of a section or block.
pub(super) struct DxfRecord<'a> {
    pub kind: &'a str,
    line: usize,
    pub fields: Vec<GroupPair<'a>>,
}

/// A group code with its value.
pub(super) struct GroupPair<'a> {
    pub code: i32,
    pub text: &'a str,
    line: usize,
}

pub(super) fn parse(text: &str) -> Result<Vec<DxfRecord<'_>>, ReadError> {
    let mut records: Vec<DxfRecord> = Vec::new();
    let mut lines = (1..).zip(text.trim_end().lines().map(str::trim));
    while let Some((line, code)) = lines.next() {
        let invalid = |cause| ReadError::invalid(Place::Line(line), cause);
        let code = code.parse().map_err(|_| invalid(unexpected(code, "a DXF group code")))?;
        let (line, text) =
            lines.next().ok_or_else(|| invalid(format!("the file ends after group code {code}")))?;
        match (code, records.last_mut()) {
            (0, _) if text == "EOF" => return Ok(records),
            (0, _) => records.push(DxfRecord { kind: text, line, fields: Vec::new() }),
            (_, Some(record)) => record.fields.push(GroupPair { code, text, line }),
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

/// The records of the section with this name, without its first and last.
pub(super) fn section<'r, 'a>(records: &'r [DxfRecord<'a>], name: &str) -> &'r [DxfRecord<'a>] {
    let mut sections = records.split(|record| record.kind == "ENDSEC").filter_map(<[_]>::split_first);
    sections.find(|(head, _)| head.starts_section(name)).map_or(&[], |(_, body)| body)
}

impl GroupPair<'_> {
    pub fn number(&self) -> Result<f64, ReadError> {
        finite(self.text)
            .ok_or_else(|| ReadError::invalid(Place::Line(self.line), unexpected(self.text, "a number")))
    }
}

impl<'a> DxfRecord<'a> {
    pub fn all(&self, code: i32) -> impl Iterator<Item = &GroupPair<'a>> {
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
        self.all(code).next().map_or(Ok(default), GroupPair::number)
    }

    /// The point whose X has the group code `code`. The code of its Y is ten higher.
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
