//! Tells on which side of a plane a point is, without a rounding error (Shewchuk's adaptive predicate).

use crate::aabb::Vector;

/// The height of `point` over a triangle, times twice its area. The sign is exact.
pub(crate) fn height([a, b, c]: [Vector; 3], point: Vector) -> f64 {
    let [a, b, c, d] = [a, b, c, point].map(|it| robust::Coord3D { x: it.x, y: it.y, z: it.z });
    -robust::orient3d(a, b, c, d)
}

/// The numbers of three of the `points` that are far from being on one line. There must be a point.
pub(crate) fn spanning_triangle(points: &[Vector]) -> [u32; 3] {
    let a = furthest(points, |point| (point - points[0]).norm_squared());
    let origin = points[a as usize];
    let b = furthest(points, |point| (point - origin).norm_squared());
    [a, b, furthest(points, |point| (point - origin).cross(&(points[b as usize] - origin)).norm_squared())]
}

/// The number of the point with the greatest `distance`.
pub(crate) fn furthest(points: &[Vector], distance: impl Fn(&Vector) -> f64) -> u32 {
    (0..).zip(points.iter().map(distance)).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(number, _)| number)
}
