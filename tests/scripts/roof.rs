use std::f64::consts::{PI, SQRT_2};

use scadkit::Structure;

use crate::common::{Run, assert_bounds, assert_near, assert_volumes, model, solid, volume_of};

const METHODS: [&str; 2] = ["straight", "voronoi"];

const ELL: &str = "polygon([[0, 0], [6, 0], [6, 2], [2, 2], [2, 6], [0, 6]]);";

#[test]
fn both_methods_give_the_same_roof_over_a_convex_shape() {
    let pyramid = |sides: f64| sides * (PI / sides).tan() * (10.0 * (PI / sides).cos()).powi(3) / 3.0;
    for method in METHODS {
        for (shape, volume) in [
            ("square(20);", 4000.0 / 3.0),
            ("rotate(31) square([10, 2]);", 8.0 + 4.0 / 3.0),
            ("translate([1e5, 0]) mirror([1, 0]) square(6);", 36.0),
            ("polygon([[0, 0], [3, 0], [6, 0], [6, 1], [6, 6], [6, 6], [0, 6]]);", 36.0),
            ("polygon([[0, 0], [4, 0], [0, 3]]);", 2.0),
            ("circle(10, $fn = 6);", pyramid(6.0)),
            ("circle(10, $fn = 720);", pyramid(720.0)),
            ("{ square(6); translate([6, 6]) square(6); translate([20, 0]) square(6); }", 108.0),
        ] {
            assert_volumes(&[(&format!("roof(method = \"{method}\", convexity = 2) {shape}"), volume)]);
        }
        let tip = solid(&format!("roof(\"{method}\") circle(10, $fn = 12);"));
        assert_eq!(tip.triangle_count(), 12 + 10);
        assert_bounds(&model(&format!("roof(\"{method}\") square([9, 4]);")), [0.0; 3], [9.0, 4.0, 2.0]);
    }
}

/// A bar that is 2 wide has a section of 1, and a hip at its end takes 1/3 off.
#[test]
fn a_straight_roof_has_valleys() {
    for (shape, volume) in [
        (ELL, 10.0 - 2.0 / 3.0),
        ("difference() { square(10, center = true); square(6, center = true); }", 32.0),
        ("{ square([10, 2], center = true); square([2, 10], center = true); }", 16.0 + 4.0 / 3.0),
    ] {
        for turn in [0, 17, 45] {
            assert_volumes(&[(&format!("roof(\"straight\") rotate({turn}) {shape}"), volume)]);
        }
    }
}

/// Both sides of the tooth vanish at once. The expected volume is OpenSCAD's.
#[test]
fn a_straight_roof_over_a_symmetric_shape_is_symmetric() {
    let tooth = "polygon([[-10, -20], [10, -20], [10, 3], [1, 0], [0, 1], [-1, 0], [-10, 3]]);";
    assert_volumes(&[(&format!("roof(\"straight\") {tooth}"), 1394.7707)]);
}

#[test]
fn a_voronoi_roof_has_a_cone_over_a_reflex_corner_as_fine_as_fn_says() {
    let top = 4.0 - 2.0 * SQRT_2;
    assert_bounds(&model(&format!("roof() {ELL}")), [0.0; 3], [6.0, 6.0, top]);

    // Sum the distance from the outline over the square at the bend. Each arm adds 4 - 1/3.
    let cells = (0..400).map(|step| (f64::from(step) + 0.5) / 200.0);
    let height = |x: f64, y: f64| x.min(y).min((2.0 - x).hypot(2.0 - y));
    let bend: f64 = cells.clone().flat_map(|x| cells.clone().map(move |y| height(x, y))).sum();
    let error = |facets: &str| {
        (solid(&format!("roof({facets}) {ELL}")).volume() - bend / 40_000.0 - 22.0 / 3.0).abs()
    };
    assert!(error("$fn = 720") < 1e-4 && error("$fa = 0.5, $fs = 0.01") < 1e-4);
    assert!(error("$fn = 8") > 1e-2);
}

