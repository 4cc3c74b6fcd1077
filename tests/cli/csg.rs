//! OpenSCAD's `.csg`, as output and as input.

use crate::common::{Folder, assert_near, volume};

#[test]
fn the_text_is_laid_out_as_openscads() {
    let script = r#"module peg() cylinder(h = 2, r = 1, $fn = 6);
        difference() { color("green") cube(3); for (x = [1, 2]) translate([x, 0]) peg(); #sphere(0.5); }
        linear_extrude(2, twist = 90) square(1);"#;
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["a.scad", "-o", "a.csg"]);
    let peg = |x| {
        format!(
            "\t\tmultmatrix([[1, 0, 0, {x}], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]) {{\n\t\t\tgroup() {{\n\
             \t\t\t\tcylinder($fn = 6, $fa = 12, $fs = 2, h = 2, r1 = 1, r2 = 1, center = false);\n\t\t\t}}\n\t\t}}\n"
        )
    };
    let expected = [
        "difference() {\n\tcolor([0, 0.501961, 0, 1]) {\n\t\tcube(size = [3, 3, 3], center = false);\n\t}\n",
        &format!("\tgroup() {{\n{}{}\t}}\n", peg(1), peg(2)),
        "#\tsphere($fn = 0, $fa = 12, $fs = 2, r = 0.5);\n}\n",
        "linear_extrude(height = 2, twist = 90, $fn = 0, $fa = 12, $fs = 2) {\n",
        "\tsquare(size = [1, 1], center = false);\n}\n\n",
    ];
    assert_eq!(folder.text("a.csg"), expected.concat());
}

#[test]
fn every_kind_of_node_reads_back_to_the_same_solid() {
    for script in [
        "sphere(7, $fa = 7, $fs = 0.3); cylinder(20, 3, 0, $fs = 0.9);",
        "rotate([10, 20, 30]) mirror([1, 1, 0]) intersection() { cube(9, true); sphere(6); }",
        "minkowski() { hull() { cube(1); translate([4, 4]) cube(1); } group() { cube(1); cube([2, 0.5, 1]); } }",
        "resize([9, 0, 0], auto = [false, true, false]) polyhedron([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], \
         [[0, 1, 2], [0, 3, 1], [1, 3, 2], [0, 2, 3]]);",
        "linear_extrude(5, v = [1, 0, 1], scale = [2, 0.5], slices = 3, center = true) offset(1, $fs = 0.1) square(4);",
        "rotate_extrude(100, 20) translate([9, 0]) offset(delta = 1, chamfer = true) fill() circle(2);",
        "linear_extrude(1) { text(\"B8i\", spacing = 0.5); projection(cut = true) sphere(4); }",
        "linear_extrude(1) polygon([[0, 0], [9, 0], [0, 9], [1, 1], [3, 1], [1, 3]], [[0, 1, 2], [3, 4, 5]]);",
        "cube(1); difference() { cube(0); cube(5); } %cube(9); *cube(9);",
        "cube(9); translate([9, 9]) !cube(2);",
        "use <scadkit.scad> part(\"a\") { cube(4); part(\"b\", [[\"role\", \"negative\"]]) cube(2); }",
    ] {
        let folder = Folder::with(&[("a.scad", script)]);
        folder.ok(&["convert", "a.scad", "a.csg", "a.stl", "--hardwarnings"]);
        folder.ok(&["convert", "a.csg", "b.stl", "--hardwarnings"]);
        assert_near(volume(&folder.model("b.stl")), volume(&folder.model("a.stl")));
    }
}

#[test]
fn openscads_own_file_is_read_without_a_warning() {
    let text = r#"surface(file = "a.dat", center = false, invert = false, timestamp = 7);
        import(file = "b.stl", origin = [0, 0], scale = 1, convexity = 1, $fn = 0, $fa = 12, $fs = 2, timestamp = 7);"#;
    let folder =
        Folder::with(&[("a.csg", text), ("a.dat", "2 2\n2 2"), ("b.scad", "translate([5, 0]) cube(2);")]);
    folder.ok(&["b.scad", "-o", "b.stl"]);
    folder.ok(&["a.csg", "-o", "a.stl", "--hardwarnings"]);
    assert_near(volume(&folder.model("a.stl")), 2.0 + 8.0);
}

#[test]
fn it_is_a_preview_unless_rendered() {
    let folder = Folder::with(&[("a.scad", "if ($preview) cube(1);")]);
    assert!(folder.ok(&["a.scad", "-o", "-", "--export-format", "csg"]).stdout.starts_with("cube("));
    assert_eq!(folder.ok(&["a.scad", "-o", "-", "--export-format", "csg", "--render"]).stdout, "\n");
}

#[test]
fn a_model_or_an_endless_expansion_is_refused() {
    let script =
        "module m(n) if (n == 0) cube(1); else { m(n - 1); translate([2 ^ n, 0]) m(n - 1); } m(depth);";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.run(&["a.scad", "-o", "a.csg", "-Ddepth=40"]).assert_fails(1, "--limit vertices=");
    folder.ok(&["a.scad", "-o", "a.stl", "-Ddepth=1"]);
    folder.run(&["convert", "a.stl", "a.csg"]).assert_fails(1, "write it as .scad");
}
