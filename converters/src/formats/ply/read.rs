//! Reads the vertices and faces of a PLY file, with their colours.

use scadkit_objects::Color;

use super::header::{END, ElementDeclaration, Encoding, Header};
use crate::interface::notes::Losses;
use crate::shared::meshes::{Line, Lines, Look, Patches, Scalar, Vertices, model_of};
use crate::{Input, Place, ReadError, ReadOptions, Reading, decode_text};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let body_start = binary_start(input.bytes);
    let text = decode_text(&input.bytes[..body_start.unwrap_or(input.bytes.len())]);
    let mut lines = Lines::new(text.trim_end_matches(['\0', '\x1a']));
    let header = Header::read(&mut lines)?;
    let mut body = match (header.encoding, body_start) {
        (Encoding::Text, _) => Body::Text { lines, line: None },
        (Encoding::Binary { big_endian }, Some(offset)) => {
            Body::Binary { bytes: input.bytes, offset, big_endian }
        }
        _ => return Err(ReadError::invalid(Place::File, "the binary file has been saved as text")),
    };

    let vertex_count = header.elements.iter().find(|it| it.name == "vertex").map_or(0, |it| it.count);
    let (mut vertices, mut patches, mut losses) =
        (Vertices::default(), Patches::default(), Losses::default());
    for element in &header.elements {
        let mut row = Row::new(element, &mut losses)?;
        for _ in 0..if element.properties.is_empty() { 0 } else { element.count } {
            row.read(&mut body)?;
            body.end_row()?;
            if element.name == "vertex" {
                vertices.push(row.position, row.color());
            } else if element.name == "face" {
                let is_vertex =
                    |corner: f64| corner.fract() == 0.0 && (0.0..vertex_count as f64).contains(&corner);
                if let Some(corner) = row.corners.iter().find(|&&corner| !is_vertex(corner)) {
                    return Err(body.error(format!("there is no vertex {corner}, only {vertex_count}")));
                }
                match Vec::from_iter(row.corners.iter().map(|&corner| corner as u32)) {
                    corners if corners.len() < 3 => losses.add("points and lines"),
                    corners => patches.add(row.color(), &corners),
                }
            }
        }
    }
    body.end()?;
    if patches.is_empty() && vertex_count > 0 {
        return Err(ReadError::Unsupported("the file has points, but no faces".to_owned()));
    }
    let model = model_of(patches.into_meshes(&vertices, &mut losses, Look::colored)?, input, options)?;
    Ok(Reading { model, notes: losses.not_read_from("PLY") })
}

/// Where the header ends, if it declares a binary file.
fn binary_start(bytes: &[u8]) -> Option<usize> {
    let starts_line = |word: &str, at: usize| {
        let indent = || &bytes[bytes[..at].trim_ascii_end().len()..at];
        bytes[at..].starts_with(word.as_bytes()) && indent().iter().any(|byte| b"\r\n".contains(byte))
    };
    let end = (0..bytes.len()).find(|&at| starts_line(END, at))? + END.len();
    (0..end).find(|&at| starts_line("format binary_", at))?;
    // The first line shows how lines end; the byte after a CR may be data.
    Some((end + if bytes.starts_with(b"ply\r\n") { 2 } else { 1 }).min(bytes.len()))
}

enum Body<'a> {
    Text { lines: Lines<'a>, line: Option<Line<'a>> },
    Binary { bytes: &'a [u8], offset: usize, big_endian: bool },
}

