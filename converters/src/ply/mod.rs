//! PLY, Stanford's polygon format: lists of elements, whose properties a header declares.

mod header;
mod read;
mod write;

use scadkit_objects::Model;

use crate::{Format, Input, Note, Purpose, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

#[derive(Debug)]
pub(crate) struct Ply;

impl Format for Ply {
    fn name(&self) -> &'static str {
        "ply"
    }

    fn description(&self) -> &'static str {
        "PLY polygons with colours"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["ply"]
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
