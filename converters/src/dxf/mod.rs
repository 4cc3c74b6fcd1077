//! DXF: 2D outlines on layers, read as OpenSCAD reads them.

mod dimension;
mod figure;
mod join;
mod overlap;
mod read;
mod record;
mod write;

use scadkit_objects::{Model, Units};

use crate::{Format, Input, Note, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

/// The values of `$INSUNITS`.
const UNIT_CODES: [(i32, Units); 8] = [
    (1, Units::Inches),
    (2, Units::Feet),
    (3, Units::Miles),
    (4, Units::Millimeters),
    (5, Units::Centimeters),
    (6, Units::Meters),
    (7, Units::Kilometers),
    (10, Units::Yards),
];

#[derive(Debug)]
pub(crate) struct Dxf;

impl Format for Dxf {
    fn name(&self) -> &'static str {
        "dxf"
    }

    fn description(&self) -> &'static str {
        "DXF drawing of 2D outlines"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["dxf"]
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
