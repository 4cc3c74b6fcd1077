//! PLY, Stanford's polygon format: lists of elements, whose properties a header declares.

mod body;
mod header;
mod read;
mod row;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["ply"],
    description: "PLY polygons with colours",
    purpose: Purpose::PrintSolid,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
