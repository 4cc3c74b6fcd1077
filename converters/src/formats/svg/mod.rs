//! The SVG format: 2D shapes, read as they look or as OpenSCAD reads them, and written at true scale.
//!
//! | file | job |
//! |---|---|
//! | `element` | reads the attributes and styles of an XML element |
//! | `page` | maps the file's coordinates to millimetres |
//! | `references` | finds the target of each `<use>` |
//! | `path` | flattens path commands into points |
//! | `shapes` | gives the rings of each kind of shape |
//! | `read` | walks the document, and fills the rings |
//! | `faithful/` | reads what a viewer shows, in place of `read` |
//! | `write_shape` | writes contours as path data |
//! | `write` | writes the page, with its layers and paint |
//!
//! A file may import those above it and the code that formats share, but no other format.

mod element;
#[cfg(feature = "faithful-svg")]
mod faithful;
mod page;
mod path;
mod read;
mod references;
mod shapes;
mod write;
mod write_shape;

use crate::shared::builtin::{Builtin, Reader, Writer};
use crate::{Input, Purpose, ReadError, ReadOptions, Reading};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["svg"],
    description: "SVG drawing of 2D shapes",
    purpose: Purpose::Cut,
    reader: Reader::Reads(read),
    writer: Writer::Exact(write::write),
    owns_file: None,
};

fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    if !options.drawing.faithful {
        return read::read(input, options);
    }
    #[cfg(feature = "faithful-svg")]
    return faithful::read(input, options);
    #[cfg(not(feature = "faithful-svg"))]
    read::read(input, options).map(|mut reading| {
        let note =
            "the drawing is read by OpenSCAD's rules, since this build lacks the feature `faithful-svg`";
        reading.notes.push(crate::Note::new(note));
        reading
    })
}
