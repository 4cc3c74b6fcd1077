//! OFF, Geomview's Object File Format: one list of vertices and one of faces, with colours.
//!
//! Both of its forms are read. Only text is written: the binary one has single precision, and
//! OpenSCAD does not read it.

mod read;
mod source;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["off"],
    description: "OFF polygons with colours",
    purpose: Purpose::PrintSolid,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
