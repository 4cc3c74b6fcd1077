//! Boxes on a grid, whose faces are flush but for rounding. Counting the cells of the grid gives the right values.

use std::collections::HashSet;

use nalgebra::Matrix4;
use scadkit_kernel::{KeptGaps, Leeway, Operation, Polyhedron};

use crate::shapes::*;

type Cells = HashSet<[i32; 3]>;

/// Two or three boxes, each of whose sides misses the grid by up to `noise`.
fn random_body(random: &mut Random, frame: Matrix4<f64>, noise: f64) -> (Polyhedron, Cells) {
    let mut body = Default::default();
    for _ in 0..1 + random.below(3) {
        let min = [(); 3].map(|()| random.below(4) as i32);
        let max = min.map(|low| low + 1 + random.below(3) as i32);
        let cells = (0..343).map(|at| [at % 7, at / 7 % 7, at / 49]);
        let cells =
            cells.filter(|cell| (0..3).all(|axis| (min[axis]..max[axis]).contains(&cell[axis]))).collect();
        let [min, max] =
            [min, max].map(|corner| corner.map(|x| f64::from(x) + random.between(-noise, noise)));
        body = combine(body, (placed(&cuboid(min, max), frame), cells), Operation::Union, noise);
    }
    body
}

fn combine(
    first: (Polyhedron, Cells),
    second: (Polyhedron, Cells),
    operation: Operation,
    noise: f64,
) -> (Polyhedron, Cells) {
    let cells = match operation {
        Operation::Union => &first.1 | &second.1,
        Operation::Difference => &first.1 - &second.1,
        Operation::Intersection => &first.1 & &second.1,
    };
    (
        first
            .0
            .boolean_with(&second.0, operation, Leeway { slack: 4.0 * noise, kept_gaps: KeptGaps::None })
            .unwrap(),
        cells,
    )
}

fn area_of(cells: &Cells) -> f64 {
    let neighbours =
        |&[x, y, z]: &[i32; 3]| [-1, 1].map(|it| [[x + it, y, z], [x, y + it, z], [x, y, z + it]]);
    cells.iter().flat_map(neighbours).flatten().filter(|cell| !cells.contains(cell)).count() as f64
}

fn check(is_turned: bool, noise: f64) {
    let mut faults = vec![];
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let frame = if is_turned { random.placement(100.0) } else { Matrix4::identity() };
        let mut body = random_body(&mut random, frame, noise);
        for step in 0..5 {
            body = combine(body, random_body(&mut random, frame, noise), random.operation(), noise);
            let ([volume, area, thinnest], cells) = (measure(&body.0), &body.1);
            if (volume - cells.len() as f64).abs() > 1e-5
                || (area - area_of(cells)).abs() > 1e-5
                || thinnest < 1e-3
            {
                faults.push(format!(
                    "seed {seed}, step {step}: area {area} for {}, {thinnest:e} thin",
                    area_of(cells)
                ));
                break;
            }
        }
    }
    assert!(faults.is_empty(), "{} faults: {:#?}", faults.len(), &faults[..faults.len().min(8)]);
}

#[test]
fn exactly_flush_faces_leave_no_skin_or_sliver() {
    check(false, 0.0);
}

#[test]
fn faces_that_differ_in_their_last_bits_leave_none() {
    check(false, 1e-14);
}

#[test]
fn faces_that_are_turned_together_leave_none() {
    check(true, 0.0);
}

#[test]
fn faces_that_were_rounded_to_the_grid_of_2d_shapes_leave_none() {
    check(false, 3.7e-9);
    check(true, 3.7e-9);
}

#[test]
fn a_wall_that_is_thin_on_purpose_stays() {
    let pocket = cuboid([1.0, 1.0, 1e-6], [2.0; 3]);
    let block = cuboid([0.0; 3], [3.0; 3]).boolean(&pocket, Operation::Difference).unwrap();
    assert_near(measure(&block)[1], 54.0 + 10.0, "the block with its cavity");
}

#[test]
fn a_union_can_keep_the_narrowest_gap() {
    for (bottom, area) in [(1f64.next_down(), 10.0), (1.0, 10.0), (1f64.next_up(), 12.0)] {
        let (lower, upper) = (cuboid([0.0; 3], [1.0; 3]), cuboid([0.0, 0.0, bottom], [1.0, 1.0, 2.0]));
        let stack = lower
            .boolean_with(&upper, Operation::Union, Leeway { slack: 0.0, kept_gaps: KeptGaps::Certain })
            .unwrap();
        assert_near(measure(&stack)[1], area, bottom);
    }
}
