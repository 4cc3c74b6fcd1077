//! Faces that a script means to be flush, and that differ only by rounding.

use crate::common::{assert_near, solid};

#[track_caller]
fn assert_area(script: &str, expected: f64) {
    assert_near(solid(script).area(), expected, script);
}

/// Chains of decimal steps that add up to `height`, and round in both directions.
fn climbs(height: f64) -> impl Iterator<Item = String> {
    (1..30).map(move |tenths| {
        let (first, second) = (f64::from(tenths) / 10.0, f64::from(tenths * 7 % 11) / 10.0);
        let steps = [first, second, height - first - second];
        steps.map(|step| format!("translate([0, 0, {step:.2}]) ")).concat()
    })
}

#[test]
fn a_pocket_is_open_however_its_cutter_was_made() {
    let cutters = [
        "cube([2, 2, 4.8], center = true);",
        "{ cube([2, 1, 4.8], center = true); cube([2, 2, 4.8], center = true); }",
        "hull() for (z = [-2.3, 2.3]) translate([0, 0, z]) cube([2, 2, 0.2], center = true);",
        "intersection() { cube([2, 2, 4.8], center = true); cube(9, center = true); }",
        "minkowski() { cube([1, 1, 4.5], center = true); cube([1, 1, 0.3], center = true); }",
        "rotate([90, 0, 0]) linear_extrude(2, center = true) polygon([[-1, -2.4], [1, -2.4], [1, 2.4], [-1, 2.4]]);",
    ];
    for (cutter, climb) in
        cutters.into_iter().flat_map(|cutter| climbs(2.4).map(move |climb| (cutter, climb)))
    {
        for turn in ["", "rotate([17, 33, 71])"] {
            let block = "translate([-5, -5, 0]) cube(10);";
            assert_area(&format!("difference() {{ {turn} {block} {turn} {climb} {cutter} }}"), 638.4);
        }
    }
}

#[test]
fn a_notch_from_a_polygon_is_open_when_it_is_scaled_to_inches() {
    for tenths in 1..20 {
        let width = f64::from(tenths) / 10.0 + 1.0;
        let notch = format!("linear_extrude(1) polygon([[0.5, 1], [{width}, 1], [{width}, 2], [0.5, 2]]);");
        let script = format!("difference() {{ scale(25.4) cube([{width}, 3, 1]); scale(25.4) {notch} }}");
        assert_area(&script, (8.0 * width + 6.0) * 25.4 * 25.4);
    }
}

#[test]
fn cutters_that_meet_leave_no_wall_between_them() {
    for climb in climbs(0.3) {
        let pair = format!("cube([1, 1, 0.3]); {climb} cube([1, 1, 0.7]);");
        for cutter in [&pair, &format!("translate([1, 1, 0]) {{ {pair} }}")] {
            assert_area(
                &format!("difference() {{ translate([-1, -1, 0]) cube([4, 4, 1]); {cutter} }}"),
                50.0,
            );
        }
    }
}

#[test]
fn solids_that_only_touch_have_no_intersection() {
    for climb in climbs(0.3) {
        assert_area(
            &format!("translate([5, 0]) cube(1); intersection() {{ cube([1, 1, 0.3]); {climb} cube(1); }}"),
            6.0,
        );
    }
}

#[test]
fn a_wall_that_the_script_asks_for_stays_however_thin() {
    assert_area("difference() { cube(3); translate([1, 1, 1e-9]) cube(1); }", 60.0);
}

#[test]
fn a_union_has_a_crack_where_openscad_has_one() {
    assert_area("cube([1, 1, 0.3]); translate([0, 0, 0.3]) cube(1);", 7.2);
    assert_area("cube([1, 1, 0.1 + 0.2]); translate([0, 0, 0.3]) cube(1);", 7.2);
    assert_area("cube([1, 1, 0.3]); translate([0, 0, 0.1 + 0.2]) cube(1);", 9.2);
}

#[test]
fn solids_that_are_turned_separately_join_if_their_corners_round_alike() {
    assert_area(
        "rotate([17, 33, 71]) cube([1, 1, 0.3]); rotate([17, 33, 71]) translate([0, 0, 0.3]) cube(1);",
        7.2,
    );
}

#[test]
fn a_small_feature_far_from_the_origin_is_kept() {
    assert_area(
        "difference() { translate([1e7, 0, 0]) cube(9); translate([1e7 + 1, 1, -1]) cube([0.01, 0.01, 20]); }",
        486.3598,
    );
}

#[test]
fn a_flat_hull_adds_nothing_to_a_union() {
    assert_area("cube(5); hull() scale([1, 1, 1e-20]) cube(10);", 150.0);
}

#[test]
fn an_inward_offset_by_a_vast_cube_is_right() {
    let hollow = "difference() { cube(1e10, center = true); cube(40, center = true); }";
    let script = format!(
        "difference() {{ cube(5e9, center = true); minkowski() {{ {hollow} cube(2, center = true); }} }}"
    );
    assert_area(&script, 6.0 * 38.0 * 38.0);
}

#[test]
fn a_cutter_of_astronomical_size_still_cuts_exactly() {
    assert_area("difference() { cube(2); translate([-5e9, -5e9, 0.5]) cube(1e10); }", 12.0);
}
