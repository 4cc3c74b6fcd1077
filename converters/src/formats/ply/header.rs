//! The header of a PLY file.

use crate::shared::meshes::{Line, Lines, Scalar};
use crate::{Place, ReadError};

pub(super) const END: &str = "end_header";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    Binary { big_endian: bool },
}

pub(super) struct Header<'a> {
    pub encoding: Encoding,
    pub elements: Vec<ElementDeclaration<'a>>,
    /// The lines that mean nothing in a header.
    pub strays: Vec<Place>,
}

pub(super) struct ElementDeclaration<'a> {
    pub name: &'a str,
    pub count: u64,
    pub properties: Vec<Property<'a>>,
}

pub(super) struct Property<'a> {
    pub name: &'a str,
    /// For a list, the type of its length.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
}

impl<'a> Header<'a> {
    pub fn read(lines: &mut Lines<'a>) -> Result<Self, ReadError> {
        let mut first = lines.expect("`ply`")?;
        if !first.eat("ply") {
            let word = first.next().unwrap_or_default();
            return Err(first.unexpected(word, "`ply`"));
        }
        let mut header = Self { encoding: Encoding::Text, elements: Vec::new(), strays: Vec::new() };
        loop {
            let mut line = lines.expect(format_args!("`{END}`"))?;
            match &*line.next().unwrap_or_default().to_ascii_lowercase() {
                END => return Ok(header),
                "comment" | "obj_info" => {}
                "format" => {
                    header.encoding = match &*line.next().unwrap_or_default().to_ascii_lowercase() {
                        "ascii" => Encoding::Text,
                        "binary_little_endian" => Encoding::Binary { big_endian: false },
                        "binary_big_endian" => Encoding::Binary { big_endian: true },
                        other => return Err(line.unexpected(other, "`ascii` or a binary format")),
                    }
                }
                "element" => {
                    let name = line.next().unwrap_or_default();
                    header.elements.push(ElementDeclaration {
                        name,
                        count: line.parse("a count")?,
                        properties: Vec::new(),
                    });
                }
                "property" => {
                    let element = header.elements.last_mut();
                    let element = element.ok_or_else(|| line.error("a property comes before any element"))?;
                    let length = line.eat("list").then(|| scalar(&mut line)).transpose()?;
                    let scalar = scalar(&mut line)?;
                    element.properties.push(Property {
                        name: line.next().unwrap_or_default(),
                        length,
                        scalar,
                    });
                }
                // The numbers have begun, so the header has no end.
                word if word.parse::<f64>().is_ok() => return Err(line.unexpected(word, "`end_header`")),
                _ => header.strays.push(line.place()),
            }
        }
    }
}

/// Where the header ends, if it declares a binary file.
pub(super) fn binary_start(bytes: &[u8]) -> Option<usize> {
    let (mut offset, mut is_binary, mut ends_with_cr) = (0, false, false);
    for line in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
        offset += line.len();
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let Some(keyword) = words.next() else { continue };
        let is_crlf = line.ends_with(b"\r") && bytes.get(offset) == Some(&b'\n');
        if keyword.eq_ignore_ascii_case(END.as_bytes()) {
            // If the line before ends with a lone CR, an LF after this one is data.
            return is_binary.then_some(offset + usize::from(is_crlf && !ends_with_cr));
        }
        if keyword.eq_ignore_ascii_case(b"format") {
            is_binary = words.next()?.to_ascii_lowercase().starts_with(b"binary_");
        }
        ends_with_cr = line.ends_with(b"\r") && !is_crlf;
    }
    None
}

fn scalar(line: &mut Line<'_>) -> Result<Scalar, ReadError> {
    Ok(match &*line.next().unwrap_or_default().to_ascii_lowercase() {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "int64" => Scalar::I64,
        "uint64" => Scalar::U64,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        other => return Err(line.unexpected(other, "a type of number")),
    })
}
