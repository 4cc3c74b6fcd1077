//! The forms that Speckle data comes in: JSON, a server's lines of JSON, and MessagePack.

use std::io::{Cursor, ErrorKind};

use super::parse::Parser;
use super::table::Table;
use crate::shared::json::{json_error, place_of, read_whole};
use crate::{Limit, Limits, Place, ReadError};

/// Reads a list of objects, one nested tree, or lines of an id, a tab and an object.
pub fn parse_json<'a>(text: &'a str, limits: &Limits) -> Result<Table<'a>, ReadError> {
    let mut parser = Parser::new(Table::default(), limits.nesting);
    let mut lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).peekable();
    let is_line_form = !text.trim_start().starts_with(['[', '{'])
        && lines.peek().is_some_and(|(_, line)| line.contains("\t{"));

    if is_line_form {
        for (before, line) in lines {
            let (id, json) = line.split_once('\t').ok_or_else(|| {
                ReadError::invalid(Place::Line(before + 1), "expected an id, a tab and an object")
            })?;
            read_whole(json, |json| parser.listed(Some(id), json))
                .map_err(|error| explain(&parser, &error, (before, id.len() + 1), limits))?;
        }
    } else {
        read_whole(text, |json| parser.document(json))
            .map_err(|error| explain(&parser, &error, (0, 0), limits))?;
    }
    Ok(parser.table)
}

/// `skipped` is the number of lines and columns before the text that was parsed.
fn explain(
    parser: &Parser<'_>,
    error: &serde_json::Error,
    skipped: (usize, usize),
    limits: &Limits,
) -> ReadError {
    match parser.too_deep {
        true => limits.passed(Limit::Nesting).at(place_of(error, skipped)),
        false => json_error(error, skipped),
    }
}

/// Reads a list of objects or one nested tree.
pub fn parse_message_pack(bytes: &[u8], limits: &Limits) -> Result<Table<'static>, ReadError> {
    use rmp_serde::decode::Error;

    let mut parser = Parser::new(Table::default(), limits.nesting);
    let mut deserializer = rmp_serde::Deserializer::new(Cursor::new(bytes));
    // The parser's own limit comes first, but does not cover the closures that it skips.
    deserializer.set_max_depth(limits.nesting.saturating_add(3).min(usize::from(u16::MAX)));
    let result = parser.document(&mut deserializer);
    let place = Place::Offset(deserializer.position());
    match result {
        Ok(()) if deserializer.position() == bytes.len() as u64 => Ok(parser.table),
        Ok(()) => Err(ReadError::invalid(place, "more bytes follow the end of the MessagePack")),
        Err(error) if parser.too_deep || matches!(error, Error::DepthLimitExceeded) => {
            Err(limits.passed(Limit::Nesting).at(place))
        }
        Err(Error::InvalidMarkerRead(error) | Error::InvalidDataRead(error))
            if error.kind() == ErrorKind::UnexpectedEof =>
        {
            Err(ReadError::invalid(place, "the MessagePack is cut short"))
        }
        Err(error) => Err(ReadError::invalid(place, error)),
    }
}
