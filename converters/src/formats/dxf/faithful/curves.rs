//! Reads the entities that are curves: lines, conics, splines, and polylines with their bulges and widths.

use std::f64::consts::TAU;

use scadkit_objects::geometry::{Ellipse, Interval, Plane, Point, Vector};
use scadkit_objects::{GeometryError, Transform};

use super::super::record::DxfRecord;
use super::fields::{Fault, Fields, Xyz};
use super::path::{Path, Segment};
use super::spline::spline;
use crate::ReadError;

const CLOSED: i64 = 1;
/// The flag of a POLYLINE whose vertices lie anywhere in space.
const SPATIAL: i64 = 8;
/// The flag of a VERTEX that steers a smoothed polyline or mesh, and does not lie on it.
pub(super) const CONTROL_POINT: i64 = 16;
/// An arc with a smaller bulge has its centre too far away to be computed well, and is straight to the eye.
const LEAST_BULGE: f64 = 1e-6;

/// A curve in the coordinates of its entity.
pub(super) struct Stroke {
    pub path: Path,
    /// For a polyline, the width at the start and at the end of each segment.
    pub widths: Vec<[f64; 2]>,
    /// The transform to the coordinates of the drawing or block.
    pub frame: Transform,
}

impl Stroke {
    pub fn width(&self) -> f64 {
        self.widths.iter().flatten().fold(0.0, |widest, &width| width.max(widest))
    }
}

/// The curve of an entity, or `None` if it is of another kind.
pub(super) fn stroke(entity: &DxfRecord, vertices: &[DxfRecord]) -> Result<Option<Stroke>, Fault> {
    let (fields, world) = (Fields::of(entity), Transform::identity());
    let (segment, frame) = match entity.kind {
        "LINE" | "3DLINE" => (Segment::Line(fields.point(10)?, fields.point(11)?), world),
        "CIRCLE" | "ARC" => {
            let radius = fields.number(40)?.abs();
            let angles = [fields.number(50)?, fields.get(51)?.unwrap_or(360.0)].map(f64::to_radians);
            let arc = conic(fields.point(10)?, Xyz::x() * radius, Xyz::y() * radius, angles)?;
            (arc, fields.object_frame(0.0)?)
        }
        "ELLIPSE" => {
            let (major, normal) = (fields.point(11)?, fields.object_frame(0.0)?.apply([0.0, 0.0, 1.0]));
            let minor = Xyz::from(normal).cross(&major) * fields.get(40)?.unwrap_or(1.0);
            let angles = [fields.number(41)?, fields.get(42)?.unwrap_or(TAU)];
            (conic(fields.point(10)?, major, minor, angles)?, world)
        }
        "SPLINE" => (spline(fields, [71, 41], fields.integer(70)? & CLOSED != 0)?, world),
        "LWPOLYLINE" | "POLYLINE" => return polyline(entity, vertices).map(Some),
        _ => return Ok(None),
    };
    Ok(Some(Stroke { path: segment.into(), widths: Vec::new(), frame }))
}

/// The part of an ellipse that runs from the first angle to the second, from `major` toward `minor`.
pub(super) fn conic(
    center: Xyz,
    major: Xyz,
    minor: Xyz,
    [start, end]: [f64; 2],
) -> Result<Segment, GeometryError> {
    if major.norm() == 0.0 || minor.norm() == 0.0 {
        return Err(GeometryError::Degenerate("radius"));
    }
    // Files round a full turn to as few as five decimals.
    let is_whole = ((end - start).abs() - TAU).abs() < 1e-5;
    let sweep = if is_whole { TAU } else { (end - start).rem_euclid(TAU) };
    let plane = Plane::new(Point(center.into()), Vector(major.into()), Vector(minor.into()))?;
    let (ellipse, start) = (Ellipse::new(plane, [major.norm(), minor.norm()])?, start.rem_euclid(TAU));
    ellipse.trimmed(Interval::new(start, start + sweep)).map(Segment::Conic)
}

/// A corner of a polyline, and the shape of the segment that starts there.
pub(super) struct Vertex {
    point: Xyz,
    /// The tangent of a quarter of the segment's angle. It is negative if the segment runs clockwise.
    bulge: f64,
    widths: [f64; 2],
}

impl Vertex {
    /// A vertex in the plane z = 0, which has `widths` unless it states its own.
    pub fn flat(fields: Fields, widths: [f64; 2]) -> Result<Self, ReadError> {
        Ok(Self {
            point: Xyz::new(fields.number(10)?, fields.number(20)?, 0.0),
            bulge: fields.number(42)?,
            widths: [fields.get(40)?.unwrap_or(widths[0]), fields.get(41)?.unwrap_or(widths[1])],
        })
    }

    fn segment_to(&self, end: Xyz) -> Result<Segment, GeometryError> {
        let Self { point: start, bulge, .. } = *self;
        if bulge.abs() < LEAST_BULGE {
            return Ok(Segment::Line(start, end));
        }
        let center = (start + end) / 2.0 + Xyz::z().cross(&(end - start)) * (1.0 / bulge - bulge) / 4.0;
        let arm = start - center;
        conic(center, arm, Xyz::z().cross(&arm) * bulge.signum(), [0.0, 4.0 * bulge.abs().atan()])
    }
}

fn polyline(entity: &DxfRecord, vertices: &[DxfRecord]) -> Result<Stroke, Fault> {
    let fields = Fields::of(entity);
    let (flags, mut corners) = (fields.integer(70)?, Vec::new());
    let frame = if entity.kind == "LWPOLYLINE" {
        // This refuses a point that lacks a coordinate.
        entity.points()?;
        let width = fields.number(43)?;
        for part in fields.parts(10) {
            let vertex = Vertex::flat(part, [0.0; 2])?;
            corners.push(if vertex.widths == [0.0; 2] {
                Vertex { widths: [width; 2], ..vertex }
            } else {
                vertex
            });
        }
        fields.object_frame(fields.number(38)?)?
    } else {
        let widths = [fields.number(40)?, fields.number(41)?];
        for vertex in vertices.iter().map(Fields::of) {
            if vertex.integer(70)? & CONTROL_POINT == 0 {
                corners.push(match flags & SPATIAL {
                    0 => Vertex::flat(vertex, widths)?,
                    _ => Vertex { point: vertex.point(10)?, bulge: 0.0, widths: [0.0; 2] },
                });
            }
        }
        // Some programs give the elevation only in the vertices.
        let first_height = vertices.first().map_or(Ok(0.0), |vertex| vertex.number_or(30, 0.0))?;
        let elevation = fields.get(30)?.filter(|&height| height != 0.0).unwrap_or(first_height);
        if flags & SPATIAL == 0 { fields.object_frame(elevation)? } else { Transform::identity() }
    };
    let (path, widths) = connect(&corners, flags & CLOSED != 0)?;
    Ok(Stroke { path, widths, frame })
}

/// The path through `vertices`, and the widths of its segments.
pub(super) fn connect(vertices: &[Vertex], is_closed: bool) -> Result<(Path, Vec<[f64; 2]>), GeometryError> {
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| is_closed));
    let sides = vertices.iter().zip(ends).filter(|(start, end)| start.point != end.point);
    let sides = sides.map(|(start, end)| Ok((start.segment_to(end.point)?, start.widths.map(f64::abs))));
    let (segments, widths) = sides.collect::<Result<_, GeometryError>>()?;
    Ok((Path::new(segments)?, widths))
}
