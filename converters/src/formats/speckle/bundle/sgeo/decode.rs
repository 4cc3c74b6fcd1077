//! From SGEO to the record that the same geometry has in JSON.

use super::{HEADER_SIZE, MAGIC, UNITS, VERSION, flag, primitive};
use crate::formats::speckle::read::Table;
use crate::formats::speckle::record::{Field, Node, Record};

/// How deep curves may lie inside each other.
const NESTING: usize = 32;

type Decoded<T> = Result<T, String>;

/// The geometry in `blob`, or `None` if it is of a kind that a model has no place for.
pub fn decode<'a>(blob: &[u8], table: &mut Table<'a>) -> Decoded<Option<Record<'a>>> {
    decode_nested(blob, table, 0)
}

fn decode_nested<'a>(blob: &[u8], table: &mut Table<'a>, depth: usize) -> Decoded<Option<Record<'a>>> {
    if !blob.starts_with(MAGIC) {
        return Ok(None);
    }
    let (header, body) = blob.split_first_chunk::<HEADER_SIZE>().ok_or("its header is cut short")?;
    let &[_, _, _, _, version, primitive, f0, f1, u0, u1, _, _, checksum @ ..] = header;
    let flags = u16::from_le_bytes([f0, f1]);
    let units = match usize::from(u16::from_le_bytes([u0, u1])) {
        0 => None,
        code => Some(*UNITS.get(code - 1).ok_or_else(|| format!("unknown unit number {code}"))?),
    };
    if version != VERSION {
        Err(format!("it has SGEO version {version}, and only {VERSION} can be read"))
    } else if flags & flag::QUANTIZED != 0 {
        Err("quantized coordinates cannot be read".to_owned())
    } else if crc32fast::hash(body) != u32::from_le_bytes(checksum) {
        Err("its checksum is wrong".to_owned())
    } else if depth > NESTING {
        Err("its curves are nested too deeply".to_owned())
    } else {
        Decoder { body, offset: 0, flags, units, table, depth }.primitive(primitive)
    }
}

struct Decoder<'b, 'a> {
    body: &'b [u8],
    offset: usize,
    flags: u16,
    units: Option<&'static str>,
    table: &'b mut Table<'a>,
    depth: usize,
}

/// The values are read in the order in which they are written here.
macro_rules! fields {
    ($($name:literal: $value:expr),* $(,)?) => { vec![$(($name.into(), $value)),*] };
}

