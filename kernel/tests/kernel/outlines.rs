//! Shadows and sections, and the triangles of rings.

use scadkit_kernel::{Operation, Polyhedron, fill_rings};

use crate::shapes::*;

fn area(rings: &[Vec<[f64; 2]>]) -> f64 {
    let sides = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    sides.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() / 2.0
}

fn tube(bottom: f64, top: f64) -> Polyhedron {
    let bore = cuboid([1.0, 1.0, bottom], [2.0, 2.0, top]);
    cuboid([0.0, 0.0, bottom], [3.0, 3.0, top]).boolean(&bore, Operation::Difference).unwrap()
}

#[test]
fn a_section_is_taken_just_above_the_plane() {
    for (bottom, top, expected) in [(-1.0, 1.0, 8.0), (0.0, 1.0, 8.0), (-1.0, 1e-17, 8.0), (-1.0, 0.0, 0.0)] {
        assert_near(area(&tube(bottom, top).section()), expected, format_args!("from {bottom} to {top}"));
    }
}

#[test]
fn a_shadow_keeps_a_hole() {
    assert_near(area(&tube(2.0, 5.0).shadow()), 8.0, "the shadow");
}

#[test]
fn rings_are_filled_even_if_they_touch() {
    let outline = vec![[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
    for bottom in [1.0, 0.0] {
        let rings = [outline.clone(), vec![[2.0, bottom], [1.0, 3.0], [3.0, 3.0]]];
        let points = rings.concat();
        let areas =
            fill_rings(&rings).into_iter().map(|it| area(&[it.map(|at| points[at as usize]).to_vec()]).abs());
        assert_near(areas.sum(), 13.0 + bottom, "the triangles");
    }
}
