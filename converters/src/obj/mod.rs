//! Wavefront OBJ: named polygon meshes, with their materials in an MTL file beside them.

mod mtl;
mod read;
mod write;

use scadkit_objects::Model;

use crate::{Format, Input, Note, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

#[derive(Debug)]
pub(crate) struct Obj;

impl Format for Obj {
    fn name(&self) -> &'static str {
        "obj"
    }

    fn description(&self) -> &'static str {
        "Wavefront OBJ, with materials in an MTL file"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["obj"]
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
