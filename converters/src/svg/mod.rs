//! SVG: 2D shapes, read as OpenSCAD reads them and written at true scale.

mod element;
mod page;
mod path;
mod read;
mod references;
mod shapes;
mod write;

use scadkit_objects::Model;

use crate::{Format, Input, Note, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

/// The namespace of the attributes that make a group a layer.
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

#[derive(Debug)]
pub(crate) struct Svg;

impl Format for Svg {
    fn name(&self) -> &'static str {
        "svg"
    }

    fn description(&self) -> &'static str {
        "SVG drawing of 2D shapes"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["svg"]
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
