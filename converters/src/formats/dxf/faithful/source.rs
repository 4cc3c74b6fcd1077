//! Turns the bytes of a DXF file, text or binary, into the text of its group pairs.

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::Encoding;

use crate::shared::text::encoding_note;
use crate::{Note, Place, ReadError, decode_text};

const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// AutoCAD 2007. From this version on, text is UTF-8 whatever `$DWGCODEPAGE` says.
const FIRST_UNICODE_VERSION: &[u8] = b"AC1021";

/// A file as lines of text.
pub(super) struct Source<'a> {
    pub text: Cow<'a, str>,
    /// The note on an encoding that had to be guessed.
    pub note: Option<Note>,
    /// For a binary file, the byte at which each pair starts.
    offsets: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, ReadError> {
        if !bytes.starts_with(SENTINEL) {
            let (text, note) = decode(bytes);
            return Ok(Self { text, note, offsets: Vec::new() });
        }
        let (lines, offsets) = transcribe(bytes)?;
        let (text, note) = decode(&lines);
        Ok(Self { text: text.into_owned().into(), note, offsets })
    }

    /// Gives an error in a binary file its byte, since the user has never seen the lines.
    pub fn locate(&self, mut error: ReadError) -> ReadError {
        if let ReadError::Invalid { place, .. } | ReadError::Limit { place, .. } = &mut error {
            *place = self.place(place.clone());
        }
        error
    }

    pub fn place(&self, place: Place) -> Place {
        let Place::Line(line) = place else { return place };
        self.offsets.get(line.saturating_sub(1) / 2).map_or(place, |&offset| Place::Offset(offset as u64))
    }
}

fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<Note>) {
    // Many programs write UTF-8 under any header, and text in a code page is hardly ever valid UTF-8.
    let is_legacy = str::from_utf8(bytes).is_err()
        && !bytes.starts_with("\u{feff}".as_bytes())
        && variable(bytes, b"$ACADVER").is_none_or(|version| version < FIRST_UNICODE_VERSION);
    match is_legacy.then(|| code_page(variable(bytes, b"$DWGCODEPAGE")?)).flatten() {
        Some(encoding) => (decode_text(encoding.decode(bytes).0.as_bytes()).into_owned().into(), None),
        None => (decode_text(bytes), encoding_note(bytes)),
    }
}

/// The value of a header variable, found before the text is decoded.
fn variable<'a>(bytes: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    let lines = bytes.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    lines.filter(|line| !line.is_empty()).skip_while(|&line| line != name).nth(2)
}

/// The encoding for a name such as `ANSI_1251`.
fn code_page(name: &[u8]) -> Option<&'static Encoding> {
    let name = str::from_utf8(name).ok()?.to_ascii_lowercase();
    let label = match name.trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => "shift_jis",
        "936" => "gbk",
        "949" | "ksc5601" => "euc-kr",
        "950" => "big5",
        "866" => "ibm866",
        number if number.parse::<u16>().is_ok() => &format!("windows-{number}"),
        label => label,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// Writes each pair of a binary file as two lines, and lists the bytes at which the pairs start.
fn transcribe(bytes: &[u8]) -> Result<(Vec<u8>, Vec<usize>), ReadError> {
    let mut rest = &bytes[SENTINEL.len()..];
    // A file starts with the code 0, which takes one byte up to release 12 and two after it.
    let has_wide_codes = rest.get(1) == Some(&0);
    let (mut lines, mut offsets) = (Vec::new(), Vec::new());
    while !rest.is_empty() && !lines.ends_with(b"\n0\nEOF\n") {
        let offset = bytes.len() - rest.len();
        offsets.push(offset);
        transcribe_pair(&mut rest, has_wide_codes, &mut lines).ok_or_else(|| {
            ReadError::invalid(Place::Offset(offset as u64), "the file ends within a group's value")
        })?;
    }
    Ok((lines, offsets))
}

fn transcribe_pair(rest: &mut &[u8], has_wide_codes: bool, lines: &mut Vec<u8>) -> Option<()> {
    let code = if has_wide_codes {
        u16::from_le_bytes(take(rest)?)
    } else {
        match take(rest)? {
            [u8::MAX] => u16::from_le_bytes(take(rest)?),
            [code] => code.into(),
        }
    };
    let mut pair = format!("{code}\n");
    let mut text: &[u8] = &[];
    // The code decides the type of the value.
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            write!(pair, "{:?}", f64::from_le_bytes(take(rest)?)).ok()?;
        }
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            write!(pair, "{}", i16::from_le_bytes(take(rest)?)).ok()?;
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => write!(pair, "{}", i32::from_le_bytes(take(rest)?)).ok()?,
        160..=169 => write!(pair, "{}", i64::from_le_bytes(take(rest)?)).ok()?,
        290..=299 => write!(pair, "{}", u8::from_le_bytes(take(rest)?)).ok()?,
        // Nothing that is drawn needs a chunk of bytes.
        310..=319 | 1004 => {
            let [length] = take(rest)?;
            *rest = rest.get(length.into()..)?;
        }
        _ => {
            let end = rest.iter().position(|&byte| byte == 0)?;
            (text, *rest) = (&rest[..end], &rest[end + 1..]);
        }
    }
    lines.extend(pair.bytes());
    lines.extend(text.iter().map(|&byte| if byte < b' ' { b' ' } else { byte }));
    lines.push(b'\n');
    Some(())
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    let (taken, after) = rest.split_first_chunk()?;
    *rest = after;
    Some(*taken)
}

/// Replaces the escapes in a name: `\U+00FC` is a UTF-16 unit, and `\M+18A4F` a character of an Asian code
/// page.
pub(super) fn unescape(mut name: &str) -> String {
    let mut units = Vec::new();
    while let Some(first) = name.chars().next() {
        let (text, length) =
            escape(name).unwrap_or_else(|| (first.encode_utf16(&mut [0; 2]).to_vec(), first.len_utf8()));
        units.extend(text);
        name = &name[length..];
    }
    String::from_utf16_lossy(&units)
}

/// The UTF-16 units of the escape at the start of `text`, and its length.
fn escape(text: &str) -> Option<(Vec<u16>, usize)> {
    let hex = |start: usize| u16::from_str_radix(text.get(start..start + 4)?, 16).ok();
    let encoding = match text.as_bytes() {
        [b'\\', b'U' | b'u', b'+', ..] => return Some((vec![hex(3)?], 7)),
        [b'\\', b'M' | b'm', b'+', b'1', ..] => encoding_rs::SHIFT_JIS,
        [b'\\', b'M' | b'm', b'+', b'2', ..] => encoding_rs::BIG5,
        [b'\\', b'M' | b'm', b'+', b'3', ..] => encoding_rs::EUC_KR,
        [b'\\', b'M' | b'm', b'+', b'5', ..] => encoding_rs::GBK,
        _ => return None,
    };
    Some((encoding.decode_without_bom_handling(&hex(4)?.to_be_bytes()).0.encode_utf16().collect(), 8))
}
