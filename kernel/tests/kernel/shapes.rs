//! Makes the shapes of the tests, and checks their results.

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

use nalgebra::Matrix4;
use rand_mt::Mt;
use scadkit_kernel::{Operation, Polyhedron, Vector};

pub const OPERATIONS: [Operation; 3] = [Operation::Union, Operation::Difference, Operation::Intersection];

pub fn seeds(usual: u32) -> Range<u32> {
    0..std::env::var("SEEDS").map_or(usual, |count| count.parse().unwrap())
}

pub struct Random(Mt);

impl Random {
    pub fn new(seed: u32) -> Random {
        Random(Mt::new(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / f64::from(u32::MAX)
    }

    pub fn vector(&mut self, reach: f64) -> Vector {
        Vector::from_fn(|_, _| self.between(-reach, reach))
    }

    pub fn placement(&mut self, reach: f64) -> Matrix4<f64> {
        Matrix4::new_translation(&self.vector(reach)) * Matrix4::new_rotation(self.vector(PI))
    }

    /// An operation, which is seldom the intersection, as that soon leaves nothing.
    pub fn operation(&mut self) -> Operation {
        OPERATIONS[[0, 0, 0, 0, 1, 1, 1, 2][self.below(8)]]
    }
}

pub fn cuboid(min: [f64; 3], max: [f64; 3]) -> Polyhedron {
    let corners = (0..8).map(|bits| Vector::from_fn(|axis, _| [min, max][bits >> axis & 1][axis]));
    Polyhedron::hull(&corners.collect::<Vec<_>>())
}

/// The hull of regular polygons with these radii and heights.
pub fn loft(sides: usize, levels: impl IntoIterator<Item = (f64, f64)>) -> Polyhedron {
    let angles = (0..sides).map(|side| TAU * side as f64 / sides as f64);
    let ring = |(radius, z): (f64, f64)| {
        angles.clone().map(move |it| Vector::new(radius * it.cos(), radius * it.sin(), z))
    };
    Polyhedron::hull(&levels.into_iter().flat_map(ring).collect::<Vec<_>>())
}

pub fn sphere(radius: f64, sides: usize) -> Polyhedron {
    let angles = (0..sides / 2).map(|ring| TAU * (ring as f64 + 0.5) / sides as f64);
    loft(sides, angles.map(|angle| (radius * angle.sin(), radius * angle.cos())))
}

pub fn placed(solid: &Polyhedron, matrix: Matrix4<f64>) -> Polyhedron {
    Polyhedron::compose(&[(solid, [matrix])])
}

/// The volume, the area and the least height of the triangles, which must be a manifold.
#[track_caller]
pub fn measure(solid: &Polyhedron) -> [f64; 3] {
    let mesh = solid.triangles();
    let sides: HashSet<_> = mesh.corners.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    assert_eq!(sides.len(), 3 * mesh.corners.len(), "an edge has more than two triangles");
    assert!(sides.iter().all(|&(from, to)| from != to && sides.contains(&(to, from))), "the surface is open");
    mesh.corners.iter().fold([0.0, 0.0, f64::INFINITY], |[volume, area, thinnest], corners| {
        let [a, b, c] = corners.map(|corner| mesh.points[corner as usize] - mesh.points[0]);
        let (twice_area, longest) =
            ((b - a).cross(&(c - a)).norm(), (b - a).norm().max((c - b).norm()).max((a - c).norm()));
        [volume + a.dot(&b.cross(&c)) / 6.0, area + twice_area / 2.0, thinnest.min(twice_area / longest)]
    })
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, what: impl std::fmt::Display) {
    assert!((actual - expected).abs() <= 1e-6 * expected.abs().max(1.0), "{what}: {actual}, not {expected}");
}
