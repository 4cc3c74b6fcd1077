//! Splits polygons into triangles.
//!
//! A face is projected onto a coordinate plane. A convex face is triangulated by a sweep and any other by ear
//! clipping, and edges are then flipped until the triangulation is Delaunay's. A long, thin rhombus, for
//! example, ends up split along its short diagonal.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::f64::consts::PI;

use earcut::Earcut;
use nalgebra::{Vector2, Vector3};
use rustc_hash::FxHashMap;

/// An edge is flipped only if the two angles opposite it exceed half a turn by this many radians.
const FLIP_MARGIN: f64 = 0.01;

/// Triangulates one polygon after another, and reuses its buffers between them.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    points: Vec<[f64; 3]>,
}

impl Triangulator {
    /// Appends the triangles of `face`, wound as it is. Their rim is exactly the face's, even if that is
    /// degenerate or crosses itself: the neighbouring faces have those edges too.
    ///
    /// The triangles are Delaunay's, as OpenSCAD's are, which decides the shape of a face that is not flat.
    pub fn split_face(&mut self, vertices: &[[f64; 3]], face: &[u32], triangles: &mut Vec<[u32; 3]>) {
        if let &[a, b, c] = face {
            return triangles.push([a, b, c]);
        }
        self.points.clear();
        self.points.extend(face.iter().map(|&index| vertices[index as usize]));
        let flat = ProjectedFace::new(&self.points);
        if face.len() == 4 {
            let first = flat.quad_diagonal();
            return triangles
                .extend([[0, 1, 2], [0, 2, 3]].map(|it| it.map(|corner| face[(first + corner) % 4])));
        }
        let mut local = match flat.is_convex() {
            true => flat.sweep(),
            false => clip_ears(&mut self.earcut, &flat, &[]),
        };
        fill_gaps(&mut local, face.len());
        flat.flip_to_delaunay(&mut local);
        triangles.extend(local.iter().map(|triangle| triangle.map(|corner| face[corner])));
    }

    /// The triangles of an outline and the holes that start at `hole_starts`, wound as the outline is.
    pub fn split(&mut self, points: &[[f64; 3]], hole_starts: &[usize]) -> Vec<[usize; 3]> {
        let outline = &points[..hole_starts.first().copied().unwrap_or(points.len())];
        clip_ears(&mut self.earcut, &ProjectedFace { points, ..ProjectedFace::new(outline) }, hole_starts)
    }
}

fn clip_ears(earcut: &mut Earcut<f64>, flat: &ProjectedFace, hole_starts: &[usize]) -> Vec<[usize; 3]> {
    let mut indices = Vec::new();
    earcut.earcut((0..flat.points.len()).map(|corner| flat.at(corner).into()), hole_starts, &mut indices);
    let mut triangles = indices.as_chunks::<3>().0.to_vec();
    if triangles.iter().map(|&triangle| flat.turn(triangle)).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    triangles
}

fn edges([a, b, c]: [usize; 3]) -> [(usize, usize); 3] {
    [(a, b), (b, c), (c, a)]
}

/// Adds fans where ear clipping has skipped corners or given up.
fn fill_gaps(triangles: &mut Vec<[usize; 3]>, corners: usize) {
    let mut open: BTreeSet<_> = (0..corners).map(|corner| (corner, (corner + 1) % corners)).collect();
    for (from, to) in triangles.iter().copied().flat_map(edges) {
        if !open.remove(&(from, to)) {
            open.insert((to, from));
        }
    }
    while let Some((start, mut from)) = open.pop_first() {
        while let Some(&(_, to)) = open.range((from, 0)..(from + 1, 0)).next().filter(|_| from != start) {
            open.remove(&(from, to));
            if to != start {
                triangles.push([start, from, to]);
            }
            from = to;
        }
    }
}

/// A face as seen along the axis that is nearest to its normal, from the side where it runs counter-clockwise.
struct ProjectedFace<'a> {
    points: &'a [[f64; 3]],
    axis: usize,
    sign: f64,
}

impl<'a> ProjectedFace<'a> {
    /// The normal is that of the largest triangle on the face's two ends. Dropping a coordinate, unlike
    /// rotating, keeps collinear points exactly collinear.
    fn new(points: &'a [[f64; 3]]) -> Self {
        let first_best = |score: &dyn Fn(&[f64; 3]) -> f64| {
            points
                .iter()
                .reduce(|best, point| if score(point) > score(best) { point } else { best })
                .map_or(Vector3::zeros(), |&point| point.into())
        };
        let ends =
            [0, 1, 2].map(|axis| [first_best(&|point| -point[axis]), first_best(&|point| point[axis])]);
        let [low, high] = ends[Vector3::from_fn(|axis, _| ends[axis][1][axis] - ends[axis][0][axis]).imax()];
        let normal = |point: Vector3<f64>| (low - high).cross(&(point - high));
        let axis = normal(first_best(&|&point| normal(point.into()).norm_squared())).iamax();
        let flat = ProjectedFace { points, axis, sign: 1.0 };
        let area: f64 = (2..points.len()).map(|corner| flat.turn([0, corner - 1, corner])).sum();
        ProjectedFace { sign: area.signum(), ..flat }
    }

