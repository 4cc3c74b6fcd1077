//! Speckle's bundle: a folder of Parquet tables.
//!
//! Objects, geometries and nodes (definitions, placements, materials, collections) are numbered rows,
//! and one table of relations joins them. Reading makes the same records as reading JSON does.

mod graph;
mod groupings;
mod properties;
mod read;
mod renaming;
mod sgeo;
mod spec;
mod tables;
#[cfg(test)]
mod tests;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["bundle"],
    description: "a Speckle bundle: a folder of Parquet tables",
    purpose: Purpose::Exchange,
    reader: Reader::Reads(read::read),
    writer: Writer::Exact(write::write),
    owns_file: Some(|name| spec::split_file_name(name).is_some_and(|(base, _)| base == spec::BASE_NAME)),
};
