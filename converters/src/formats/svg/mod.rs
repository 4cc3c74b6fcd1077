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
//! | `write_shape` | writes contours as path data |
//! | `write` | writes the page, with its layers and paint |
//!
//! A file may import those above it and the code that formats share, but no other format.

mod element;
mod page;
mod path;
mod read;
mod references;
mod shapes;
mod write;
mod write_shape;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["svg"],
    description: "SVG drawing of 2D shapes",
    purpose: Purpose::Cut,
    reader: Reader::Reads(read::read),
    writer: Writer::Exact(write::write),
    owns_file: None,
};
