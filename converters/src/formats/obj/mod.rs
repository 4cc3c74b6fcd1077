//! Wavefront OBJ: named polygon meshes, with their materials in an MTL file beside them.

mod mtl;
mod read;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["obj"],
    description: "Wavefront OBJ, with materials in an MTL file",
    purpose: Purpose::Exchange,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
