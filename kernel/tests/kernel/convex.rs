//! Hulls, Minkowski sums and convex cells.

use scadkit_kernel::{Operation, Polyhedron, Vector};

use crate::shapes::*;

#[test]
fn the_hull_of_a_lattice_is_a_box_with_eight_vertices() {
    for seed in seeds(20) {
        let frame = if seed == 0 { nalgebra::Matrix4::identity() } else { Random::new(seed).placement(10.0) };
        let lattice = (0..125).map(|at| Vector::new((at % 5).into(), (at / 5 % 5).into(), (at / 25).into()));
        let hull =
            Polyhedron::hull(&lattice.map(|it| scadkit_kernel::place(&frame, &it)).collect::<Vec<_>>());
        assert_eq!((hull.points().len(), hull.face_count()), (8, 6), "seed {seed}");
        assert_near(measure(&hull)[0], 64.0, "the box");
    }
}

#[test]
fn a_hull_has_no_point_outside() {
    for seed in seeds(20) {
        let mut random = Random::new(seed);
        let points: Vec<_> = (0..300).map(|_| random.vector(5.0)).collect();
        let mesh = Polyhedron::hull(&points).triangles();
        assert_eq!(mesh.corners.len(), 2 * mesh.points.len() - 4);
        for [a, b, c] in mesh.corners.iter().map(|corners| corners.map(|it| mesh.points[it as usize])) {
            assert!(points.iter().all(|point| (b - a).cross(&(c - a)).dot(&(point - a)) < 1e-9));
        }
    }
}

#[test]
fn points_in_a_plane_or_on_a_line_have_a_hull_without_volume() {
    for count in [0, 1, 3, 9] {
        let points: Vec<_> =
            (0..count).map(|at| Vector::new((at % 3).into(), (at / 3).into(), 1.0)).collect();
        assert_eq!(Polyhedron::hull(&points).volume(), 0.0);
    }
}

#[test]
fn a_convex_sum_is_the_hull_of_all_sums_of_vertices() {
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let shapes = [cuboid([0.0; 3], [3.0, 2.0, 1.0]), sphere(1.0, 16), loft(12, [(2.0, 0.0), (0.0, 3.0)])];
        let (first, second) = (&shapes[random.below(3)], &shapes[random.below(3)]);
        let second = if seed % 2 == 0 { second.clone() } else { placed(second, random.placement(3.0)) };
        let sums: Vec<_> =
            first.points().iter().flat_map(|a| second.points().iter().map(move |b| a + b)).collect();
        let (sum, all) = (first.convex_sum(&second), Polyhedron::hull(&sums));
        assert!((sum.volume() - all.volume()).abs() < 1e-10, "seed {seed}");
    }
}

#[test]
fn an_l_shape_has_two_cells() {
    let shape = cuboid([0.0; 3], [2.0; 3])
        .boolean(&cuboid([1.0, 1.0, 0.0], [2.0; 3]), Operation::Difference)
        .unwrap();
    let mut volumes: Vec<_> =
        shape.convex_cells().iter().map(|it| Polyhedron::hull(it).volume().round()).collect();
    volumes.sort_by(f64::total_cmp);
    assert_eq!(volumes, [2.0, 4.0]);
}
