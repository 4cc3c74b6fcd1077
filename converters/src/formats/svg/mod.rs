//! SVG: 2D shapes, read as OpenSCAD reads them and written at true scale.

mod element;
mod page;
mod path;
mod read;
mod references;
mod shapes;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

/// The namespace of the attributes that make a group a layer.
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["svg"],
    description: "SVG drawing of 2D shapes",
    purpose: Purpose::Exchange,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