impl Body<'_> {
    fn number(&mut self, scalar: Scalar) -> Result<f64, ReadError> {
        match self {
            Self::Text { line: Some(line), .. } if !line.is_empty() => line.parse("a number"),
            Self::Text { lines, line } => line.insert(lines.expect("a number")?).parse("a number"),
            Self::Binary { bytes, offset, big_endian } => match bytes.get(*offset..*offset + scalar.size()) {
                Some(bytes) => {
                    *offset += bytes.len();
                    Ok(scalar.read(bytes, *big_endian))
                }
                None => Err(self.error("the file ends before all that its header declares".to_owned())),
            },
        }
    }

    /// An extra number in a line would shift all that follow it.
    fn end_row(&self) -> Result<(), ReadError> {
        match self {
            Self::Text { line: Some(line), .. } if !line.is_empty() => {
                Err(line.error("the line has more numbers than the header declares"))
            }
            _ => Ok(()),
        }
    }

    fn end(&mut self) -> Result<(), ReadError> {
        let cause = "the file goes on after all that its header declares";
        match self {
            Self::Text { lines, .. } => lines.next().map_or(Ok(()), |line| Err(line.error(cause))),
            // Some writers end with a newline or with padding.
            Self::Binary { bytes, offset, .. }
                if bytes[*offset..].iter().all(|byte| b"\0\r\n ".contains(byte)) =>
            {
                Ok(())
            }
            Self::Binary { .. } => Err(self.error(cause.to_owned())),
        }
    }

    fn error(&self, cause: String) -> ReadError {
        match self {
            Self::Text { line: Some(line), .. } => line.error(cause),
            Self::Text { .. } => ReadError::invalid(Place::File, cause),
            Self::Binary { offset, .. } => ReadError::invalid(Place::Offset(*offset as u64), cause),
        }
    }
}

/// What a property is to us.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Channel(usize),
    Corners,
    Unread,
}

/// The latest element of one kind.
struct Row<'a> {
    element: &'a ElementDeclaration<'a>,
    roles: Vec<Role>,
    position: [f64; 3],
    channels: Option<[f64; 4]>,
    corners: Vec<f64>,
}

impl<'a> Row<'a> {
    fn new(element: &'a ElementDeclaration<'a>, losses: &mut Losses) -> Result<Self, ReadError> {
        let roles = element.properties.iter().map(|property| {
            let name = property.name.trim_start_matches("diffuse_");
            let among = |names: &[&str]| names.iter().position(|known| *known == name);
            let role = match (element.name, property.length) {
                ("face", Some(_)) => among(&["vertex_indices", "vertex_index"]).map(|_| Role::Corners),
                ("vertex" | "face", None) => (among(&["x", "y", "z"]).map(Role::Coordinate))
                    .or(among(&["red", "green", "blue", "alpha"]).map(Role::Channel)),
                _ => None,
            };
            if role.is_none() && element.count > 0 {
                losses.add_found(format!("{} {}", element.name, property.name).escape_debug());
            }
            role.unwrap_or(Role::Unread)
        });
        let roles: Vec<_> = roles.collect();
        let (needed, names): (&[Role], _) = match element.name {
            "vertex" => (&[0, 1, 2].map(Role::Coordinate), "`x`, `y` and `z`"),
            "face" => (&[Role::Corners], "`vertex_indices`"),
            _ => (&[], ""),
        };
        if !needed.iter().all(|role| roles.contains(role)) {
            return Err(ReadError::invalid(
                Place::File,
                format!("the element `{}` needs {names}", element.name),
            ));
        }
        Ok(Self { element, roles, position: [0.0; 3], channels: None, corners: Vec::new() })
    }

    fn read(&mut self, body: &mut Body<'_>) -> Result<(), ReadError> {
        self.corners.clear();
        for (property, &role) in self.element.properties.iter().zip(&self.roles) {
            let length = property.length.map_or(Ok(1.0), |scalar| body.number(scalar))?;
            for _ in 0..length as u64 {
                let number = body.number(property.scalar)?;
                match role {
                    Role::Coordinate(axis) => self.position[axis] = number,
                    Role::Channel(channel) => {
                        let full = match property.scalar {
                            Scalar::F32 | Scalar::F64 => 1.0,
                            Scalar::U16 => u16::MAX.into(),
                            _ => u8::MAX.into(),
                        };
                        self.channels.get_or_insert([1.0; 4])[channel] = number / full;
                    }
                    Role::Corners => self.corners.push(number),
                    Role::Unread => {}
                }
            }
        }
        Ok(())
    }

    fn color(&self) -> Option<Color> {
        self.channels.map(Color::from_fractions)
    }
}
