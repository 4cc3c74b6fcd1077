//! The header of a PLY file.

use crate::ReadError;
use crate::shared::meshes::{Line, Lines, Scalar};

pub(super) const END: &str = "end_header";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    Binary { big_endian: bool },
}

pub(super) struct Header<'a> {
    pub encoding: Encoding,
    pub elements: Vec<ElementDeclaration<'a>>,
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
        let mut header = Self { encoding: Encoding::Text, elements: Vec::new() };
        loop {
            let mut line = lines.expect(format_args!("`{END}`"))?;
            match line.next().unwrap_or_default() {
                END => return Ok(header),
                "comment" | "obj_info" => {}
                "format" => {
                    header.encoding = match line.next().unwrap_or_default() {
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
                other => return Err(line.unexpected(other, "a line of a PLY header")),
            }
        }
    }
}

fn scalar(line: &mut Line<'_>) -> Result<Scalar, ReadError> {
    Ok(match line.next().unwrap_or_default() {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        other => return Err(line.unexpected(other, "a type of number")),
    })
}
