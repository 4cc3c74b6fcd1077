//! Reads the boundaries of the entities that are filled: hatches, solids and traces, and wide polylines.

use scadkit_objects::{GeometryError, Transform};

use super::curves::{Stroke, Vertex, conic, connect};
use super::fields::{Fault, Fields, Xyz};
use super::path::{Path, Segment};
use super::spline::spline;
use crate::shared::drawing::planar::clipper::Island;
use crate::shared::drawing::planar::{Ring, signed_area};
use crate::shared::drawing::{Flattener, area};

/// The flag of a hatch's boundary that is a polyline, and not a list of edges.
const POLYLINE: i64 = 2;
/// A gap up to this size, in the units of the file, is closed by moving the end of a line.
const SLACK: f64 = 1e-6;
/// A corner whose tip would lie more than this many half widths away is bevelled.
const MITRE_LIMIT: f64 = 4.0;

/// An area that is filled by the even-odd rule.
pub(super) struct Fill {
    pub boundaries: Vec<Path>,
    /// Boundaries that lie within more than this many others are ignored.
    pub deepest: usize,
}

impl Fill {
    fn new(boundaries: &[Path], frame: &Transform) -> Result<Self, GeometryError> {
        if boundaries.is_empty() {
            return Err(GeometryError::Degenerate("boundary"));
        }
        Self { boundaries: boundaries.to_vec(), deepest: usize::MAX }.transformed(frame)
    }

    pub fn transformed(self, transform: &Transform) -> Result<Self, GeometryError> {
        let boundaries = self.boundaries.iter().map(|path| path.transformed(transform));
        Ok(Self { boundaries: boundaries.collect::<Result<_, _>>()?, ..self })
    }
}

/// A SOLID or a TRACE, which lists its corners in a zigzag.
pub(super) fn solid(fields: Fields) -> Result<Fill, Fault> {
    let last = if fields.get(13)?.is_some() { 13 } else { 12 };
    let corner = |code| Ok(Xyz::new(fields.number(code)?, fields.number(code + 10)?, 0.0));
    let corners = [10, 11, last, 12, 10].map(corner).into_iter().collect::<Result<Vec<_>, Fault>>()?;
    Ok(Fill::new(&[Path::through(&corners)?], &fields.object_frame(fields.number(30)?)?)?)
}

pub(super) fn hatch(fields: Fields) -> Result<Fill, Fault> {
    let mut boundaries = Vec::new();
    for boundary in fields.starting_at(91).before(75).before(98).parts(92) {
        let parts = if boundary.integer(92)? & POLYLINE == 0 {
            edges(boundary)?
        } else {
            let vertices = boundary.parts(10).map(|vertex| Vertex::flat(vertex, [0.0; 2]));
            // Only a boundary without length fails here, and it encloses nothing.
            Vec::from_iter(connect(&vertices.collect::<Result<Vec<_>, _>>()?, true).ok().map(|it| it.0))
        };
        if !parts.is_empty() {
            boundaries.push(Path::around(parts, SLACK)?);
        }
    }
    // The hatch style fills every other island, only the outermost band, or everything.
    let deepest = match fields.integer(75)? {
        1 => 1,
        2 => 0,
        _ => usize::MAX,
    };
    Ok(Fill { deepest, ..Fill::new(&boundaries, &fields.object_frame(fields.number(30)?)?)? })
}

/// The edges of a boundary, each turned so that it runs on from the one before it.
fn edges(boundary: Fields) -> Result<Vec<Path>, Fault> {
    let mut paths = Vec::new();
    for fields in boundary.parts(72) {
        match edge(fields) {
            // An arc without length adds nothing to the boundary.
            Err(Fault::Shape(_)) if matches!(fields.integer(72)?, 2 | 3) => {}
            edge => paths.push(Path::from(edge?)),
        }
    }
    let gap = |point: Xyz, path: &Path| path.ends().map(|end| (end - point).norm());
    if let [first, second, ..] = &mut *paths {
        let [from_start, from_end] = first.ends().map(|end| gap(end, second)).map(|[a, b]| a.min(b));
        if from_start + SLACK < from_end {
            *first = first.reversed()?;
        }
    }
    for index in 1..paths.len() {
        let [to_start, to_end] = gap(paths[index - 1].ends()[1], &paths[index]);
        if to_end + SLACK < to_start {
            paths[index] = paths[index].reversed()?;
        }
    }
    Ok(paths)
}

