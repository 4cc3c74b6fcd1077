//! 3MF, the 3D Manufacturing Format: XML models in a ZIP package.

mod read;
mod write;

use scadkit_objects::{Model, Units};

use crate::{Format, Input, Note, Purpose, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

const CORE_NAMESPACE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
const MATERIAL_NAMESPACE: &str = "http://schemas.microsoft.com/3dmanufacturing/material/2015/02";
const PRODUCTION_NAMESPACE: &str = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";

/// The part of a package that says where its model is.
const RELATIONSHIPS_PART: &str = "_rels/.rels";
const MODEL_RELATIONSHIP: &str = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";

/// The units that both 3MF and a model have.
const UNITS: [(&str, Units); 5] = [
    ("millimeter", Units::Millimeters),
    ("centimeter", Units::Centimeters),
    ("meter", Units::Meters),
    ("inch", Units::Inches),
    ("foot", Units::Feet),
];

/// The metadata that is kept as members of the root, so that a model stays with its author and licence.
const CREDITS: [&str; 4] = ["Designer", "Description", "Copyright", "LicenseTerms"];

/// For each number of a `transform` attribute, its place in a matrix that is stored row by row.
/// 3MF multiplies row vectors, so it lists our columns.
const MATRIX_ORDER: [usize; 12] = [0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11];

#[derive(Debug)]
pub(crate) struct ThreeMf;

impl Format for ThreeMf {
    fn name(&self) -> &'static str {
        "3mf"
    }

    fn description(&self) -> &'static str {
        "3MF parts with names and colours, for slicers"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["3mf"]
    }

    fn purpose(&self) -> Purpose {
        Purpose::PrintParts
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
