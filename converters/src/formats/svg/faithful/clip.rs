//! Cuts areas and lines to the region that clipping paths and masks leave visible.

use kurbo::{Line, ParamCurve, ParamCurveNearest, Point, Rect};

use super::contour::noise;
use crate::shared::drawing::area::{self, CLIPPER};
use crate::shared::drawing::planar::clipper::{ClipType, FillRule, OutOfRange};
use crate::shared::drawing::planar::{Ring, edges};

/// A visible region. Its rings do not cross, and its holes run clockwise.
pub(super) struct Clip {
    rings: Vec<Ring>,
    edges: Vec<Line>,
    /// What lies this close to the boundary counts as inside, so a shape is not cut by a copy of its own frame.
    margin: f64,
}

impl Clip {
    /// The part of `rings` that is also inside `outer`.
    pub fn new(rings: Vec<Ring>, outer: Option<&Clip>) -> Result<Self, OutOfRange> {
        let rings = match outer {
            Some(outer) => outer.cut_area(rings, FillRule::NonZero)?,
            None => CLIPPER.boolean(ClipType::Union, FillRule::NonZero, &rings, &[])?,
        };
        let edges = rings.iter().flat_map(edges).map(|([x0, y0], [x1, y1])| Line::new((x0, y0), (x1, y1)));
        Ok(Self { edges: edges.collect(), margin: area::bounds(&rings).map_or(0.0, noise), rings })
    }

    /// Whether nothing within `bounds` can be cut.
    pub fn spares(&self, bounds: Rect) -> bool {
        let inset = |side: f64| -self.margin.min(side / 2.0);
        let inner = bounds.inflate(inset(bounds.width()), inset(bounds.height()));
        self.contains(inner.center())
            && !self.edges.iter().any(|it| Rect::from_points(it.p0, it.p1).overlaps(inner))
    }

    /// The visible part of the area that `rings` enclose by `rule`.
    pub fn cut_area(&self, rings: Vec<Ring>, rule: FillRule) -> Result<Vec<Ring>, OutOfRange> {
        CLIPPER.boolean(ClipType::Intersection, rule, &rings, &self.rings)
    }

    /// The visible parts of a polyline, or `None` if all of it is visible.
    pub fn cut_line(&self, points: &[Point]) -> Option<Vec<Vec<Point>>> {
        let (mut parts, mut is_drawing, mut is_cut) = (Vec::<Vec<Point>>::new(), false, false);
        for side in points.windows(2).map(|ends| Line::new(ends[0], ends[1])) {
            let mut stops: Vec<_> = self.edges.iter().filter_map(|&edge| crossing(side, edge)).collect();
            stops.sort_by(f64::total_cmp);
            let mut from = side.p0;
            for to in stops.into_iter().map(|share| side.eval(share)).chain([side.p1]) {
                let is_visible = self.contains(from.midpoint(to));
                match parts.last_mut() {
                    _ if !is_visible => is_cut = true,
                    Some(part) if is_drawing => part.push(to),
                    _ => parts.push(vec![from, to]),
                }
                (from, is_drawing) = (to, is_visible);
            }
        }
        // The part that passes through the start of a loop is one line.
        if parts.len() > 1 && is_drawing && parts[0].first() == points.last() {
            let first = parts.remove(0);
            parts.last_mut()?.extend(&first[1..]);
        }
        parts.retain(|part| part.iter().any(|point| point.distance(part[0]) > 4.0 * self.margin));
        is_cut.then_some(parts)
    }

    fn contains(&self, point: Point) -> bool {
        let passes_right = |Line { p0, p1 }: &&Line| {
            (p0.y > point.y) != (p1.y > point.y)
                && p0.x + (point.y - p0.y) / (p1.y - p0.y) * (p1.x - p0.x) > point.x
        };
        self.edges.iter().filter(passes_right).count() % 2 == 1
            || self.edges.iter().any(|edge| edge.nearest(point, 0.0).distance_sq <= self.margin.powi(2))
    }
}

/// The share of the way along `side` at which `edge` crosses it.
fn crossing(side: Line, edge: Line) -> Option<f64> {
    let (along, across, offset) = (side.p1 - side.p0, edge.p1 - edge.p0, edge.p0 - side.p0);
    let [share, on_edge] = [across, along].map(|direction| offset.cross(direction) / along.cross(across));
    (share > 0.0 && share < 1.0 && (0.0..=1.0).contains(&on_edge)).then_some(share)
}
