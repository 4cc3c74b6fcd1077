//! Booleans of shapes in any position, with `manifold-rust` as the oracle.

use nalgebra::Matrix4;
use scadkit_kernel::{Declined, Operation, Polyhedron, Vector};

use crate::shapes::*;

fn random_shape(random: &mut Random) -> Polyhedron {
    let [a, b, c] = [(); 3].map(|()| random.between(2.0, 9.0));
    let shape = match random.below(4) {
        0 => cuboid([-a, -b, -c], [a, b, c]),
        1 => loft(3 + random.below(40), [(a, -c), (b, c)]),
        2 => sphere(a, 6 + 2 * random.below(12)),
        _ => Polyhedron::hull(&[(); 12].map(|()| random.vector(9.0))),
    };
    let mirror = Matrix4::new_nonuniform_scaling(&Vector::new([1.0, -1.5][random.below(2)], 1.0, 1.0));
    placed(&shape, random.placement(6.0) * mirror)
}

#[test]
fn chains_of_booleans_agree_with_the_oracle() {
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let mut solid = random_shape(&mut random);
        for _ in 0..6 {
            let (tool, operation) = (random_shape(&mut random), random.operation());
            let [volume, area, _] = measure(&solid.reference_boolean(&tool, operation).unwrap());
            solid = solid.boolean(&tool, operation).unwrap();
            let measured = measure(&solid);
            assert_near(measured[0], volume, format_args!("volume of seed {seed}"));
            assert_near(measured[1], area, format_args!("area of seed {seed}"));
        }
    }
}

/// Round shapes on a coarse grid, in quarter turns, share many vertices, edges and faces.
#[test]
fn shapes_that_touch_everywhere_have_the_volume_of_the_oracle() {
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let frame = if seed % 2 == 0 { Matrix4::identity() } else { random.placement(50.0) };
        let shape = |random: &mut Random| {
            let [a, b, c] = [(); 3].map(|()| 1.0 + random.below(2) as f64);
            let shape = match random.below(4) {
                0 => cuboid([-a, -b, -c], [a, b, c]),
                1 => loft(4 * (1 + random.below(3)), [(a, -c), (a, c)]),
                2 => loft(8, [(a, 0.0), (b - 1.0, c)]),
                _ => sphere(a, 8),
            };
            let turn = Vector::ith(random.below(3), std::f64::consts::FRAC_PI_2 * random.below(4) as f64);
            let shift = Vector::from_fn(|_, _| random.below(3) as f64);
            placed(&shape, frame * Matrix4::new_translation(&shift) * Matrix4::new_rotation(turn))
        };
        let mut solid = shape(&mut random);
        for _ in 0..8 {
            let (tool, operation) = (shape(&mut random), random.operation());
            let [volume, area, _] = measure(&solid.reference_boolean(&tool, operation).unwrap());
            solid = solid.boolean(&tool, operation).unwrap();
            let measured = measure(&solid);
            assert_near(measured[0], volume, format_args!("volume of seed {seed}"));
            // The oracle can leave skins, so its area is only a bound.
            assert!(measured[1] <= area + 1e-6, "area of seed {seed}: {} above {area}", measured[1]);
            assert_near(measured[1], solid.area(), format_args!("folded triangles in seed {seed}"));
        }
    }
}

#[test]
fn a_solid_and_itself_give_that_solid_or_nothing() {
    for seed in seeds(30) {
        let mut random = Random::new(seed);
        let solid = random_shape(&mut random).boolean(&random_shape(&mut random), Operation::Union).unwrap();
        for (operation, share) in OPERATIONS.into_iter().zip([1.0, 0.0, 1.0]) {
            let [volume, area, _] = measure(&solid.boolean(&solid, operation).unwrap());
            assert_near(volume, share * solid.volume(), format_args!("{operation:?} of seed {seed}"));
            assert_near(area, share * solid.area(), format_args!("{operation:?} of seed {seed}"));
        }
    }
}

fn perforated_plate(rows: usize) -> Polyhedron {
    let pin = loft(16, [(0.3, -1.0), (0.3, 2.0)]);
    let place =
        |at: usize| Matrix4::new_translation(&Vector::new((at % rows) as f64, (at / rows) as f64, 0.0));
    let pins = Polyhedron::compose(&(0..rows * rows).map(|at| (&pin, [place(at)])).collect::<Vec<_>>());
    cuboid([-1.0, -1.0, 0.0], [rows as f64, rows as f64, 1.0]).boolean(&pins, Operation::Difference).unwrap()
}

#[test]
fn a_face_with_many_holes_stays_one_face() {
    let plate = perforated_plate(10);
    assert_eq!(plate.face_count(), 6 + 100 * 16);
    let hole = 8.0 * 0.09 * (std::f64::consts::PI / 8.0).sin();
    let half = plate.boolean(&cuboid([-5.0; 3], [4.0, 20.0, 5.0]), Operation::Intersection).unwrap();
    assert_near(measure(&half)[0], 55.0 - 45.0 * hole, "half of the plate");
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let build = |threads| {
        let ball = placed(&sphere(9.0, 96), Matrix4::new_translation(&Vector::new(9.0, 8.0, 1.0)));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mesh =
            pool.install(|| perforated_plate(20).boolean(&ball, Operation::Union).unwrap().triangles());
        (mesh.points, mesh.corners)
    };
    assert!(build(1) == build(5));
}

#[test]
fn many_cavities_are_each_found_inside() {
    let cavity = cuboid([0.25; 3], [0.75; 3]);
    let place = |at: usize| {
        Matrix4::new_translation(&Vector::new((at % 5) as f64, (at / 5 % 5) as f64, (at / 25) as f64))
    };
    let cavities = Polyhedron::compose(&(0..125).map(|at| (&cavity, [place(at)])).collect::<Vec<_>>());
    let block = cuboid([0.0; 3], [5.0; 3]).boolean(&cavities, Operation::Difference).unwrap();
    assert_near(measure(&block)[0], 125.0 * 0.875, "the block");
}

#[test]
fn a_huge_cutter_is_left_to_the_fallback() {
    let (part, cutter) = (cuboid([-1.0; 3], [1.0; 3]), cuboid([-1e9, -1e9, 0.0], [1e9; 3]));
    assert_eq!(part.boolean(&cutter, Operation::Difference).err(), Some(Declined::OutOfScale));
    assert_near(
        part.reference_boolean(&cutter, Operation::Difference).unwrap().volume(),
        4.0,
        "the lower half",
    );
}
