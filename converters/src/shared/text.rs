//! Text as people save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::code_page;
use crate::Note;

pub(crate) const NO_BREAK_SPACE: char = '\u{a0}';

/// Decodes a text file and ends every line with `\n`, whether it had LF, CRLF or CR.
///
/// A byte-order mark decides the encoding, and is removed. Without one, the text is UTF-16 if it
/// starts like it, else UTF-8 if most of what is not ASCII is valid, else in the legacy code page
/// that it looks like, which [`encoding_note`] names. What is malformed becomes U+FFFD. Plain UTF-8 is
/// not copied.
///
/// ```
/// use scadkit_converters::decode_text;
///
/// assert_eq!(decode_text(b"gr\xf6\xdfe = 1;\r\n"), "größe = 1;\n");
/// assert_eq!(decode_text(b"\x84Ma\xdf\x93"), "„Maß“");
/// assert_eq!(decode_text(b"\xff\xfea\0\r\0b\0"), "a\nb");
/// ```
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let (text, _) = decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

/// Like [`decode_text`], but leaves the line endings as they are.
///
/// ```
/// assert_eq!(scadkit_converters::decode_text_verbatim(b"\xff\xfea\0\r\0b\0"), "a\rb");
/// ```
pub fn decode_text_verbatim(bytes: &[u8]) -> Cow<'_, str> {
    decode(bytes).0
}

/// What to tell the user if [`decode_text`] has to guess the encoding, or meets malformed bytes.
///
/// ```
/// use scadkit_converters::{decode_text, encoding_note};
///
/// let bytes = b"name = \"\xca\xee\xed\xf2\xf3\xf0\";";
/// assert_eq!(decode_text(bytes), "name = \"Контур\";");
/// assert!(encoding_note(bytes).unwrap().to_string().contains("windows-1251"));
/// assert_eq!(encoding_note("Контур".as_bytes()), None);
/// ```
pub fn encoding_note(bytes: &[u8]) -> Option<Note> {
    if str::from_utf8(bytes).is_ok() || declared_in_xml(bytes).is_some() {
        return None;
    }
    let (text, guess) = decode(bytes);
    let problem = match guess {
        Some(guess) => format!(
            "the text is not UTF-8, and is read as {}, which is a guess; if letters come out wrong,",
            guess.name()
        ),
        None => {
            let line = text[..text.find(char::REPLACEMENT_CHARACTER)?].matches('\n').count() + 1;
            format!(
                "the text mixes encodings: line {line} has bytes that are read as \u{fffd}; correct them, and"
            )
        }
    };
    Some(Note::on_flaw(format!("{problem} save the file as UTF-8")))
}

/// Whether a file is text in UTF-8 or a code page, as far as its start shows.
pub(crate) fn is_text(bytes: &[u8]) -> bool {
    let body = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    // MessagePack starts outside ASCII, and the other binary formats soon have small numbers.
    body.first().is_some_and(|&first| first.is_ascii() || first == 0xa0)
        && body.iter().take(1 << 12).all(|&byte| byte >= b'\t')
}

/// Like [`decode_text`], but heeds the encoding that the XML declaration names, unless the text is UTF-8.
pub(crate) fn decode_xml(bytes: &[u8]) -> Cow<'_, str> {
    match declared_in_xml(bytes).filter(|_| str::from_utf8(bytes).is_err()) {
        Some(encoding) => decode_text(encoding.decode(bytes).0.as_bytes()).into_owned().into(),
        None => decode_text(bytes),
    }
}

/// The code page that an XML declaration names.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())
        .filter(|&it| it != UTF_8 && it.is_ascii_compatible())
}

pub(crate) fn finite(word: &str) -> Option<f64> {
    word.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A piece of the input for a message: cut short, safe to print, and with a hint if it has a decimal comma.
pub(crate) fn quoted(found: &str) -> String {
    let has_comma = |(whole, rest): (&str, &str)| {
        finite(whole).is_some()
            && rest.starts_with(|it: char| it.is_ascii_digit())
            && !rest.contains([',', '.'])
    };
    let hint = if found.split_once(',').is_some_and(has_comma) {
        " (a number needs a decimal point, not a comma)"
    } else {
        ""
    };
    format!("{:?}{hint}", found.chars().take(40).collect::<String>())
}

pub(crate) fn unexpected(found: &str, expected: &str) -> String {
    format!("expected {expected}, found {}", quoted(found))
}

/// The text, and its code page if that is a guess.
fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<&'static Encoding>) {
    match bytes {
        [0xff, 0xfe, 0, 0, body @ ..] => return (decode_utf32(body, u32::from_le_bytes).into(), None),
        [0, 0, 0xfe, 0xff, body @ ..] => return (decode_utf32(body, u32::from_be_bytes).into(), None),
        _ => {}
    }
    let (encoding, body) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => (encoding, &bytes[mark..]),
        (None, [1..=0x7f, 0, _, 0, ..] | [1..=0x7f, 0]) => (UTF_16LE, bytes),
        (None, [0, 1..=0x7f, 0, _, ..] | [0, 1..=0x7f]) => (UTF_16BE, bytes),
        (None, _) => match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => return (text, None),
            None if is_mostly_utf8(bytes) => return (replace_malformed(bytes).into(), None),
            None => {
                let guess = code_page::guess(bytes);
                return (guess.decode_without_bom_handling(bytes).0, Some(guess));
            }
        },
    };
    (encoding.decode_without_bom_handling(body).0, None)
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |&bytes: &[u8; 4]| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    fn valid_in(run: &[u8]) -> impl Iterator<Item = char> {
        run.utf8_chunks().flat_map(|chunk| chunk.valid().chars())
    }
    let invalid_in = |run: &[u8]| run.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    // In a word of GBK or EUC-KR, some bytes are valid UTF-8 by chance.
    let words = || bytes.split(u8::is_ascii).filter(|run| valid_in(run).count() > 2 * invalid_in(run));
    let (valid, invalid) = (|| words().flat_map(valid_in), invalid_in(bytes));
    // In Windows-1252, a capital or `ß` before a closing quote is valid UTF-8 too, but of a rare letter.
    valid().count() > invalid
        || valid().count() == invalid && valid().all(|it| !('\u{100}'..'\u{800}').contains(&it))
}

/// A malformed character is as long as its first byte claims, but never takes ASCII with it.
fn replace_malformed(mut bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    while let Some(chunk) = bytes.utf8_chunks().next() {
        text.push_str(chunk.valid());
        bytes = &bytes[chunk.valid().len()..];
        if let Some(first) = bytes.first() {
            text.push(char::REPLACEMENT_CHARACTER);
            let claimed = bytes.iter().take(first.leading_ones() as usize);
            bytes = &bytes[claimed.take_while(|byte| !byte.is_ascii()).count()..];
        }
    }
    text
}
