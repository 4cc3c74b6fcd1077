//! 3MF, the 3D Manufacturing Format: XML models in a ZIP package.

mod read;
mod write;

use scadkit_objects::Units;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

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

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["3mf"],
    description: "3MF parts with names and colours, for slicers",
    purpose: Purpose::PrintParts,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
