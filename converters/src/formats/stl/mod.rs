//! STL: bare triangles in single precision, as binary or as text.

mod colors;
mod order;
mod precision;
mod read;
mod text;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

/// The free text at the start of a binary file. The number of triangles follows it.
const HEADER_BYTES: usize = 80;
/// A normal, three corners, and two spare bytes.
const TRIANGLE_BYTES: usize = 50;

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["stl"],
    description: "STL triangles, binary or ASCII",
    purpose: Purpose::PrintSolid,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
