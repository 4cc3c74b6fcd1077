//! `bounds_of`, `volume_of` and `area_of`.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scadkit::{Loader, Memory, Structure};

use crate::common::{Run, assert_bounds, assert_near, echoes, volume_of};
use crate::openscad2::{assert_echoes, assert_errors, run};

#[track_caller]
fn assert_measures(cases: &[(&str, &str)]) {
    for (shape, expected) in cases {
        assert_echoes(&[(&format!("x = {shape}; echo(bounds_of(x), volume_of(x), area_of(x));"), expected)]);
    }
}

#[test]
fn solids_are_measured_fused() {
    assert_measures(&[
        ("translate([1, 0, 0]) cube([1, 2, 3])", "[[1, 0, 0], [2, 2, 3]], 6, 22"),
        ("mirror([1, 0, 0]) cube(2)", "[[-2, 0, 0], [0, 2, 2]], 8, 24"),
        ("[cube(2), translate([1, 0, 0]) cube(2)]", "[[0, 0, 0], [3, 2, 2]], 12, 32"),
        ("difference() { cube(2); translate([1, -1, -1]) cube(4); }", "[[0, 0, 0], [1, 2, 2]], 4, 16"),
        ("{ a = 1; cube(a); %cube(9); }(a = 2)", "[[0, 0, 0], [2, 2, 2]], 8, 24"),
    ]);
}

#[test]
fn flat_shapes_have_two_coordinates_and_no_volume() {
    assert_measures(&[
        ("difference() { square(4, center = true); square(1); }", "[[-2, -2], [2, 2]], 0, 15"),
        ("[square(1), translate([2, 0]) square(2)]", "[[0, 0], [4, 2]], 0, 5"),
    ]);
}

#[test]
fn an_empty_shape_has_no_bounds() {
    let apart = |shape| format!("intersection() {{ {shape}(1); translate([2, 0]) {shape}(1); }}");
    for shape in ["{}", "[]", "cube(0)", "%cube(1)", &apart("cube"), &apart("square")] {
        assert_measures(&[(shape, "undef, 0, 0")]);
    }
}

#[test]
fn data_is_not_measured() {
    assert_errors(&[
        ("echo(volume_of(3));", "needs a shape"),
        ("echo(bounds_of([[0, 0], [1, 1]]));", "needs a shape"),
    ]);
}

#[test]
fn a_scripts_own_function_wins() {
    for script in [
        "area_of(r) = 2 * r; echo(area_of(2));",
        "use { area_of(r) = 2 * r; }; echo(area_of(2));",
        "function area_of(r) = 2 * r; echo(area_of(2));",
        "a = 1; a = 2; area_of = function (r) 2 * r; echo(area_of(a));",
    ] {
        assert_eq!(echoes(script), "4", "{script}");
    }
}

#[test]
fn measuring_makes_a_file_openscad2() {
    assert_eq!(echoes("echo(volume_of(cube(2)));"), "8");
    let warnings = Run::of("module m() cube(1); echo(volume_of(1));").warnings();
    assert!(warnings[0].hints()[0].contains("only in OpenSCAD2"));
}

#[test]
fn imported_and_classic_geometry_is_measured() {
    let files = Memory::default()
        .file("lib.scad", "module block() cube([1, 2, 3]);")
        .file("wedge.off", "OFF\n4 4 0\n0 0 0\n6 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n");
    let script = "use script(\"lib.scad\"); echo(volume_of(block()), bounds_of(import(\"wedge.off\"))[1]);";
    assert_eq!(Run::among(files, script).echoes(), ["6, [6, 1, 1]"]);
}

#[test]
fn what_is_only_measured_is_not_drawn() {
    let model = run("cube(bounds_of(!cube([1, 2, 3]))[1] * 2);").model(Structure::Kept);
    assert_bounds(&model, [0.0; 3], [2.0, 4.0, 6.0]);
}

#[test]
fn a_measured_solid_is_not_built_again() {
    for shape in
        ["difference() { cube(3); cube(2); cube(1); }", "{ cube(1); cube(2); cube([19 / 4, 2, 2]); }"]
    {
        let script = format!(
            "x = {shape}; v = volume_of(x); others = [for (i = [1..9]) volume_of(sphere(i))];
             x; translate([9, 0, 0]) cube(v);"
        );
        let steps = Arc::new(AtomicUsize::new(0));
        let sink = steps.clone();
        let loader = Loader::new().world(Memory::default().file("main.scad", script));
        let mut run = Run::with(loader.on_progress(move |_, all| sink.store(all, Ordering::Relaxed)));
        assert_near(volume_of(&run.model(Structure::Fused)), 19.0 + 19f64.powi(3), shape);

        // The steps are the known solid, the last cube, and their union.
        assert_eq!(steps.load(Ordering::Relaxed), 3, "{shape}");
    }
}
