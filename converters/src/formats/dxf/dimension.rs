//! Computes the name and the measurement of a DIMENSION entity. Scripts read them with `dxf_dim()`.

use kurbo::{Affine, Vec2};

use super::record::DxfRecord;
use crate::ReadError;

/// The bits of a dimension's flags that give its kind.
const KIND: u32 = 0b111;
/// The flag of an ordinate dimension that measures along X.
const ALONG_X: u32 = 64;

/// The text of a dimension. Without one it is `<>`, which is DXF's placeholder for the measurement.
pub(super) fn name<'a>(dimension: &DxfRecord<'a>) -> &'a str {
    Some(dimension.text(1)).filter(|text| !text.is_empty()).unwrap_or("<>")
}

/// The length, or the angle in degrees, that a dimension measures. It is `None` for the kinds that OpenSCAD
/// does not measure.
pub(super) fn measure(dimension: &DxfRecord, to_model: Affine) -> Result<Option<f64>, ReadError> {
    let point = |code| dimension.point(code).map(|point| to_model * point);
    let (measured, across) = (point(14)? - point(13)?, point(10)? - point(15)?);
    let bearing = |line: Vec2| line.x.atan2(line.y).to_degrees();
    let flags = dimension.flags()?;
    Ok(Some(match flags & KIND {
        // Horizontal, vertical or rotated.
        0 => measured.dot(Vec2::from_angle(dimension.number_or(50, 0.0)?.to_radians())).abs(),
        // Aligned.
        1 => measured.length(),
        // The angle between two lines.
        2 => (bearing(across) - bearing(measured)).abs(),
        // A diameter or a radius.
        3 | 4 => across.length(),
        // An ordinate.
        6 if flags & ALONG_X != 0 => point(13)?.x,
        6 => point(13)?.y,
        _ => return Ok(None),
    }))
}
