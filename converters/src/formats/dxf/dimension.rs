//! Computes the name and the measurement of a DIMENSION entity. Scripts read them with `dxf_dim()`.

use kurbo::{Affine, Point, Vec2};

use super::record::DxfRecord;
use crate::ReadError;

/// The bits of a dimension's flags that give its kind.
const KIND: u32 = 0b111;
const ROTATED: u32 = 0;
const ALIGNED: u32 = 1;
const ANGULAR: u32 = 2;
const DIAMETER: u32 = 3;
const RADIUS: u32 = 4;
const ORDINATE: u32 = 6;
/// The flag of an ordinate dimension that measures along X.
const ALONG_X: u32 = 64;

/// The text of a dimension. Without one it is `<>`, which is DXF's placeholder for the measurement.
pub(super) fn name<'a>(dimension: &DxfRecord<'a>) -> &'a str {
    Some(dimension.text(1)).filter(|text| !text.is_empty()).unwrap_or("<>")
}

/// The definition points of a dimension, in the roles that the DXF reference gives to their group codes.
struct DefinitionPoints {
    /// Code 13: where the first extension line starts, or the feature that an ordinate locates.
    feature: Point,
    /// From code 13 to 14: between the two features, or along the first leg of an angle.
    span: Vec2,
    /// From code 15 to 10: from a circle to its centre or its far side, or along the second leg of an angle.
    ray: Vec2,
}

impl DefinitionPoints {
    fn of(dimension: &DxfRecord, to_model: Affine) -> Result<Self, ReadError> {
        let point = |code| dimension.point(code).map(|point| to_model * point);
        let (span, ray) = (point(14)? - point(13)?, point(10)? - point(15)?);
        Ok(Self { feature: point(13)?, span, ray })
    }
}

/// The length, or the angle in degrees, that a dimension measures. It is `None` for the kinds for which
/// `dxf_dim()` gives no value, such as an angle by three points.
pub(super) fn measure(dimension: &DxfRecord, to_model: Affine) -> Result<Option<f64>, ReadError> {
    let DefinitionPoints { feature, span, ray } = DefinitionPoints::of(dimension, to_model)?;
    let flags = dimension.flags()?;
    Ok(match flags & KIND {
        ALIGNED => Some(span.length()),
        ROTATED => Some(extent_along(span, dimension.number_or(50, 0.0)?)),
        RADIUS | DIAMETER => Some(ray.length()),
        ORDINATE => Some(if flags & ALONG_X == 0 { feature.y } else { feature.x }),
        ANGULAR => Some(angle_between(span, ray)),
        _ => None,
    })
}

/// The length of the projection of `span` onto a line at an angle in degrees.
fn extent_along(span: Vec2, degrees: f64) -> f64 {
    span.dot(Vec2::from_angle(degrees.to_radians())).abs()
}

/// The angle in degrees from one leg to the other, on the side that does not hold the direction -Y. It may
/// therefore exceed 180.
fn angle_between(first: Vec2, second: Vec2) -> f64 {
    let bearing = |leg: Vec2| leg.x.atan2(leg.y).to_degrees();
    (bearing(second) - bearing(first)).abs()
}
