//! The SVG format: 2D shapes, read as OpenSCAD reads them and written at true scale.
//!
//! | file | job |
//! |---|---|
//! | `element` | reads the attributes and styles of an XML element |
//! | `page` | maps the file's coordinates to millimetres |
//! | `references` | finds the target of each `<use>` |
//! | `path` | flattens path commands into points |
//! | `shapes` | gives the rings of each kind of shape |
//! | `read` | walks the document, and fills the rings |
//! | `write` | writes a path for each area |
//!
//! A file may import those above it and the code that formats share, but no other format.

mod element;
mod page;
mod path;
mod read;
mod references;
mod shapes;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["svg"],
    description: "SVG drawing of 2D shapes",
    purpose: Purpose::Exchange,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
