//! Turns one fill or one stroke into regions or curves.
//!
//! A fill is flattened and resolved by its rule into outlines and holes. Each ring that comes out of that as it
//! went in gets its exact curve back, so only the rings that cross others or are clipped end up as polylines.

use std::fmt::Display;
use std::sync::Arc;

use kurbo::{Affine, BezPath, Point, Rect};
use rustc_hash::FxHashMap;
use scadkit_objects::geometry::{AnyCurve, Geometry};
use scadkit_objects::{Color, Object, RenderMaterial, Units};
use usvg::{LineCap, LineJoin};

use super::clip::Clip;
use super::contour::{Contour, Fineness, subpaths, widen};
use super::curves;
use crate::shared::drawing::area::{self, CLIPPER};
use crate::shared::drawing::planar::clipper::FillRule;
use crate::shared::drawing::planar::{Ring, signed_area};
use crate::shared::drawing::{FILLED, Flattener, STROKE_WIDTH};
use crate::{Place, ReadError};

/// Areas are measured on display meshes, so a circle has up to 500 sides, and its area is right to four digits.
const FOR_DISPLAY: Fineness = Fineness { deviation: 1e-5, heeds_facets: false };
const FOR_SCRIPTS: Fineness = Fineness { deviation: f64::INFINITY, heeds_facets: true };

/// An object of the model, and the box around it.
pub(super) struct Figure {
    pub object: Arc<Object>,
    pub bounds: Rect,
}

/// An area before its fill rule is applied.
pub(super) struct Area {
    pub rings: Vec<Ring>,
    pub rule: FillRule,
    /// The exact form of each ring, or nothing if the rings are all there is.
    pub contours: Vec<Contour>,
}

pub(super) struct Drafter {
    pub flattener: Flattener,
    pub has_ellipses: bool,
    /// Whether a script takes the result, and so needs polygons.
    pub is_for_script: bool,
}

impl Drafter {
    /// The area that `path` encloses after `transform`.
    pub fn area(
        &mut self,
        path: &BezPath,
        rule: usvg::FillRule,
        transform: Affine,
    ) -> Result<Area, ReadError> {
        let mut contours: Vec<_> = self.contours(path, transform).into_iter().map(Contour::closed).collect();
        let fineness = if self.is_for_script { FOR_SCRIPTS } else { FOR_DISPLAY };
        let rings =
            contours.iter().map(|it| it.flatten(fineness, &mut self.flattener).map(area::coordinates));
        let rings = rings.collect::<Result<_, _>>()?;
        if self.is_for_script {
            contours.clear();
        }
        let rule = if rule == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
        Ok(Area { rings, rule, contours })
    }

    /// A curve for each subpath, or for each piece of one that `clip` leaves.
    pub fn curves(
        &mut self,
        path: &BezPath,
        stroke: &usvg::Stroke,
        transform: Affine,
        clip: Option<&Clip>,
        color: Color,
    ) -> Result<Vec<Figure>, ReadError> {
        let width = widen(stroke.width().get()) * transform.determinant().abs().sqrt();
        let material = Arc::new(RenderMaterial::new("", color));
        let figure = |curve, points: &[Point]| {
            let mut object = stored(curve);
            let base = object.base_mut();
            base.material = Some(material.clone());
            base.members.insert(STROKE_WIDTH, width);
            for (name, value) in pen_shape(stroke) {
                base.members.insert(name, value);
            }
            let first = Rect::from_points(points[0], points[0]);
            Figure {
                object: Arc::new(object),
                bounds: points.iter().fold(first, |all, &it| all.union_pt(it)),
            }
        };
        let mut figures = Vec::new();
        for contour in self.contours(path, transform) {
            let points = contour.flatten(FOR_DISPLAY, &mut self.flattener)?;
            points
                .iter()
                .try_for_each(|it| CLIPPER.check(it.x).and(CLIPPER.check(it.y)).map(drop))
                .map_err(unusable)?;
            match clip.and_then(|clip| clip.cut_line(&points)) {
                None => figures.push(figure(curves::curve(&contour).map_err(unusable)?, &points)),
                Some(parts) => {
                    for part in parts {
                        figures.push(figure(curves::polyline(&part).map_err(unusable)?, &part));
                    }
                }
            }
        }
        Ok(figures)
    }

