//! Nests closed paths into outlines and holes, and makes regions of them.

use std::sync::Arc;

use kurbo::{ParamCurveNearest, Rect};
use scadkit_objects::geometry::Geometry;
use scadkit_objects::{GeometryError, Object, Polyline, Region, Units};

use super::fields::Xyz;
use super::path::{Path, diagonal};
use super::style::Pen;
use crate::shared::drawing::area;
use crate::shared::drawing::planar::clipper::Island;
use crate::shared::drawing::planar::{Ring, edges, signed_area};

/// The share of a contour's size by which another may stick out of it, or it out of its plane.
const SLACK: f64 = 1e-4;
/// The most corners that are tested to tell whether a contour lies within another that it comes close to.
const PROBES: usize = 256;

/// A plane, seen along the axis of the world that is nearest to its normal.
#[derive(Clone, Copy)]
pub(super) struct View {
    origin: Xyz,
    normal: Xyz,
    axis: usize,
}

impl View {
    /// The plane of `points`, unless they lie on a line or in no plane.
    pub fn of(points: &[Xyz]) -> Option<Self> {
        let origin = *points.first()?;
        let longest = |a: Xyz, b: Xyz| if b.norm_squared() > a.norm_squared() { b } else { a };
        let arm = points.iter().map(|point| point - origin).reduce(longest)?;
        let normal = points.iter().map(|point| arm.cross(&(point - origin))).reduce(longest)?;
        let normal = normal.try_normalize(1e-12 * arm.norm_squared())?;
        // Prefer Z, and let no rounding error choose between two axes.
        let axis = [2, 1, 0].into_iter().find(|&axis| normal[axis].abs() > 0.55)?;
        let view = Self { origin, normal, axis };
        points.iter().all(|&point| view.distance(point) <= SLACK * arm.norm()).then_some(view)
    }

    fn distance(self, point: Xyz) -> f64 {
        self.normal.dot(&(point - self.origin)).abs()
    }

    pub fn project(self, point: Xyz) -> [f64; 2] {
        [point[(self.axis + 1) % 3], point[(self.axis + 2) % 3]]
    }

    /// The point of the plane that is seen at `[u, v]`.
    fn lift(self, [u, v]: [f64; 2]) -> Xyz {
        let mut point = self.origin;
        (point[(self.axis + 1) % 3], point[(self.axis + 2) % 3]) = (u, v);
        point[self.axis] -= self.normal.dot(&(point - self.origin)) / self.normal[self.axis];
        point
    }

    /// The closed polylines around an island of this plane.
    fn polylines(self, island: Island) -> Result<Vec<Polyline>, GeometryError> {
        let polyline =
            |ring: Ring| Polyline::closed(ring.into_iter().map(|it| self.lift(it).into()).collect());
        island.into_rings().map(polyline).collect()
    }

    /// The region of an island of this plane.
    pub fn region(self, island: Island, pen: Pen) -> Result<Region, GeometryError> {
        let mut curves = self.polylines(island)?.into_iter().map(Into::into);
        let outline = curves.next().ok_or(GeometryError::Degenerate("boundary"))?;
        // Polylines need no tolerance.
        let mut region = Region::from_curves(outline, curves.collect(), Units::Millimeters, 0.0)?;
        pen.paint(&mut region.base);
        region.display.iter_mut().for_each(|mesh| pen.paint(Arc::make_mut(mesh).base_mut()));
        Ok(region)
    }
}

/// A closed path that lies in a plane.
pub(super) struct Contour {
    path: Path,
    pub pen: Pen,
    pub view: View,
    /// Its corners as the view shows them, counter-clockwise.
    pub ring: Ring,
    is_clockwise: bool,
    pub bounds: Rect,
    pub area: f64,
    slack: f64,
}

