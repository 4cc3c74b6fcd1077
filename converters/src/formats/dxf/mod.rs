//! The DXF format: drawings on layers, read as a CAD program shows them or as OpenSCAD reads them.
//!
//! | file | job |
//! |---|---|
//! | `record` | parses the text into records |
//! | `units` | finds the length of the drawing's unit |
//! | `dimension` | computes what a dimension measures |
//! | `snap` | merges points that nearly coincide |
//! | `join` | joins loose lines into loops |
//! | `linework` | flattens entities into lines, and places blocks |
//! | `read` | runs those steps, and fills the loops as OpenSCAD does |
//! | `faithful/` | reads what a CAD program shows |
//! | `write_entity` | chooses the entities that draw a contour |
//! | `write` | writes the drawing, with its layers and colours |
//!
//! A file may import those above it and the code that formats share, but no other format.

mod dimension;
mod faithful;
mod join;
mod linework;
mod read;
mod record;
mod snap;
mod units;
mod write;
mod write_entity;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["dxf"],
    description: "DXF drawing of 2D outlines",
    purpose: Purpose::Cut,
    reader: Reader::Decodes(|input, options| {
        if options.drawing.faithful { faithful::read(input, options) } else { read::read(input, options) }
    }),
    writer: Writer::Exact(write::write),
    owns_file: None,
};