impl<'b, 'a> Decoder<'b, 'a> {
    fn primitive(&mut self, primitive: u8) -> Decoded<Option<Record<'a>>> {
        let closed = Node::Bool(self.has(flag::CLOSED));
        let (name, fields) = match primitive {
            primitive::MESH => ("Mesh", self.mesh()?),
            primitive::LINE => {
                ("Line", fields!["domain": self.interval()?, "start": self.point()?, "end": self.point()?])
            }
            // A spiral starts with the polyline that shows it.
            primitive::POLYLINE | primitive::SPIRAL => ("Polyline", self.polyline()?),
            primitive::POLYCURVE => {
                let [count, _] = self.counts()?;
                ("Polycurve", fields!["segments": self.curves(count)?, "closed": closed])
            }
            primitive::CURVE => ("Curve", self.nurbs()?),
            primitive::ARC => ("Arc", self.arc()?),
            primitive::CIRCLE => (
                "Circle",
                fields!["radius": self.float()?, "domain": self.interval()?, "plane": self.plane()?],
            ),
            primitive::POINTS => self.points()?,
            primitive::ELLIPSE => ("Ellipse", self.ellipse()?),
            primitive::BOX => {
                let mut fields = fields!["basePlane": self.plane()?];
                fields.extend(
                    fields!["xSize": self.interval()?, "ySize": self.interval()?, "zSize": self.interval()?],
                );
                ("Box", fields)
            }
            primitive::REGION => {
                let [hatched, voids] = self.counts()?;
                let mut fields = fields!["boundary": self.curve()?, "innerLoops": self.curves(voids)?];
                fields.extend(fields!["hasHatchPattern": Node::Bool(hatched != 0)]);
                ("Region", fields)
            }
            _ => return Ok(None),
        };
        Ok(Some(self.record(name, fields)))
    }

    fn mesh(&mut self) -> Decoded<Vec<Field<'a>>> {
        let [vertices, codes] = self.counts()?;
        let mut fields = fields!["vertices": self.floats(vertices, 3)?, "faces": self.ints(codes)?];
        for (flag, name, width) in
            [(flag::NORMALS, "vertexNormals", 3), (flag::TEXTURE, "textureCoordinates", 2)]
        {
            if self.has(flag) {
                fields.push((name.into(), self.floats(vertices, width)?));
            }
        }
        if self.has(flag::COLORS) {
            fields.extend(fields!["colors": self.ints(vertices)?]);
        }
        Ok(fields)
    }

    fn polyline(&mut self) -> Decoded<Vec<Field<'a>>> {
        let [count, _] = self.counts()?;
        Ok(fields!["value": self.floats(count, 3)?, "closed": Node::Bool(self.has(flag::CLOSED))])
    }

    fn nurbs(&mut self) -> Decoded<Vec<Field<'a>>> {
        let display = self.polyline()?;
        let ([degree, points], [knots, _]) = (self.counts()?, self.counts()?);
        let is_rational = self.has(flag::RATIONAL);
        Ok(fields![
            "degree": Node::Int(degree as i64),
            "periodic": Node::Bool(self.has(flag::PERIODIC)),
            "rational": Node::Bool(is_rational),
            "closed": Node::Bool(self.has(flag::CLOSED)),
            "domain": self.interval()?,
            "points": self.floats(points, 3)?,
            "weights": if is_rational { self.floats(points, 1)? } else { Node::Floats(vec![1.0; points].into()) },
            "knots": self.floats(knots, 1)?,
            "displayValue": self.nested("Polyline", display),
        ])
    }

    fn arc(&mut self) -> Decoded<Vec<Field<'a>>> {
        Ok(fields![
            "plane": self.plane()?,
            "startPoint": self.point()?,
            "midPoint": self.point()?,
            "endPoint": self.point()?,
            "domain": self.interval()?,
        ])
    }

    fn ellipse(&mut self) -> Decoded<Vec<Field<'a>>> {
        let mut fields = fields![
            "firstRadius": self.float()?,
            "secondRadius": self.float()?,
            "domain": self.interval()?,
            "plane": self.plane()?,
        ];
        if self.has(flag::TRIMMED) {
            fields.extend(fields!["trimDomain": self.interval()?]);
        }
        Ok(fields)
    }

    fn points(&mut self) -> Decoded<(&'static str, Vec<Field<'a>>)> {
        let [count, _] = self.counts()?;
        if count == 1 && !self.has(flag::COLORS | flag::SIZES) {
            return Ok(("Point", self.coordinates()?));
        }
        let mut fields = fields!["points": self.floats(count, 3)?];
        if self.has(flag::COLORS) {
            fields.extend(fields!["colors": self.ints(count)?]);
        }
        if self.has(flag::SIZES) {
            fields.extend(fields!["sizes": self.floats(count, 1)?]);
        }
        Ok(("Pointcloud", fields))
    }

    fn curves(&mut self, count: usize) -> Decoded<Node<'a>> {
        (0..count).map(|_| self.curve()).collect::<Decoded<_>>().map(Node::List)
    }

    fn curve(&mut self) -> Decoded<Node<'a>> {
        self.align();
        let [size, _] = self.counts()?;
        let blob = self.take(size, 1)?;
        let curve = decode_nested(blob, self.table, self.depth + 1)?.ok_or("a part of it is not a curve")?;
        Ok(Node::Link(self.table.nest(None, curve)))
    }

    fn plane(&mut self) -> Decoded<Node<'a>> {
        let mut fields = fields!["origin": self.point()?];
        for axis in ["normal", "xdir", "ydir"] {
            let vector = self.coordinates()?;
            fields.push((axis.into(), self.nested("Vector", vector)));
        }
        Ok(self.nested("Plane", fields))
    }

    fn point(&mut self) -> Decoded<Node<'a>> {
        self.coordinates().map(|fields| self.nested("Point", fields))
    }

    fn coordinates(&mut self) -> Decoded<Vec<Field<'a>>> {
        Ok(fields!["x": self.float()?, "y": self.float()?, "z": self.float()?])
    }

    fn interval(&mut self) -> Decoded<Node<'a>> {
        let fields = fields!["start": self.float()?, "end": self.float()?];
        Ok(Node::Link(
            self.table.nest(None, Record { type_chain: "Objects.Primitive.Interval".into(), fields }),
        ))
    }

    fn nested(&mut self, name: &str, fields: Vec<Field<'a>>) -> Node<'a> {
        Node::Link(self.table.nest(None, self.record(name, fields)))
    }

    fn record(&self, name: &str, mut fields: Vec<Field<'a>>) -> Record<'a> {
        fields.extend(self.units.map(|units| ("units".into(), Node::Text(units.into()))));
        Record { type_chain: format!("Objects.Geometry.{name}").into(), fields }
    }

    fn has(&self, flags: u16) -> bool {
        self.flags & flags != 0
    }

    fn counts(&mut self) -> Decoded<[usize; 2]> {
        let words = self.take(2, 4)?.as_chunks().0;
        Ok([0, 1].map(|word| u32::from_le_bytes(words[word]) as usize))
    }

    fn ints(&mut self, count: usize) -> Decoded<Node<'a>> {
        Ok(Node::Ints(self.take(count, 4)?.as_chunks().0.iter().copied().map(i32::from_le_bytes).collect()))
    }

    fn float(&mut self) -> Decoded<Node<'a>> {
        Ok(Node::Float(f64::from_le_bytes(self.take(1, 8)?.as_chunks().0[0])))
    }

    fn floats(&mut self, count: usize, width: usize) -> Decoded<Node<'a>> {
        self.align();
        let words = self.take(count, 8 * width)?.as_chunks().0;
        Ok(Node::Floats(words.iter().copied().map(f64::from_le_bytes).collect()))
    }

    fn align(&mut self) {
        self.offset = self.offset.next_multiple_of(8);
    }

    fn take(&mut self, count: usize, size: usize) -> Decoded<&'b [u8]> {
        let rest = self.body.get(self.offset..).unwrap_or_default();
        let taken = rest.get(..count.saturating_mul(size)).ok_or("it is cut short")?;
        self.offset += taken.len();
        Ok(taken)
    }
}