    fn at(&self, corner: usize) -> Vector2<f64> {
        let point = self.points[corner];
        Vector2::new(point[(self.axis + 1) % 3], self.sign * point[(self.axis + 2) % 3])
    }

    /// Twice the area of a triangle; negative if it runs clockwise.
    fn turn(&self, [a, b, c]: [usize; 3]) -> f64 {
        (self.at(b) - self.at(a)).perp(&(self.at(c) - self.at(a)))
    }

    fn order(&self, a: usize, b: usize) -> Ordering {
        self.at(a).x.total_cmp(&self.at(b).x).then(self.at(a).y.total_cmp(&self.at(b).y))
    }

    fn is_convex(&self) -> bool {
        let count = self.points.len();
        (0..count).all(|corner| self.turn([0, 1, 2].map(|step| (corner + step) % count)) > 0.0)
    }

    /// Triangulates a convex face from right to left. If its corners lie on a circle, no later flip changes
    /// the result.
    fn sweep(&self) -> Vec<[usize; 3]> {
        let count = self.points.len();
        let rightmost = (0..count).max_by(|&a, &b| self.order(a, b)).unwrap_or(0);
        let (mut upper, mut lower, mut triangles) = (rightmost, rightmost, Vec::with_capacity(count));
        for _ in 1..count {
            let (above, below) = ((upper + 1) % count, (lower + count - 1) % count);
            let takes_upper = self.order(above, below).is_ge();
            if upper != lower {
                triangles.push([lower, upper, if takes_upper { above } else { below }]);
            }
            (upper, lower) = if takes_upper { (above, lower) } else { (upper, below) };
        }
        triangles
    }

    /// The inner angle at the middle one of three corners, from 0 to a full turn.
    fn angle(&self, [before, corner, after]: [usize; 3]) -> f64 {
        let (out, back) = (self.at(after) - self.at(corner), self.at(before) - self.at(corner));
        out.perp(&back).atan2(out.dot(&back)).rem_euclid(2.0 * PI)
    }

    /// The corner at which the diagonal that splits a quad starts.
    fn quad_diagonal(&self) -> usize {
        let mut corners = [0, 1, 2, 3];
        corners.sort_by(|&a, &b| self.order(a, b));
        let turn = |by: usize| (corners[1] + by) % 4;
        let across = self.angle([turn(0), turn(1), turn(2)]) + self.angle([turn(2), turn(3), turn(0)]);
        turn(usize::from(across > PI + FLIP_MARGIN))
    }

    fn flip_to_delaunay(&self, triangles: &mut [[usize; 3]]) {
        let with_index = |(index, &triangle): (usize, &[usize; 3])| edges(triangle).map(|edge| (edge, index));
        let mut owner: FxHashMap<_, _> = triangles.iter().enumerate().flat_map(with_index).collect();
        let mut unchecked: Vec<_> =
            triangles.iter().copied().flat_map(edges).filter(|(a, b)| a < b).collect();
        // The number of flips is limited, because they need not come to an end in a face that crosses itself.
        let mut flips_left = triangles.len() * triangles.len();
        while let Some((a, b)) = unchecked.pop().filter(|_| flips_left > 0) {
            let (Some(&left), Some(&right)) = (owner.get(&(a, b)), owner.get(&(b, a))) else { continue };
            let apex = |triangle: usize| triangles[triangle].iter().sum::<usize>() - a - b;
            let (c, d) = (apex(left), apex(right));
            let unsigned = |corners| PI - (PI - self.angle(corners)).abs();
            let is_new = c != d && !owner.contains_key(&(c, d)) && !owner.contains_key(&(d, c));
            if is_new && unsigned([b, c, a]) + unsigned([a, d, b]) > PI + FLIP_MARGIN {
                (triangles[left], triangles[right]) = ([c, a, d], [d, b, c]);
                owner.remove(&(a, b));
                owner.remove(&(b, a));
                owner.extend(
                    [left, right].into_iter().flat_map(|index| with_index((index, &triangles[index]))),
                );
                unchecked.extend([(c, a), (a, d), (d, b), (b, c)]);
                flips_left -= 1;
            }
        }
    }
}
