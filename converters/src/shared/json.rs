//! JSON as people save it.

use std::borrow::Cow;

use serde::de::DeserializeOwned;

use crate::shared::text::NO_BREAK_SPACE;
use crate::{Limit, Limits, Place, ReadError, decode_text};

/// Reads JSON in any encoding that [`decode_text`] knows. A no-break space between values is a space.
///
/// # Errors
/// If it is not JSON, is no `T`, or passes the limit on nesting.
pub fn decode_json<T: DeserializeOwned>(bytes: &[u8], limits: &Limits) -> Result<T, ReadError> {
    let text = json_text(bytes);
    check_nesting(&text, limits)?;
    read_whole(&text, |json| T::deserialize(json)).map_err(|error| json_error(&error, (0, 0)))
}

pub(crate) fn json_text(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode_text(bytes);
    if !text.contains(NO_BREAK_SPACE) {
        return text;
    }
    let mut strings = Strings::default();
    text.chars().map(|it| if !strings.take(it) && it == NO_BREAK_SPACE { ' ' } else { it }).collect()
}

/// Runs `read`, which has to limit nesting by itself, and checks that nothing follows.
pub(crate) fn read_whole<'a, T>(
    json: &'a str,
    read: impl FnOnce(&mut serde_json::Deserializer<serde_json::de::StrRead<'a>>) -> serde_json::Result<T>,
) -> serde_json::Result<T> {
    let mut deserializer = serde_json::Deserializer::from_str(json);
    deserializer.disable_recursion_limit();
    let value = read(&mut deserializer)?;
    deserializer.end().map(|()| value)
}

/// `skipped` is the number of lines and columns before the text that was parsed.
pub(crate) fn place_of(error: &serde_json::Error, skipped: (usize, usize)) -> Place {
    Place::LineColumn(error.line() + skipped.0, (error.column() + skipped.1).max(1))
}

pub(crate) fn json_error(error: &serde_json::Error, skipped: (usize, usize)) -> ReadError {
    let (place, message) = (place_of(error, skipped), error.to_string());
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    if error.is_eof() {
        ReadError::invalid(place, "the JSON is cut short")
    } else if error.is_syntax() {
        ReadError::invalid(place, format_args!("not valid JSON: {cause}"))
    } else {
        ReadError::invalid(place, cause)
    }
}

fn check_nesting(text: &str, limits: &Limits) -> Result<(), ReadError> {
    let (mut strings, mut depth, mut line) = (Strings::default(), 0_u64, 1);
    for character in text.chars().filter(|&it| !strings.take(it)) {
        match character {
            '[' | '{' => {
                depth += 1;
                limits.check(Limit::Nesting, depth).map_err(|error| error.at(Place::Line(line)))?;
            }
            ']' | '}' => depth = depth.saturating_sub(1),
            '\n' => line += 1,
            _ => {}
        }
    }
    Ok(())
}

/// Follows where strings begin and end.
#[derive(Clone, Copy, Default, PartialEq)]
enum Strings {
    #[default]
    Outside,
    Inside,
    AfterBackslash,
}

impl Strings {
    /// Takes the next character, and tells whether a string is open after it.
    fn take(&mut self, character: char) -> bool {
        *self = match (*self, character) {
            (Self::Outside, '"') | (Self::AfterBackslash, _) => Self::Inside,
            (Self::Inside, '"') => Self::Outside,
            (Self::Inside, '\\') => Self::AfterBackslash,
            (unchanged, _) => unchanged,
        };
        *self != Self::Outside
    }
}
