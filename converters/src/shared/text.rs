//! Text as people save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) const NO_BREAK_SPACE: char = '\u{a0}';

/// Decodes a text file and ends every line with `\n`, whether it had LF, CRLF or CR.
///
/// A byte-order mark decides the encoding, and is removed. Without one, the text is UTF-16 if it
/// starts like it, else UTF-8 if most of what is not ASCII is valid, else Windows-1252. What is
/// malformed becomes U+FFFD. Plain UTF-8 is not copied.
///
/// ```
/// use scadkit_converters::decode_text;
///
/// assert_eq!(decode_text(b"gr\xf6\xdfe = 1;\r\n"), "größe = 1;\n");
/// assert_eq!(decode_text(b"\x84Ma\xdf\x93"), "„Maß“");
/// assert_eq!(decode_text(b"\xff\xfea\0\r\0b\0"), "a\nb");
/// ```
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

/// Like [`decode_text`], but heeds the encoding that the XML declaration names, unless the text is UTF-8.
pub(crate) fn decode_xml(bytes: &[u8]) -> Cow<'_, str> {
    let declared = || {
        let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
        let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
        Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())
    };
    match declared().filter(|&it| it != UTF_8 && it.is_ascii_compatible() && str::from_utf8(bytes).is_err()) {
        Some(encoding) => decode_text(encoding.decode(bytes).0.as_bytes()).into_owned().into(),
        None => decode_text(bytes),
    }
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

fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xff, 0xfe, 0, 0, body @ ..] => return decode_utf32(body, u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, body @ ..] => return decode_utf32(body, u32::from_be_bytes).into(),
        _ => {}
    }
    let (encoding, body) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => (encoding, &bytes[mark..]),
        (None, [1..=0x7f, 0, _, 0, ..] | [1..=0x7f, 0]) => (UTF_16LE, bytes),
        (None, [0, 1..=0x7f, 0, _, ..] | [0, 1..=0x7f]) => (UTF_16BE, bytes),
        (None, _) => match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => return text,
            None if is_mostly_utf8(bytes) => return replace_malformed(bytes).into(),
            None => (WINDOWS_1252, bytes),
        },
    };
    encoding.decode_without_bom_handling(body).0
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |&bytes: &[u8; 4]| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid = || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii());
    let invalid = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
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
