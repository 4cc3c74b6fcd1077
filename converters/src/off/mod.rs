//! OFF, Geomview's Object File Format: one list of vertices and one of faces, with colours.
//!
//! Both of its forms are read. Only text is written: the binary one has single precision, and
//! OpenSCAD does not read it.

mod read;
mod source;
mod write;

use scadkit_objects::Model;

use crate::{Format, Input, Note, Purpose, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

#[derive(Debug)]
pub(crate) struct Off;

impl Format for Off {
    fn name(&self) -> &'static str {
        "off"
    }

    fn description(&self) -> &'static str {
        "OFF polygons with colours"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["off"]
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
