//! Cuts a stroke into its dashes, and finds the area that it covers.

use kurbo::{Affine, BezPath, Cap, Join, PathEl, Point, Shape, StrokeOpts, Vec2};
use usvg::{LineCap, LineJoin};

use super::contour::{Contour, Fineness, subpaths, widen};
use crate::ReadError;
use crate::shared::drawing::Flattener;
use crate::shared::drawing::area::coordinates;
use crate::shared::drawing::planar::Ring;

/// A butt cap stands square to the last side, so a stroke needs more sides than a fill: about 110 to a circle.
const FINENESS: Fineness = Fineness { deviation: 2e-4, heeds_facets: true };

/// The length, as a share of the stroke's width, that stands for none. A dot needs a direction for its caps.
const DOT: f64 = 1e-5;

/// The path of the dashes, which is `path` itself if the stroke has none.
pub(super) fn dashes(
    path: BezPath,
    stroke: &usvg::Stroke,
    flattener: &mut Flattener,
) -> Result<BezPath, ReadError> {
    let Some(pattern) = stroke.dasharray() else { return Ok(path) };
    let shortest = DOT * widen(stroke.width().get());
    let pattern: Vec<_> = pattern.iter().map(|&length| widen(length).max(shortest)).collect();
    let period: f64 = pattern.iter().sum();
    let length = path.perimeter(path.control_box().size().max_side() * 1e-6);
    flattener.take((length / period * pattern.len() as f64) as u32)?;
    Ok(kurbo::dash(path.iter(), widen(stroke.dashoffset()).rem_euclid(period), &pattern).collect())
}

/// Rings that wind around all that the pen covers along `path`, after `transform`.
///
/// The path is flattened first. The offset of a true curve would turn inside out where it bends more tightly than
/// the pen is wide.
pub(super) fn outline(
    path: &BezPath,
    stroke: &usvg::Stroke,
    transform: Affine,
    flattener: &mut Flattener,
) -> Result<Vec<Ring>, ReadError> {
    // The pen is round before the transform, but fineness is judged after it.
    let scale = transform.determinant().abs().sqrt();
    let pen = pen(stroke, scale);
    let mut lines = BezPath::new();
    for subpath in subpaths(path) {
        if let Some(contour) = Contour::new(subpath, Affine::scale(scale), false) {
            let points = contour.flatten(FINENESS, flattener)?;
            lines.move_to(points[0]);
            points[1..].iter().for_each(|&point| lines.line_to(point));
            lines.extend(subpath.last().copied().filter(|&it| it == PathEl::ClosePath));
        } else if let Some(dot) = subpath[0].end_point().filter(|_| pen.start_cap != Cap::Butt) {
            let dot = Affine::scale(scale) * dot;
            lines.move_to(dot);
            lines.line_to(dot + Vec2::new(DOT * pen.width, 0.0));
        }
    }
    let sides = flattener.arc(pen.width / 2.0, 360.0, 64)?;
    let tolerance = pen.width / 2.0 * (std::f64::consts::PI / f64::from(sides)).powi(2) / 2.0;
    let (outlines, to_model) =
        (kurbo::stroke(lines, &pen, &StrokeOpts::default(), tolerance), transform.pre_scale(1.0 / scale));
    let mut rings = Vec::new();
    for subpath in subpaths(&outlines) {
        let mut points: Vec<Point> = Vec::new();
        kurbo::flatten(subpath.iter().copied(), tolerance, |it| {
            points.extend(it.end_point().map(|it| to_model * it))
        });
        flattener.take(points.len() as u32)?;
        rings.push(coordinates(points));
    }
    Ok(rings)
}

/// Whether a subpath has no length, so that only its caps are seen.
pub(super) fn has_dots(path: &BezPath) -> bool {
    subpaths(path).any(|subpath| Contour::new(subpath, Affine::IDENTITY, false).is_none())
}

fn pen(stroke: &usvg::Stroke, scale: f64) -> kurbo::Stroke {
    kurbo::Stroke::new(widen(stroke.width().get()) * scale)
        .with_miter_limit(widen(stroke.miterlimit().get()))
        .with_caps(match stroke.linecap() {
            LineCap::Butt => Cap::Butt,
            LineCap::Round => Cap::Round,
            LineCap::Square => Cap::Square,
        })
        .with_join(match stroke.linejoin() {
            LineJoin::Miter | LineJoin::MiterClip => Join::Miter,
            LineJoin::Round => Join::Round,
            LineJoin::Bevel => Join::Bevel,
        })
}
