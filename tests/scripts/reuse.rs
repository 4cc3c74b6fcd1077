//! Reusing the results of module calls must change nothing.

use scadkit::converters::{WriteOptions, format_named};
use scadkit::{Loader, Memory, Structure};

use crate::common::{Run, placements};

/// Compares all that the script gives with reuse on and off, and returns its placements.
fn same_either_way(script: &str) -> String {
    let [on, off] = [true, false].map(|reuse| {
        let mut run =
            Run::with(Loader::new().world(Memory::default().file("main.scad", script)).reuse_calls(reuse));
        let (model, mut json) = (run.model(Structure::Kept), vec![]);
        format_named("json").unwrap().write(&model, &mut json, &WriteOptions::default()).unwrap();
        let warnings: Vec<_> = run.warnings().iter().map(ToString::to_string).collect();
        (placements(&model), run.echoes(), warnings, String::from_utf8(json).unwrap())
    });
    assert_eq!(on, off);
    on.0
}

#[test]
fn echoes_and_warnings() {
    assert_eq!(
        same_either_way("module a() { echo(1); cube(nowhere); } module b() a(); b(); b();"),
        "a×2 b×2"
    );
}

#[test]
fn special_variables_that_are_read_at_any_depth() {
    let script = "function size() = $size; module a() cube(size()); module b() a();
                  for ($size = [1, 2, 1], $other = [1, 2]) b();";
    assert_eq!(same_either_way(script), "a×2 a×4 b×2 b×4");
    assert_eq!(same_either_way("module a() cube(is_undef($s) ? 1 : $s); a(); a($s = 2); a();"), "a×1 a×2");
    assert_eq!(same_either_way("module a() sphere(1); a($fn = 4); a($fn = 5);"), "a×1 a×1");
}

#[test]
fn a_tracked_transform_counts_only_where_it_is_read() {
    let script = "$at = [0, 0];
                  module move(v) { $at = $at + v; translate(v) children(); }
                  module blind() move([1, 1]) cube(1);
                  module aware() move([1, 1]) cube($at.x);
                  for (x = [1, 2, 1]) move([x, 0]) { blind(); aware(); }
                  blind($at = undef);";
    assert_eq!(same_either_way(script), "aware×1 aware×2 blind×4");
}

#[test]
fn random_numbers() {
    assert_eq!(same_either_way("module a() cube(rands(1, 2, 1)[0]); a(); a();"), "a×1 a×1");
    same_either_way(
        "module a() cube(rands(1, 2, 1, 7)[0]); a(); echo(rands(0, 1, 1)); a(); echo(rands(0, 1, 1));",
    );
}

#[test]
fn callers_names_and_depth() {
    let script =
        "module a() cube(len(parent_module(2))); module b() a(); module long() b(); module longer() b();
                  long(); longer(); long();";
    assert_eq!(same_either_way(script), "a×1 a×2 b×1 b×2 longer×1 long×2");
    assert_eq!(same_either_way("module a() cube($parent_modules); module b() a(); a(); b();"), "a×1 a×1 b×1");
}

#[test]
fn children_and_enclosing_variables() {
    same_either_way("module a() { cube(1); children(); } a(); a() sphere(2); a() sphere(3);");
    assert_eq!(same_either_way("module o(n) { module i() cube(n); i(); } o(1); o(2);"), "i×1 i×1 o×1 o×1");
    assert_eq!(same_either_way("module a(f) cube(f()); for (n = [1, 2]) a(function () n);"), "a×1 a×1");
}

#[test]
fn openscad2_functions_and_objects() {
    for body in [
        "cube(n)",
        "echo(n) cube(n)",
        "{ echo(n); cube(n); }",
        "{ k = echo(n) n; cube(k); }",
        "scale(2) { { echo(n); sphere(n); } }",
        "difference() { sphere(n + 1); cube(n); }",
        "difference() { echo(n) sphere(n + 1); cube(n); }",
        "sphere(n) overlay { price = n; }",
        "ball(r = n)",
        "pin(n)",
        "i_th(n, 3)",
        "noisy(r = n)",
        "let (a = { echo(n); cube(n); }) { a; a; }",
        "[sphere(n), cube(n)]",
    ] {
        same_either_way(&format!(
            "ball = {{ r = 1; sphere(r); }}; noisy = {{ r = 1; echo(r); cube(r); }};
             pin(n) = sphere(n); i_th(n, k) = k == 0 ? pin(n) : let ($fn = $fn + 1) i_th(n, k - 1);
             m(n) = {body};
             for (i = [0..3], n = [1, 2], sides = [4, 6]) translate([9 * i, 9 * n, 9 * sides]) m(n, $fn = sides);"
        ));
    }
}

#[test]
fn openscad2_objects_draw_their_own_random_numbers() {
    for body in [
        "cube(rands(1, 2, 1)[0])",
        "{ cube(rands(1, 2, 1)[0]); }",
        "scale(2) { { cube(rands(1, 2, 1)[0]); } }",
    ] {
        let model =
            crate::common::model(&format!("m() = {body}; for (i = [0..3]) translate([9 * i, 0]) m();"));
        assert_eq!(placements(&model), "m×1 m×1 m×1 m×1", "{body}");
    }
}

#[test]
fn equal_openscad2_calls_are_evaluated_once() {
    // Without reuse, each of these would take 2⁴⁰ calls.
    for body in [
        "n == 0 ? cube(1) : hull()([t(n - 1), t(n - 1)])",
        "n == 0 ? cube(1) : hull() { t(n - 1); t(n - 1); }",
        "{ if (n == 0) cube(1); else intersection() { t(n - 1); t(n - 1); } }",
    ] {
        assert!(Run::of(&format!("t(n) = {body}; t(40);")).document.unwrap().has_geometry(), "{body}");
    }
}

#[test]
fn equal_lists_that_stand_for_different_shapes() {
    let files = Memory::default().file("lib.scad", "function block(n) = [0]; module block(n) cube(n);");
    let script = "use script(\"lib.scad\"); twice(x) = scale(2) x; blocks = [block(1), block(1), block(2)];
                  echo([for (x = blocks) volume_of(twice(x))], volume_of(block(3)));";
    assert_eq!(Run::among(files, script).echoes(), ["[8, 8, 64], 27"]);
}
