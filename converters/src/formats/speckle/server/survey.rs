//! Checks, before anything is uploaded, that a server can store the objects as they are.

use serde::Deserialize;

use super::{ErrorKind, ServerError};
use crate::Note;
use crate::formats::speckle::write::Document;

/// A double holds every integer that has at most this many digits.
const EXACT_DIGITS: usize = 15;

pub struct Survey {
    /// The bytes of each object as JSON, in the order of the document's ids.
    pub sizes: Vec<u64>,
    pub note: Option<Note>,
}

/// Measures the objects. None may have more than `size_limit` bytes.
pub fn survey(document: &Document<'_>, size_limit: u64) -> Result<Survey, ServerError> {
    let (mut survey, mut json) = (Survey { sizes: Vec::new(), note: None }, Vec::new());
    for position in 0..document.ids().len() {
        json.clear();
        document.write_object(position, &mut json).map_err(ServerError::unwritable)?;
        let size = json.len() as u64;
        if size > size_limit {
            return Err(too_large(&json, size, size_limit));
        }
        let hazards = Hazards::of(&json);
        if let Some(text) = hazards.text_with_nul {
            let start: String = String::from_utf8_lossy(text).chars().take(60).collect();
            let problem = format!("{} has a NUL character in the text \"{start}\"", describe(&json));
            return Err(ServerError::new(ErrorKind::Model, problem)
                .with_hint("remove it, since a Speckle server's database cannot store that character"));
        }
        if let (Some((exact, rounded)), None) = (hazards.rounded_integer, &survey.note) {
            survey.note = Some(Note::new(format!(
                "the server rounds integers past 2^53, so that {exact} in {} becomes {rounded}; \
                 give such numbers as text to keep them",
                describe(&json)
            )));
        }
        survey.sizes.push(size);
    }
    Ok(survey)
}

/// The error for the object `json`, which takes `size` bytes where the server allows `limit`.
pub fn too_large(json: &[u8], size: u64, limit: u64) -> ServerError {
    let problem = format!("{} takes {size} bytes, and the server's limit is {limit}", describe(json));
    ServerError::new(ErrorKind::TooLarge, problem)
        .with_hint("send the model in parts, or ask the server's administrator to raise the limit")
}

/// Names an object for a message, as in `the Mesh "lid"`.
fn describe(json: &[u8]) -> String {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Label {
        speckle_type: String,
        name: serde_json::Value,
    }
    let label: Label = serde_json::from_slice(json).unwrap_or_default();
    let kind = label.speckle_type.rsplit(['.', ':']).next().filter(|it| !it.is_empty()).unwrap_or("object");
    let name = label.name.as_str().map(|name| format!(" {name:?}"));
    format!("the {}{}", kind.escape_debug(), name.unwrap_or_default())
}

/// The first of each thing in an object that a server would refuse or change.
#[derive(Default)]
struct Hazards<'a> {
    /// PostgreSQL's `jsonb` cannot hold a NUL. The text is as JSON spells it.
    text_with_nul: Option<&'a [u8]>,
    /// JavaScript reads every number as a double. This is an integer, and what would become of it.
    rounded_integer: Option<(&'a str, String)>,
}

impl<'a> Hazards<'a> {
    /// Scans the strings and numbers of `json`, which has to be valid.
    fn of(json: &'a [u8]) -> Self {
        let (mut hazards, mut next) = (Self::default(), 0);
        while let Some(&first) = json.get(next) {
            let start = next;
            next += 1;
            if first == b'"' {
                let mut has_nul = false;
                while let Some(&byte) = json.get(next).filter(|&&byte| byte != b'"') {
                    has_nul |= json[next..].starts_with(br"\u0000");
                    next += if byte == b'\\' { 2 } else { 1 };
                }
                hazards.text_with_nul =
                    hazards.text_with_nul.or(json.get(start + 1..next).filter(|_| has_nul));
                next += 1;
            } else if first == b'-' || first.is_ascii_digit() {
                next += json[next..]
                    .iter()
                    .take_while(|it| matches!(it, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-'))
                    .count();
                hazards.rounded_integer = hazards.rounded_integer.or_else(|| rounding(&json[start..next]));
            }
        }
        hazards
    }
}

/// The number and what JavaScript makes of it, if it is an integer that changes.
fn rounding(number: &[u8]) -> Option<(&str, String)> {
    if number.len() <= EXACT_DIGITS || !number[1..].iter().all(u8::is_ascii_digit) {
        return None;
    }
    let exact = str::from_utf8(number).ok()?;
    let rounded = exact.parse::<f64>().ok()?.to_string();
    (rounded != exact).then_some((exact, rounded))
}
