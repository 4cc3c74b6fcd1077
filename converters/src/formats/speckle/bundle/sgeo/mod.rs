//! SGEO, the bytes of one geometry: a header of 16, then little-endian numbers.
//!
//! The header has the magic, the version, the primitive, 16 bits each of flags, units and nothing, and
//! the CRC-32 of the rest. Floats start at multiples of 8.

mod decode;

pub use decode::decode;
use scadkit_objects::{Mesh, Polyline, Units};

const MAGIC: &[u8; 4] = b"SGEO";
const VERSION: u8 = 1;
const HEADER_SIZE: usize = 16;

mod primitive {
    pub const MESH: u8 = 0;
    pub const LINE: u8 = 1;
    pub const POLYLINE: u8 = 2;
    pub const POLYCURVE: u8 = 3;
    pub const CURVE: u8 = 4;
    pub const ARC: u8 = 5;
    pub const CIRCLE: u8 = 6;
    pub const POINTS: u8 = 7;
    pub const ELLIPSE: u8 = 8;
    pub const SPIRAL: u8 = 9;
    pub const BOX: u8 = 10;
    pub const REGION: u8 = 11;
}

mod flag {
    pub const QUANTIZED: u16 = 1;
    pub const CLOSED: u16 = 1 << 1;
    pub const RATIONAL: u16 = 1 << 2;
    pub const PERIODIC: u16 = 1 << 3;
    pub const NORMALS: u16 = 1 << 4;
    pub const TEXTURE: u16 = 1 << 5;
    pub const COLORS: u16 = 1 << 6;
    pub const SIZES: u16 = 1 << 7;
    pub const TRIMMED: u16 = 1 << 8;
}

/// The units, from code 1 on. Code 0 states none.
const UNITS: [&str; 8] = ["mm", "cm", "m", "km", "in", "ft", "yd", "mi"];

/// The units in which a bundle stores lengths that are in `units`, and the factor that converts them.
///
/// SGEO has no code for US survey feet, and Speckle's viewer takes units that it does not know for metres.
pub fn stored_units(units: Option<Units>) -> (Option<Units>, f64) {
    match units {
        Some(units) if !UNITS.contains(&units.symbol()) => (Some(Units::Feet), units.factor_to(Units::Feet)),
        _ => (units, 1.0),
    }
}

pub fn encode_mesh(mesh: &Mesh, units: Option<Units>) -> Vec<u8> {
    let (units, factor) = stored_units(units);
    let codes = || mesh.faces().flat_map(|face| [face.len() as u32].into_iter().chain(face.iter().copied()));
    let mut blob = Blob::new();
    blob.words([mesh.vertices().len() as u32, codes().count() as u32]);
    blob.floats(mesh.vertices().as_flattened(), factor);
    blob.words(codes());
    for (flag, numbers) in [
        (flag::NORMALS, mesh.normals().as_flattened()),
        (flag::TEXTURE, mesh.texture_coordinates().as_flattened()),
    ] {
        if !numbers.is_empty() {
            blob.flags |= flag;
            blob.floats(numbers, 1.0);
        }
    }
    if !mesh.colors().is_empty() {
        blob.flags |= flag::COLORS;
        blob.words(mesh.colors().iter().map(|color| color.to_argb()));
    }
    blob.finish(primitive::MESH, units)
}

pub fn encode_polyline(polyline: &Polyline, units: Option<Units>) -> Vec<u8> {
    let (units, factor) = stored_units(units);
    let mut blob = Blob::new();
    blob.flags = if polyline.is_closed() { flag::CLOSED } else { 0 };
    blob.words([polyline.points().len() as u32, 0]);
    blob.floats(polyline.points().as_flattened(), factor);
    blob.finish(primitive::POLYLINE, units)
}

struct Blob {
    bytes: Vec<u8>,
    flags: u16,
}

impl Blob {
    fn new() -> Self {
        Self { bytes: vec![0; HEADER_SIZE], flags: 0 }
    }

    fn words(&mut self, words: impl IntoIterator<Item = u32>) {
        self.bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
    }

    fn floats(&mut self, numbers: &[f64], factor: f64) {
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
        self.bytes.extend(numbers.iter().flat_map(|number| (number * factor).to_le_bytes()));
    }

    fn finish(mut self, primitive: u8, units: Option<Units>) -> Vec<u8> {
        let position = units.and_then(|units| UNITS.iter().position(|&symbol| symbol == units.symbol()));
        let units = position.map_or(0, |position| position as u16 + 1);
        let (header, body) = self.bytes.split_at_mut(HEADER_SIZE);
        let (flags, checksum) = (self.flags.to_le_bytes(), crc32fast::hash(body).to_le_bytes());
        let parts: [&[u8]; 6] =
            [MAGIC, &[VERSION, primitive], &flags, &units.to_le_bytes(), &[0; 2], &checksum];
        header.copy_from_slice(&parts.concat());
        self.bytes
    }
}
