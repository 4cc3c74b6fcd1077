//! Reads a spline from its control points, or else interpolates its fit points.

use scadkit_objects::GeometryError;
use scadkit_objects::geometry::{Knots, NurbsCurve};

use super::fields::{Fault, Fields, Xyz};
use super::path::Segment;

/// Each sweep at least halves the error of the tangents, so this many reach double precision.
const SWEEPS: u32 = f64::MANTISSA_DIGITS;

/// The spline of a SPLINE entity or of a hatch's edge, which differ in the codes of degree and weights.
pub(super) fn spline(
    fields: Fields,
    [degree_code, weight_code]: [i32; 2],
    is_closed: bool,
) -> Result<Segment, Fault> {
    let controls: Vec<[f64; 3]> = fields.points(10)?.into_iter().map(Into::into).collect();
    if controls.is_empty() {
        let tangents = [fields.point(12)?, fields.point(13)?].map(|tangent| tangent.try_normalize(0.0));
        return Ok(Segment::Spline(interpolate(fields.points(11)?, tangents, is_closed)?));
    }
    let count = controls.len();
    let degree = (fields.get(degree_code)?.unwrap_or(3.0) as usize).min(count - 1);
    let mut knots = fields.numbers(40)?;
    if knots.is_empty() {
        knots = (0..=count + degree).map(|index| index.clamp(degree, count) as f64).collect();
    }
    let knots = Knots::new(degree, count, knots)?;
    Ok(Segment::Spline(NurbsCurve::new(knots, controls, fields.numbers(weight_code)?)?))
}

/// The cubic spline through `points`, with their distances as its parameter. An end without a tangent has
/// no curvature.
fn interpolate(
    mut points: Vec<Xyz>,
    [first, last]: [Option<Xyz>; 2],
    is_closed: bool,
) -> Result<NurbsCurve, GeometryError> {
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    if points.len() < 2 {
        return Err(GeometryError::Degenerate("list of points"));
    }
    let chords: Vec<_> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let lengths: Vec<_> = chords.iter().map(Xyz::norm).collect();
    let slope = |span: usize| 3.0 * chords[span] / lengths[span];

    // Solve for the tangents that make the curvature continuous, by the Gauss-Seidel method.
    let end = chords.len();
    let mut tangents = vec![Xyz::zeros(); end + 1];
    let between = |before: usize, after: usize, tangents: &[Xyz]| {
        ((slope(before) - tangents[before]) * lengths[after]
            + (slope(after) - tangents[after + 1]) * lengths[before])
            / (2.0 * (lengths[before] + lengths[after]))
    };
    for _ in 0..SWEEPS {
        let seam = is_closed.then(|| between(end - 1, 0, &tangents));
        tangents[0] = first.or(seam).unwrap_or((slope(0) - tangents[1]) / 2.0);
        tangents[end] = last.or(seam).unwrap_or((slope(end - 1) - tangents[end - 1]) / 2.0);
        for point in 1..end {
            tangents[point] = between(point - 1, point, &tangents);
        }
    }

    // With double knots, the control points are the inner ones of each span's Bézier curve.
    let (mut controls, mut knots, mut parameter) = (vec![points[0]], vec![0.0; 4], 0.0);
    for (span, length) in lengths.iter().enumerate() {
        controls.push(points[span] + tangents[span] * *length / 3.0);
        controls.push(points[span + 1] - tangents[span + 1] * *length / 3.0);
        parameter += length;
        knots.extend([parameter; 2]);
    }
    controls.push(points[end]);
    knots.extend([parameter; 2]);
    let knots = Knots::new(3, controls.len(), knots)?;
    NurbsCurve::new(knots, controls.into_iter().map(Into::into).collect(), Vec::new())
}
