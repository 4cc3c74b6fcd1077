//! Speckle's bundle: a folder of Parquet tables.
//!
//! Objects, geometries and nodes (definitions, placements, materials, collections) are numbered rows,
//! and one table of relations joins them. Reading makes the same records as reading JSON does.

mod graph;
mod properties;
mod read;
mod sgeo;
mod spec;
mod tables;
#[cfg(test)]
mod tests;
mod write;

use scadkit_objects::Model;

use crate::{Format, Input, Note, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

#[derive(Debug)]
pub(crate) struct Bundle;

impl Format for Bundle {
    fn name(&self) -> &'static str {
        "bundle"
    }

    fn description(&self) -> &'static str {
        "a Speckle bundle: a folder of Parquet tables"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["bundle"]
    }

    fn is_folder(&self) -> bool {
        true
    }

    fn owns_file(&self, name: &str) -> bool {
        spec::split_file_name(name).is_some_and(|(base, _)| base == spec::BASE_NAME)
    }

    fn read(&self, input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
        read::read(input, options)
    }

    fn write(
        &self,
        model: &Model,
        sink: &mut dyn Sink,
        options: &WriteOptions,
    ) -> Result<Vec<Note>, WriteError> {
        write::write(model, sink, options)
    }
}
