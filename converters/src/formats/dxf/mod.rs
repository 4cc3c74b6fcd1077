//! DXF: 2D outlines on layers, read as OpenSCAD reads them.

mod dimension;
mod figure;
mod join;
mod overlap;
mod read;
mod record;
mod write;

use scadkit_objects::Units;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};

/// The values of `$INSUNITS`.
const UNIT_CODES: [(i32, Units); 9] = [
    (1, Units::Inches),
    (2, Units::Feet),
    (3, Units::Miles),
    (4, Units::Millimeters),
    (5, Units::Centimeters),
    (6, Units::Meters),
    (7, Units::Kilometers),
    (10, Units::Yards),
    (21, Units::UsSurveyFeet),
];

pub(crate) static FORMAT: Builtin = Builtin {
    extensions: &["dxf"],
    description: "DXF drawing of 2D outlines",
    purpose: Purpose::Exchange,
    reader: Reader::Reads(read::read),
    writer: Writer::Tessellated(write::write),
    owns_file: None,
};