    fn contours(&self, path: &BezPath, transform: Affine) -> Vec<Contour> {
        subpaths(path).filter_map(|subpath| Contour::new(subpath, transform, self.has_ellipses)).collect()
    }
}

impl Area {
    /// The rings of the part inside `clip`. They do not cross, and those of holes run clockwise.
    pub fn resolved(self, clip: Option<&Clip>) -> Result<Vec<Ring>, ReadError> {
        match clip {
            Some(clip) => clip.cut_area(self.rings, self.rule),
            None => CLIPPER
                .islands(self.rule, &self.rings, [])
                .map(|it| it.into_iter().flat_map(|it| it.into_rings()).collect()),
        }
        .map_err(unusable)
    }

    /// A region for each connected part inside `clip`.
    pub fn regions(
        self,
        clip: Option<&Clip>,
        color: Option<Color>,
        is_filled: bool,
    ) -> Result<Vec<Figure>, ReadError> {
        let cut = clip.filter(|clip| area::bounds(&self.rings).is_some_and(|bounds| !clip.spares(bounds)));
        let cut =
            cut.map(|clip| clip.cut_area(self.rings.clone(), self.rule)).transpose().map_err(unusable)?;
        let islands =
            CLIPPER.islands(self.rule, cut.as_ref().unwrap_or(&self.rings), []).map_err(unusable)?;

        let mut originals = FxHashMap::<_, Vec<_>>::default();
        for (ring, contour) in self.rings.iter().zip(&self.contours) {
            originals.entry(landmark(ring)).or_default().push((signed_area(ring).abs(), contour));
        }
        let material = color.map(|color| Arc::new(RenderMaterial::new("", color)));
        let mut figures = Vec::new();
        for island in islands.into_iter().rev() {
            let Some(bounds) = area::bounds([&island.outline]) else { continue };
            let mut region = island.to_region().map_err(unusable)?;
            let curves = std::iter::once(&mut region.outline).chain(&mut region.voids);
            for (curve, ring) in curves.zip(island.into_rings()) {
                // Clipper's grid moves each corner by less than 1e-8, which bounds the change in area.
                let (size, slack) = (signed_area(&ring).abs(), 1e-7 * bounds.size().max_side());
                let mut candidates = originals.get(&landmark(&ring)).into_iter().flatten();
                if let Some((_, contour)) = candidates.find(|(original, _)| (original - size).abs() <= slack)
                {
                    match curves::curve(contour).map_err(unusable)? {
                        AnyCurve::Polyline(_) => {}
                        exact => *curve = Arc::new(stored(exact)),
                    }
                }
            }
            region.base.material.clone_from(&material);
            if is_filled {
                region.base.members.insert(FILLED, true);
            }
            for mesh in &mut region.display {
                Arc::make_mut(mesh).base_mut().material.clone_from(&material);
            }
            figures.push(Figure { object: region.into(), bounds });
        }
        Ok(figures)
    }
}

/// The leftmost corner of a ring on Clipper's grid, which is the same before and after clipping.
fn landmark(ring: &Ring) -> Option<[i64; 2]> {
    ring.iter().map(|corner| corner.map(|it| (it * f64::from(1 << 27)).round() as i64)).min()
}

/// The members for the caps and joins of a stroke, where they are not SVG's defaults.
fn pen_shape(stroke: &usvg::Stroke) -> impl Iterator<Item = (&'static str, &'static str)> {
    let cap = match stroke.linecap() {
        LineCap::Butt => None,
        LineCap::Round => Some("round"),
        LineCap::Square => Some("square"),
    };
    let join = match stroke.linejoin() {
        LineJoin::Miter | LineJoin::MiterClip => None,
        LineJoin::Round => Some("round"),
        LineJoin::Bevel => Some("bevel"),
    };
    [("strokeLinecap", cap), ("strokeLinejoin", join)].into_iter().filter_map(|(name, it)| Some((name, it?)))
}

fn stored(curve: AnyCurve) -> Object {
    Geometry::Curve(curve).to_object(Units::Millimeters)
}

pub(super) fn unusable(cause: impl Display) -> ReadError {
    ReadError::invalid(Place::File, format_args!("a shape cannot be drawn: {cause}"))
}
