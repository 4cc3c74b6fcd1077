//! STL: bare triangles in single precision, as binary or as text.

mod read;
mod write;

use scadkit_objects::Model;

use crate::{Format, Input, Note, Purpose, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

/// The free text at the start of a binary file. The number of triangles follows it.
const HEADER_BYTES: usize = 80;
/// A normal, three corners, and two spare bytes.
const TRIANGLE_BYTES: usize = 50;

#[derive(Debug)]
pub(crate) struct Stl;

impl Format for Stl {
    fn name(&self) -> &'static str {
        "stl"
    }

    fn description(&self) -> &'static str {
        "STL triangles, binary or ASCII"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["stl"]
    }

    fn purpose(&self) -> Purpose {
        Purpose::PrintSolid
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
        write::write(&*options.tessellated(model)?, sink, options)
    }
}