/// The expected volumes are OpenSCAD's.
#[test]
fn a_voronoi_roof_has_openscads_facets() {
    for (script, expected) in [
        (format!("roof() {ELL}"), 9.4240),
        (format!("roof() scale(10) {ELL}"), 9417.115),
        ("roof() difference() { square(10, true); square(2, true); }".into(), 98.9022),
        ("roof($fn = 200) { square([10, 2], true); square([2, 10], true); }".into(), 17.8856),
    ] {
        assert!((solid(&script).volume() / expected - 1.0).abs() < 2e-5, "{script}");
    }
}

/// At the height `h`, a roof's section is its shape with an offset of `-h`.
#[test]
fn the_sections_of_a_roof_are_offsets() {
    let shapes = [
        "text(\"B&g\", size = 20, $fn = 16);",
        "difference() { circle(9, $fn = 60); circle(5, $fn = 60); }",
        "difference() { square(20); for (x = [4:4:16], y = [4:4:16]) translate([x, y]) square(2, true); }",
        // These holes touch the outline and each other.
        "difference() { square(12); polygon([[6, 0], [8, 3], [6, 6], [4, 3]]); translate([6, 6]) square(3); }",
    ];
    for shape in shapes {
        for (method, offset) in METHODS.into_iter().zip(["delta", "r"]) {
            let roof = format!("roof(\"{method}\", $fn = 90) {shape}");
            assert!(solid(&roof).volume() > 0.0);
            let area = |flat: String| volume_of(&model(&format!("linear_extrude(1) {flat}")));
            let section = area(format!("projection(cut = true) translate([0, 0, -0.3]) {roof}"));
            let expected = area(format!("offset({offset} = -0.3, $fn = 90) {shape}"));
            assert!((section / expected - 1.0).abs() < 2e-3, "{section}, not {expected}: {roof}");
        }
    }
}

/// Bars on a grid make edges, corners and events coincide in every way. A face that folds over another would
/// add to the area that is seen from below.
#[test]
fn no_face_folds_over_on_shapes_that_are_full_of_coincidences() {
    let bars = |list: &str| {
        format!(
            "for (it = {list}) translate([it[0], it[1]]) rotate(45 * it[2]) square([it[3], it[4]], true);"
        )
    };
    let mut shapes = vec![
        "offset(0) rotate(13) ".to_owned()
            + &bars(
                "[[4, 0, 0, 2, 2], [2, 3, 3, 8, 1], [5, 1, 4, 8, 1], [1, 2, 6, 3, 1], [8, 2, 7, 7, 1],
                  [8, 1, 2, 6, 2], [5, 4, 0, 8, 1], [8, 1, 7, 4, 1]]",
            ),
        "translate([1000.1, 3.3]) difference() {
             union() { circle(10, $fn = 70); for (a = [1:35]) rotate(a * 360 / 35) translate([10, 0]) circle(1, $fn = 5); }
             circle(4, $fn = 35);
         }"
        .to_owned(),
    ];
    shapes.extend((0..12).map(|seed| {
        bars(&format!("[for (n = [1:8]) [for (x = rands(1, 9, 4, 8 * {seed} + n)) floor(x), 1 + n % 2]]"))
    }));
    for (shape, method) in shapes.iter().flat_map(|shape| METHODS.map(|method| (shape, method))) {
        let mesh = solid(&format!("roof(\"{method}\") {shape}"));
        let facing_down = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|corner| mesh.vertices()[corner as usize]);
            ((b[1] - a[1]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[1] - a[1])).max(0.0) / 2.0
        };
        let floor = solid(&format!("linear_extrude(1) {shape}")).volume();
        assert_near(mesh.triangles().iter().map(facing_down).sum(), floor, shape);
    }
}

#[test]
fn an_unknown_method_is_warned_of() {
    let mut run = Run::of("roof(method = \"hip\") square(6); roof();");
    assert_near(volume_of(&run.model(Structure::Fused)), 36.0, "the default method");
    assert!(run.warnings()[0].message().contains("\"straight\" or \"voronoi\""));
}

#[test]
fn a_roof_is_a_value_in_openscad2() {
    assert_volumes(&[("hip = roof(\"straight\") square(6); translate([0, 0, volume_of(hip)]) hip;", 36.0)]);
}