fn edge(fields: Fields) -> Result<Segment, Fault> {
    let (major, ratio) = match fields.integer(72)? {
        1 => return Ok(Segment::Line(fields.point(10)?, fields.point(11)?)),
        2 => (Xyz::x() * fields.number(40)?, 1.0),
        3 => (fields.point(11)?, fields.number(40)?),
        4 => return spline(fields, [94, 42], false),
        _ => return Err(GeometryError::Degenerate("type of an edge").into()),
    };
    // A clockwise edge counts its angles clockwise too.
    let turn = if fields.get(73)? == Some(0.0) { -1.0 } else { 1.0 };
    // An edge gives true angles, where an ELLIPSE gives parameters.
    let angles = [fields.number(50)?, fields.number(51)?].map(f64::to_radians).map(|angle| {
        let (sin, cos) = angle.sin_cos();
        angle + (sin * cos * (1.0 - ratio)).atan2(ratio * cos * cos + sin * sin)
    });
    Ok(conic(fields.point(10)?, major, Xyz::z().cross(&major) * ratio * turn, angles)?)
}

/// The area that a polyline with a width covers. A unit is `scale` millimetres.
pub(super) fn band(stroke: &Stroke, flattener: &mut Flattener, scale: f64) -> Result<Fill, Fault> {
    // Cut the polyline into straight pieces, each with its ends and their offsets to the left.
    let mut pieces: Vec<[(Xyz, Xyz); 2]> = Vec::new();
    for (segment, &[from, to]) in stroke.path.segments().iter().zip(&stroke.widths) {
        let points = segment.facets(flattener, scale)?;
        let half_width = |index: usize| (from + (to - from) * index as f64 / (points.len() - 1) as f64) / 2.0;
        for index in 1..points.len() {
            pieces.push([index - 1, index].map(|end| {
                let left = match segment {
                    Segment::Conic(arc) => {
                        (Xyz::from(arc.plane().origin().0) - points[end]) * arc.plane().axes()[2].0[2]
                    }
                    _ => Xyz::z().cross(&(points[index] - points[index - 1])),
                };
                (points[end], left.normalize() * half_width(end))
            }));
        }
    }
    let mut rings: Vec<_> =
        pieces.iter().map(|&[(a, u), (b, v)]| ring(&[a, a - u, b - v, b, b + v, a + u], scale)).collect();

    // Fill the wedge on the outer side of each corner.
    let [start, end] = stroke.path.ends();
    let following = pieces.iter().skip(1).chain(pieces.first().filter(|_| (start - end).norm() <= SLACK));
    for (&[_, (corner, u)], &[(_, v), _]) in pieces.iter().zip(following) {
        let outward = -u.cross(&v).z.signum();
        let (u, v) = (u * outward, v * outward);
        let tip = (u + v) / (1.0 + u.normalize().dot(&v.normalize()));
        let tip = if tip.norm() <= MITRE_LIMIT * u.norm() { tip } else { u };
        rings.push(ring(&[corner, corner + u, corner + tip, corner + v], scale));
    }

    let islands = area::difference(&rings, []).map_err(|_| GeometryError::Degenerate("size"))?;
    let boundary = |ring: Ring| {
        let corners = ring.iter().chain(ring.first()).map(|&[x, y]| Xyz::new(x, y, 0.0) / scale);
        Path::through(&corners.collect::<Vec<_>>())
    };
    let boundaries = islands.into_iter().flat_map(Island::into_rings).map(boundary);
    Ok(Fill::new(&boundaries.collect::<Result<Vec<_>, _>>()?, &stroke.frame)?)
}

/// A counter-clockwise ring in millimetres, for which the precision of the polygon operations is made.
fn ring(corners: &[Xyz], scale: f64) -> Ring {
    let mut ring: Ring = corners.iter().map(|corner| [corner.x * scale, corner.y * scale]).collect();
    if signed_area(&ring) < 0.0 {
        ring.reverse();
    }
    ring
}
