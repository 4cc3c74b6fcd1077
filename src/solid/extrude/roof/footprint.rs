//! Prepares the rings of one island for a roof: it scales them to a unit box, and parts them where they touch.
//!
//! Both methods need rings that have no point in common, but a hole may touch its outline or another hole.
//! There, the edges are linked anew so that each corner is one wedge of material, and each corner is moved a
//! little into its wedge. The floor of the roof keeps the true positions.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::{Rotation2, Vector2};

use crate::tree::Ring;

pub type Point = Vector2<f64>;

/// The number of steps in a unit of the integer grid on which the corners are still apart.
pub const GRID: f64 = (1 << 30) as f64;

/// Points touch if they are this close, in the unit box or in the model. It is two steps of Clipper's grid.
const TOUCH: f64 = 1.0 / (1 << 26) as f64;

pub struct Corner {
    /// Where it is in the model.
    pub position: [f64; 2],
    /// Where it is in the unit box, clear of all edges but its own.
    pub site: Point,
    pub previous: usize,
    pub next: usize,
}

/// Rings with the material on their left. An edge has the number of the corner that it starts from.
pub struct Footprint {
    pub corners: Vec<Corner>,
    pub rings: Vec<Range<usize>>,
    center: Point,
    rotation: Rotation2<f64>,
    /// The length in the model of a unit. It is a power of two, so that scaling rounds nothing.
    pub scale: f64,
}

impl Footprint {
    /// Takes the rings to the unit box, and turns that by `angle`.
    pub fn new(rings: &[Ring], angle: f64) -> Footprint {
        let positions = rings.concat();
        let points = || positions.iter().map(|&position| Point::from(position));
        let low = points().fold(Point::repeat(f64::INFINITY), |low, point| low.inf(&point));
        let high = points().fold(low, |high, point| high.sup(&point));
        let (center, scale) = ((low + high) / 2.0, ((high - low).max() / 2.0).log2().ceil().exp2());
        let rotation = Rotation2::new(angle);
        let mut footprint = Footprint { corners: vec![], rings: vec![], center, rotation, scale };
        if !scale.is_normal() {
            return footprint;
        }

        let points: Vec<_> = points().map(|point| rotation * (point - center) / scale).collect();
        let tolerance = TOUCH / scale.clamp(1e-3, 1.0);
        let loops = trace(&points, noded_edges(rings, &points, tolerance));
        let mut visits = vec![0; points.len()];
        loops.iter().flatten().for_each(|&point| visits[point] += 1);
        for ring in loops {
            let corner = |[before, at, after]: [usize; 3]| {
                let mut site = points[at];
                if visits[at] > 1 {
                    let (ahead, back) = (points[after] - site, points[before] - site);
                    let middle = ahead.y.atan2(ahead.x) + angle_between(ahead, back) / 2.0;
                    site += 4.0 * tolerance * Point::new(middle.cos(), middle.sin());
                }
                (positions[at], site)
            };
            footprint.add_ring(&triples(&ring).map(corner).collect::<Vec<_>>());
        }
        footprint
    }

    /// Adds a ring of positions and sites, without the corners at which it runs straight on.
    fn add_ring(&mut self, ring: &[([f64; 2], Point)]) {
        let bends = triples(ring).filter(|corners| turn(corners.map(|(_, site)| on_grid(site))) != 0);
        let bends: Vec<_> = bends.map(|[_, corner, _]| corner).collect();
        let (first, count) = (self.corners.len(), bends.len());
        if count >= 3 {
            self.rings.push(first..first + count);
            self.corners.extend(bends.into_iter().enumerate().map(|(index, (position, site))| Corner {
                position,
                site,
                previous: first + (index + count - 1) % count,
                next: first + (index + 1) % count,
            }));
        }
    }

    /// Whether a corner points into the material.
    pub fn is_reflex(&self, corner: usize) -> bool {
        let Corner { previous, next, .. } = self.corners[corner];
        turn([previous, corner, next].map(|it| on_grid(self.corners[it].site))) < 0
    }

