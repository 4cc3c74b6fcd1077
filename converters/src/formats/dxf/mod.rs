//! The DXF format: 2D outlines on layers, read as OpenSCAD reads them.
//!
//! | file | job |
//! |---|---|
//! | `record` | parses the text into records |
//! | `dimension` | computes what a dimension measures |
//! | `join` | joins loose lines into loops |
//! | `linework` | flattens entities into lines, and places blocks |
//! | `read` | runs those steps, and fills the loops |
//! | `write_entity` | chooses the entities that draw a contour |
//! | `write` | writes the drawing, with its layers and colours |
//!
//! A file may import those above it and the code that formats share, but no other format.

mod dimension;
mod join;
mod linework;
mod read;
mod record;
mod write;
mod write_entity;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["dxf"],
    description: "DXF drawing of 2D outlines",
    purpose: Purpose::Cut,
    reader: Reader::Reads(read::read),
    writer: Writer::Exact(write::write),
    owns_file: None,
};