impl Contour {
    /// The contour of a closed path that is flattened to `points`, unless it encloses nothing or is not flat.
    pub fn new(path: Path, points: &[Xyz], pen: Pen) -> Option<Self> {
        let view = View::of(points)?;
        let mut ring: Ring = points[..points.len() - 1].iter().map(|&point| view.project(point)).collect();
        let area = signed_area(&ring);
        if area < 0.0 {
            ring.reverse();
        }
        let (bounds, slack) = (area::bounds([&ring])?, SLACK * diagonal(points.iter().copied()));
        Some(Self { path, pen, view, ring, is_clockwise: area < 0.0, bounds, area: area.abs(), slack })
    }

    pub fn center(&self) -> Xyz {
        self.view.lift([self.bounds.center().x, self.bounds.center().y])
    }

    /// Whether it has one inside. A figure of eight has two, whose areas count against each other.
    pub fn is_simple(&self) -> bool {
        let is_triangle = self.ring.len() == 3;
        // Near the origin and at a fixed size, the polygon operations are equally precise for any contour.
        let (center, scale) = (self.bounds.center(), 1e3 / self.bounds.size().max_side());
        let ring = self.ring.iter().map(|[x, y]| [(x - center.x) * scale, (y - center.y) * scale]).collect();
        is_triangle
            || area::even_odd(&[ring]).is_ok_and(|islands| {
                !islands.is_empty() && is_near(total_area(&islands), self.area * scale * scale)
            })
    }

    fn contains(&self, inner: &Self) -> bool {
        let is_coplanar = |&corner: &[f64; 2]| self.view.distance(inner.view.lift(corner)) <= self.slack;
        let probes = || inner.ring.iter().step_by(inner.ring.len().div_ceil(PROBES));
        if self.view.axis != inner.view.axis || is_near(self.area, inner.area) || !probes().all(is_coplanar) {
            return false;
        }
        let reach = inner.bounds.inflate(self.slack, self.slack);
        let sides = edges(&self.ring).map(|([ax, ay], [bx, by])| kurbo::Line::new((ax, ay), (bx, by)));
        let near: Vec<_> = sides.filter(|side| Rect::from_points(side.p0, side.p1).overlaps(reach)).collect();
        if near.is_empty() {
            return self.surrounds(inner.ring[0]);
        }
        let touches = |[x, y]: [f64; 2]| {
            near.iter().any(|side| side.nearest((x, y).into(), 0.0).distance_sq <= self.slack.powi(2))
        };
        // A shape that fills a notch has all its corners on the outline too, so its inside has to decide.
        probes().all(|&corner| touches(corner) || self.surrounds(corner))
            && (!probes().all(|&corner| touches(corner))
                || area::difference(std::slice::from_ref(&inner.ring), [&self.ring])
                    .is_ok_and(|outside| total_area(&outside) < inner.area / 2.0))
    }

    fn surrounds(&self, [x, y]: [f64; 2]) -> bool {
        let crosses = |&([ax, ay], [bx, by]): &([f64; 2], [f64; 2])| {
            (ay > y) != (by > y) && x < ax + (y - ay) / (by - ay) * (bx - ax)
        };
        edges(&self.ring).filter(crosses).count() % 2 == 1
    }

    /// Its exact curve, counter-clockwise for an outline and clockwise for a hole.
    fn to_object(&self, is_hole: bool) -> Result<Arc<Object>, GeometryError> {
        // A circle keeps its axes, so that it stays in the plane in which it was drawn.
        let is_turned = self.is_clockwise != is_hole && self.path.segments().len() > 1;
        let curve = if is_turned { self.path.reversed()?.to_curve() } else { self.path.to_curve() }?;
        let mut object = Geometry::Curve(curve).to_object(Units::Millimeters);
        self.pen.stroke(object.base_mut(), 0.0);
        Ok(object.into())
    }
}

pub(super) fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= SLACK * a.abs().max(b.abs())
}

pub(super) fn total_area(islands: &[Island]) -> f64 {
    let area = |ring| f64::abs(signed_area(ring));
    islands.iter().map(|island| area(&island.outline) - island.holes.iter().map(area).sum::<f64>()).sum()
}