    /// Takes a point over the unit box back to the model.
    pub fn to_model(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let point = self.center + self.rotation.inverse() * Point::new(x, y) * self.scale;
        [point.x, point.y, self.scale * z]
    }
}

pub fn on_grid(point: Point) -> [i32; 2] {
    [point.x, point.y].map(|coordinate| (coordinate * GRID).round() as i32)
}

/// Twice the area of a triangle, exactly. It is positive if the path through the points turns left.
fn turn(points: [[i32; 2]; 3]) -> i128 {
    let [a, b, c] = points.map(|point| point.map(i128::from));
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// The counter-clockwise angle from one direction to another, between zero and a full turn.
fn angle_between(from: Point, to: Point) -> f64 {
    from.perp(&to).atan2(from.dot(&to)).rem_euclid(TAU)
}

/// Each item of a ring, between its neighbours.
fn triples<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 3]> {
    (0..ring.len()).map(|at| [at + ring.len() - 1, at, at + 1].map(|index| ring[index % ring.len()]))
}

/// The edges of the rings as pairs of point numbers. Points that touch share a number, an edge is split at each
/// point that touches it, and edges that run against each other cancel.
fn noded_edges(rings: &[Ring], points: &[Point], tolerance: f64) -> BTreeSet<(usize, usize)> {
    let mut by_x: Vec<_> = (0..points.len()).collect();
    by_x.sort_by(|&a, &b| points[a].x.total_cmp(&points[b].x));
    let between = |left: f64, right: f64| {
        let start = by_x.partition_point(|&point| points[point].x < left - tolerance);
        by_x[start..].iter().copied().take_while(move |&point| points[point].x <= right + tolerance)
    };
    let mut shared = Vec::with_capacity(points.len());
    for (index, point) in points.iter().enumerate() {
        let twin =
            between(point.x, point.x).find(|&it| it < index && (points[it] - point).norm() <= tolerance);
        shared.push(twin.map_or(index, |twin| shared[twin]));
    }

    let (mut edges, mut first) = (BTreeSet::new(), 0);
    for ring in rings {
        for [_, from, to] in triples(&shared[first..first + ring.len()]).filter(|[_, from, to]| from != to) {
            let (start, end) = (points[from], points[to]);
            let (direction, length) = ((end - start).normalize(), (end - start).norm());
            let along = |point: usize| direction.dot(&(points[point] - start));
            let touches = |&point: &usize| {
                direction.perp(&(points[point] - start)).abs() <= tolerance
                    && shared[point] == point
                    && ![from, to].contains(&point)
                    && (0.0..length).contains(&along(point))
            };
            let mut stops: Vec<_> = between(start.x.min(end.x), start.x.max(end.x)).filter(touches).collect();
            stops.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
            let mut last = from;
            for stop in stops.into_iter().chain([to]) {
                if !edges.remove(&(stop, last)) {
                    edges.insert((last, stop));
                }
                last = stop;
            }
        }
        first += ring.len();
    }
    edges
}

/// Links the edges to loops. Where there is a choice, a loop takes the sharpest turn to the left, and so stays
/// with one wedge of material.
fn trace(points: &[Point], mut edges: BTreeSet<(usize, usize)>) -> Vec<Vec<usize>> {
    let mut loops = vec![];
    while let Some(&first) = edges.first() {
        let (mut ring, mut edge) = (vec![], first);
        loop {
            let (from, at) = edge;
            ring.push(from);
            let wedge = |to: usize| angle_between(points[to] - points[at], points[from] - points[at]);
            let onward = edges.range((at, 0)..(at + 1, 0)).min_by(|a, b| wedge(a.1).total_cmp(&wedge(b.1)));
            edge = onward.copied().unwrap_or(first);
            edges.remove(&edge);
            if edge == first {
                break;
            }
        }
        loops.push(ring);
    }
    loops
}
