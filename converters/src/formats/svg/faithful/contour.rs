//! Splits a path into contours, which are chains of lines, Bézier curves and arcs, and flattens those.

use kurbo::{Affine, BezPath, CubicBez, Line, ParamCurve, PathEl, PathSeg, Point, Rect, Shape};
use usvg::tiny_skia_path::{self, PathSegment};

use super::arc::Arc;
use crate::ReadError;
use crate::shared::drawing::Flattener;

/// The fewest sides of a circle and of a Bézier curve in a script, as OpenSCAD has them.
const CIRCLE_SIDES: f64 = 40.0;
const BEZIER_SIDES: u32 = 20;

/// The number that the file most likely had where usvg has `value`: 0.1, and not 0.10000000149.
pub(super) fn widen(value: f32) -> f64 {
    zmij::Buffer::new().format(value).parse().unwrap_or(value.into())
}

pub(super) fn affine(transform: usvg::Transform) -> Affine {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = transform;
    Affine::new([sx, ky, kx, sy, tx, ty].map(widen))
}

pub(super) fn bezier_path(path: &tiny_skia_path::Path) -> BezPath {
    let point = |point: tiny_skia_path::Point| Point::new(widen(point.x), widen(point.y));
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(point(to)),
        PathSegment::LineTo(to) => PathEl::LineTo(point(to)),
        PathSegment::QuadTo(a, to) => PathEl::QuadTo(point(a), point(to)),
        PathSegment::CubicTo(a, b, to) => PathEl::CurveTo(point(a), point(b), point(to)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.segments().map(element).collect()
}

/// The elements of each subpath that has more than its starting point.
pub(super) fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_))).filter(|it| it.len() > 1)
}

/// How far single precision may have moved a point within `bounds`, with room for a few operations on it.
pub(super) fn noise(bounds: Rect) -> f64 {
    let largest = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(f64::abs).into_iter().fold(0.0, f64::max);
    4.0 * f64::from(f32::EPSILON) * largest
}

#[derive(Clone, Copy)]
pub(super) enum Segment {
    Line(Line),
    Cubic(CubicBez),
    Arc(Arc),
}

impl Segment {
    /// The point at a share of the way, from 0 to 1. Both ends are exact.
    pub fn at(&self, share: f64) -> Point {
        match self {
            Self::Line(line) if share == 1.0 => line.p1,
            Self::Line(line) => line.eval(share),
            Self::Cubic(cubic) => cubic.eval(share),
            Self::Arc(arc) if share == 0.0 => arc.start,
            Self::Arc(arc) if share == 1.0 => arc.end,
            Self::Arc(arc) => arc.at(share * arc.sweep),
        }
    }
}

/// How finely curves are divided.
#[derive(Clone, Copy)]
pub(super) struct Fineness {
    /// How far a side may stray from its curve, as a share of the contour's size.
    pub deviation: f64,
    /// Whether `$fn`, `$fa` and `$fs` apply too.
    pub heeds_facets: bool,
}

pub(super) struct Contour {
    pub segments: Vec<Segment>,
    /// The longer side of the box around it.
    size: f64,
}

impl Contour {
    /// The contour of a subpath, after `transform`. It is `None` if the subpath has no length.
    pub fn new(subpath: &[PathEl], transform: Affine, has_ellipses: bool) -> Option<Self> {
        let bounds = subpath.bounding_box();
        let (noise, start) = (noise(bounds), subpath.first()?.end_point()?);
        // Rounding leaves the end of a loop slightly off its start.
        let snap = |point: Point| if point.distance(start) <= noise { start } else { point };
        let mut segments = Vec::new();
        for piece in kurbo::segments(subpath.iter().copied()) {
            let CubicBez { p0, p1, p2, p3 } = piece.to_cubic();
            let cubic = CubicBez::new(snap(p0), p1, p2, snap(p3));
            let segment = match piece {
                _ if [p1, p2, p3].into_iter().all(|point| snap(point) == cubic.p0) => continue,
                PathSeg::Line(_) => Segment::Line(Line::new(cubic.p0, cubic.p3)),
                PathSeg::Quad(_) => Segment::Cubic(cubic),
                PathSeg::Cubic(_) => {
                    Arc::behind(cubic, noise, has_ellipses).map_or(Segment::Cubic(cubic), Segment::Arc)
                }
            };
            if let (Some(Segment::Arc(last)), Segment::Arc(next)) = (segments.last_mut(), &segment)
                && let Some(joined) = last.joined(next, noise)
            {
                *last = joined;
            } else {
                segments.push(segment);
            }
        }
        for segment in &mut segments {
            *segment = match *segment {
                Segment::Line(line) => Segment::Line(transform * line),
                Segment::Cubic(cubic) => Segment::Cubic(transform * cubic),
                Segment::Arc(arc) => Segment::Arc(arc.transformed(transform)),
            };
        }
        let size = transform.transform_rect_bbox(bounds).size().max_side();
        (!segments.is_empty()).then_some(Self { segments, size })
    }

    /// Its start and its end.
    fn ends(&self) -> [Point; 2] {
        [self.segments[0].at(0.0), self.segments[self.segments.len() - 1].at(1.0)]
    }

    /// Adds a line back to the start, unless it ends there.
    pub fn closed(mut self) -> Self {
        let [start, end] = self.ends();
        self.segments.extend((start != end).then(|| Segment::Line(Line::new(end, start))));
        self
    }

    /// Points along it, with both ends.
    pub fn flatten(&self, fineness: Fineness, flattener: &mut Flattener) -> Result<Vec<Point>, ReadError> {
        /// No machine follows a curve more closely than this many millimetres.
        const FINEST: f64 = 0.0005;
        let tolerance = (self.size * fineness.deviation).max(FINEST);
        // A chord over a step of the parameter strays by at most an eighth of its square times the acceleration.
        let needed = |acceleration: f64| ((acceleration / (8.0 * tolerance)).sqrt().ceil() as u32).max(1);
        let mut points = vec![self.ends()[0]];
        for segment in &self.segments {
            let sides = match segment {
                Segment::Line(_) => flattener.take(1)?,
                Segment::Cubic(CubicBez { p0, p1, p2, p3 }) => {
                    let bends = [(*p2 - *p1) - (*p1 - *p0), (*p3 - *p2) - (*p2 - *p1)];
                    let sides = needed(6.0 * bends[0].length().max(bends[1].length()));
                    if fineness.heeds_facets {
                        flattener.curve(sides.max(BEZIER_SIDES))?
                    } else {
                        flattener.take(sides)?
                    }
                }
                Segment::Arc(arc) => {
                    let radius = arc.at(arc.major_angle()).distance(arc.center);
                    // Without the rounding, noise would give some quarter circles a side more than others.
                    let degrees = (arc.sweep.to_degrees() * 100.0).round() / 100.0;
                    let sides = needed(radius * arc.sweep * arc.sweep);
                    if fineness.heeds_facets {
                        flattener.arc(
                            radius,
                            degrees,
                            sides.max((CIRCLE_SIDES * degrees / 360.0).ceil() as u32),
                        )?
                    } else {
                        // With whole quarters, a circle reaches its full width and height.
                        flattener.take(sides.next_multiple_of(4))?
                    }
                }
            };
            points.extend((1..=sides).map(|side| segment.at(f64::from(side) / f64::from(sides))));
        }
        Ok(points)
    }
}
