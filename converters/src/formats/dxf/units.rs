//! Finds the length of a drawing's unit.

use scadkit_objects::Units;

use super::record::{DxfRecord, GroupPair, UNIT_CODES};
use crate::{Note, ReadError, ReadOptions};

const SURVEY_FOOT: f64 = 1_200_000.0 / 3_937.0;

/// The values of `$INSUNITS` that stand for no unit of the model, each with its length in millimetres.
const RARE_UNITS: [(i32, f64); 11] = [
    (8, 25.4e-6),
    (9, 25.4e-3),
    (11, 1e-7),
    (12, 1e-6),
    (13, 1e-3),
    (14, 1e2),
    (15, 1e4),
    (16, 1e5),
    (22, SURVEY_FOOT / 12.0),
    (23, SURVEY_FOOT * 3.0),
    (24, SURVEY_FOOT * 5_280.0),
];

/// The millimetres in a unit of the file, and a note if the file states a unit that is not known.
pub(super) fn millimetres(
    records: &[DxfRecord],
    options: &ReadOptions,
) -> Result<(f64, Option<Note>), ReadError> {
    let code = if options.drawing.scale.is_none() { unit_code(records)? } else { 0 };
    let (stated, assumed) = (millimetres_in(code), options.units.unwrap_or_default());
    let unit = stated.unwrap_or(assumed.factor_to(Units::Millimeters));
    let unknown_unit = (code != 0 && stated.is_none())
        .then(|| Note::new(format!("the drawing is read in {assumed}, though its `$INSUNITS` is {code}")));
    Ok((unit, unknown_unit))
}

/// The value of `$INSUNITS`, or zero if the file states no unit.
fn unit_code(records: &[DxfRecord]) -> Result<i32, ReadError> {
    let header = records.iter().find(|record| record.starts_section("HEADER"));
    let field = header.and_then(|it| it.fields.iter().skip_while(|field| field.text != "$INSUNITS").nth(1));
    Ok(field.map_or(Ok(0.0), GroupPair::number)? as i32)
}

fn millimetres_in(code: i32) -> Option<f64> {
    let usual = UNIT_CODES.map(|(code, units)| (code, units.factor_to(Units::Millimeters)));
    usual.into_iter().chain(RARE_UNITS).find(|&(known, _)| code == known).map(|(_, millimetres)| millimetres)
}