/// An outline, and the contours directly within it.
pub(super) struct Nest<'a> {
    pub outline: &'a Contour,
    pub holes: Vec<&'a Contour>,
}

impl Nest<'_> {
    pub fn area(&self) -> f64 {
        self.outline.area - self.holes.iter().map(|hole| hole.area).sum::<f64>()
    }

    pub fn to_region(&self) -> Result<Region, GeometryError> {
        let Contour { view, pen, ring, .. } = self.outline;
        let holes: Vec<Ring> = self.holes.iter().map(|hole| hole.ring.clone()).collect();
        // Holes that overlap each other cannot be triangulated as they are.
        let rest = (holes.len() > 1).then(|| area::difference(std::slice::from_ref(ring), &holes).ok());
        let rest = rest.flatten().filter(|rest| !is_near(total_area(rest), self.area()));
        let mut display = Vec::new();
        for island in rest.unwrap_or_else(|| vec![Island { outline: ring.clone(), holes }]) {
            display.extend(view.region(island, *pen)?.display);
        }
        let voids = self.holes.iter().map(|hole| hole.to_object(true)).collect::<Result<_, _>>()?;
        let mut region = Region::new(self.outline.to_object(false)?, voids, display);
        pen.paint(&mut region.base);
        Ok(region)
    }
}

/// Sorts contours into outlines and their holes. One within a hole is an outline again, and one within more
/// than `deepest` others is ignored.
pub(super) fn nest(contours: &[Contour], deepest: usize) -> Vec<Nest<'_>> {
    let parents = parents(contours);
    // A parent is larger than its children, so its depth is known before theirs.
    let mut depths = vec![0; contours.len()];
    for index in sorted_by(contours, |contour| -contour.area) {
        depths[index] = parents[index].map_or(0, |parent| depths[parent] + 1);
    }
    let mut nests: Vec<_> = contours.iter().map(|outline| Nest { outline, holes: Vec::new() }).collect();
    for (index, contour) in contours.iter().enumerate() {
        if let Some(parent) = parents[index].filter(|_| depths[index] <= deepest) {
            nests[parent].holes.push(contour);
        }
    }
    let outlines = nests.into_iter().zip(depths).filter(|&(_, depth)| depth % 2 == 0 && depth <= deepest);
    outlines.map(|(nest, _)| nest).collect()
}

/// For each contour, the smallest one around it. A sweep from left to right avoids testing every pair.
fn parents(contours: &[Contour]) -> Vec<Option<usize>> {
    let reach = |contour: &Contour| contour.bounds.inflate(contour.slack, contour.slack);
    let mut waiting = sorted_by(contours, |contour| reach(contour).x0).into_iter().peekable();
    let (mut active, mut parents) = (Vec::new(), vec![None; contours.len()]);
    for index in sorted_by(contours, |contour| contour.bounds.x0) {
        let inner = &contours[index];
        active
            .extend(std::iter::from_fn(|| waiting.next_if(|&it| reach(&contours[it]).x0 <= inner.bounds.x0)));
        active.retain(|&it| reach(&contours[it]).x1 >= inner.bounds.x0);
        let may_contain =
            |&it: &usize| contours[it].area > inner.area && reach(&contours[it]).contains_rect(inner.bounds);
        let mut candidates: Vec<_> = active.iter().copied().filter(may_contain).collect();
        candidates.sort_by(|&a, &b| contours[a].area.total_cmp(&contours[b].area));
        parents[index] = candidates.into_iter().find(|&outer| contours[outer].contains(inner));
    }
    parents
}

fn sorted_by(contours: &[Contour], key: impl Fn(&Contour) -> f64) -> Vec<usize> {
    let mut order: Vec<_> = (0..contours.len()).collect();
    order.sort_by(|&a, &b| key(&contours[a]).total_cmp(&key(&contours[b])));
    order
}
