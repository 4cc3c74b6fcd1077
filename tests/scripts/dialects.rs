//! OpenSCAD2 and classic files that call each other.

use scadkit::{Memory, Structure};

use crate::common::{Run, assert_bounds, assert_near, placements, volume_of};

const LIBRARY: &str = "
    module shift(x) translate([x, 0, 0]) children();
    module nested(x) { assert(x > 0); if (true) shift(x) children(); }
    module copies(n) for (i = [1 : n]) shift(2 * i) children();
    module same() children();
    module spread() for (i = [0 : $children - 1]) shift(10 * i) children(i);
    module cut() difference() { for (i = [1, 2]) cube(i); #sphere(1); }
    module common() intersection_for(i = [1, 2]) cube(i);
    $lift = 0;
    module lifted(z) { $lift = z; children(); }
    function box(n) = [[0, 0], [n, 0], [n, n]];
    module box(n) translate([0, 0, $lift]) cube(n);
    function brick(n) = assert(false, \"only a module\");
    module brick(n) { assert(n > 0, \"too small\"); translate([0, 0, $lift]) cube(n); }
    function rod() = [1];
    module rod() cylinder(r = 1, h = 1);
    function up(z) = [0, 0, z];
    module up(z) translate([0, 0, z]) children();
    function rail(n) = 2 * n;
    module rail(n) cube([n, 1, 1]);
    function hull(points) = [for (p = points) p.x];
    function square(n) = [[0, 0], [n, n]];
    module cross() cube(1);
    function moved(x, path) = [for (p = path) p + [x, 0]];
    module moved(x) translate([x, 0]) children();
    mirror = true;
    function path() = [[0, 0], [1, 1]];";

const LOLLIPOP: &str = "radius = 10; diameter = 3; height = 50;
    translate([0, 0, height]) sphere(r = radius);
    cylinder(d = diameter, h = height);";

const MODERN: &str = "
    scale = 3;
    double(x) = 2 * x;
    peg = { h = 2; cube([1, 1, h]); };
    bar(n) = cube([n, 1, 1]);
    row(n)(children) = { for (i = [1..n]) translate([10 * i, 0, 0]) children; };
    sides(n)(children) = { $fn = n; children; };
    four(children) = { $fn = 4; children; };
    less()(children) = difference() children;
    cube(100);";

fn run(script: &str) -> Run {
    let files = Memory::default()
        .file("lib.scad", LIBRARY)
        .file("lollipop.scad", LOLLIPOP)
        .file("modern.scad", MODERN)
        .file("wrapper.scad", "use script(\"lib.scad\"); tile = box(2);")
        .file("broken.scad", "f(x) = x;\ng(x) = (x;")
        .file("base.scad", "UNIT = 2; function twice(x) = 2 * x; module cube(n) sphere(n);")
        .file("extra.scad", "size = twice(UNIT); module thing() cube(size);")
        .file("more.scad", "module pair() { thing(); cube(UNIT); }")
        .file("alone.scad", "module own(UNIT) cube(UNIT);")
        .file("whole.scad", "include <base.scad>\nfunction four() = twice(2);");
    Run::among(files, script)
}

fn with_library(script: &str) -> Run {
    run(&format!("use script(\"lib.scad\"); {script}"))
}

#[track_caller]
fn assert_echoes(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(with_library(script).echoes().join("\n"), *expected, "{script}");
    }
}

#[track_caller]
fn assert_volumes(start: fn(&str) -> Run, cases: &[(&str, f64)]) {
    for (script, expected) in cases {
        let mut run = start(script);
        assert_near(volume_of(&run.model(Structure::Fused)), *expected, script);
        assert!(run.warnings().is_empty(), "{script}");
    }
}

#[test]
fn metadata_survives_a_classic_module() {
    for (shape, expected) in [
        ("shift(5) p", "[3]"),
        ("nested(5) same() p", "[3]"),
        ("copies(2) shift(1) p", "[3, 3]"),
        ("spread() { p; cube(1); p; }", "[3, 3]"),
        ("shift(1) (cube(1) overlay { price = 4; })", "[4]"),
        ("shift(1) { price = 5; cube(1); cube(2); }", "[5]"),
        ("shift(1) unnamed[0]", "[6]"),
        ("same() (box(1) overlay { price = 7; })", "[7]"),
    ] {
        let script = format!(
            "p = cube(1) overlay {{ price = 3; }}; unnamed = [cube(1) overlay {{ price = 6; }}];
             total(n) = defined n.price ? [n.price] : [for (c = inside(n)) each total(c)];
             echo(total({{ {shape}; }}));"
        );
        assert_echoes(&[(&script, expected)]);
    }
}

#[test]
fn a_classic_shape_equals_the_same_expression() {
    assert_echoes(&[
        (
            "p = cube(1); echo((nested(5) p) == (translate([5, 0, 0]) p), (shift(5) p) == (shift(6) p));",
            "true, false",
        ),
        ("p = cube(1); echo(inside(nested(5) p) == [p], name_of(inside(shift(5) p)[0]));", "true, \"p\""),
        (
            "a = cube(1) overlay {n = 1;}; b = cube(1) overlay {n = 2;}; echo((same() a) == (same() b));",
            "false",
        ),
        ("echo(cut(), name_of(cut()));", "difference() { { cube(1); cube(2); }; #sphere(1); }, \"cut\""),
        ("echo(common() == intersection() { cube(1); cube(2); }, common() == common());", "true, true"),
    ]);
    assert_volumes(with_library, &[("inside(copies(2) shift(1) cube(1))[1];", 1.0)]);
    let mut piece = with_library("inside(copies(2) shift(1) cube(1))[1];");
    assert_bounds(&piece.model(Structure::Kept), [5.0, 0.0, 0.0], [6.0, 1.0, 1.0]);
}

#[test]
fn the_shapes_of_a_classic_file_are_values() {
    assert_echoes(&[
        (
            "l = script(\"lollipop.scad\"); echo(len(l), l[1] == cylinder(d = 3, h = 50), l[1] == l(height = 9)[1]);",
            "2, true, false",
        ),
        ("echo(script(\"lollipop.scad\")[0]);", "translate([0, 0, 50]) sphere(r = 10)"),
        (&format!("echo(script(\"lollipop.scad\") == {{ {LOLLIPOP} }});"), "true"),
    ]);
}

#[test]
fn a_name_that_is_both_means_the_module_as_geometry() {
    assert_volumes(
        with_library,
        &[
            ("lid = box(2); lid;", 8.0),
            ("lid = brick(2); lid;", 8.0),
            ("all = [for (n = [1, 2]) box(n)]; spread() all;", 9.0),
            ("r = rail(3); r; shift(r) r;", 6.0),
            ("h = hull() { cube(1); shift(2) cube(1); }; h;", 3.0),
            ("s = square(2); linear_extrude(len(s)) s;", 8.0),
            ("mirror([1, 0, 0]) cross();", 1.0),
            ("let (b = box(3)) b;", 27.0),
            ("twice(s) = { s; shift(5) s; }; twice(box(2));", 16.0),
            ("make(n) = box(n); r = {a = make(2), b = 1}; r.a;", 8.0),
            ("a = box(2); b = brick(1); difference() { a; b; };", 7.0),
            ("r = let ($fn = 4) rod(); r;", 2.0),
        ],
    );
    assert_echoes(&[(
        "b = box(2); b; echo(b, len(b), is_shape(brick(1)));",
        "[[0, 0], [2, 0], [2, 2]], 3, true",
    )]);
    assert_echoes(&[(
        "r = rail(3); echo(r, hull([[4, 5]]), cross([1, 0], [0, 1]), mirror);",
        "6, [4], 1, true",
    )]);
    assert_eq!(placements(&with_library("lid = box(2); lid; lid;").model(Structure::Kept)), "box×2 lid×2");
    for script in [
        "b = box(1); lifted(5) b;",
        "b = brick(1); lifted(5) b;",
        "b = box(1) overlay { price = 1; }; lifted(5) b;",
        "raise = up(5); raise(cube(1));",
    ] {
        assert_bounds(&with_library(script).model(Structure::Kept), [0.0, 0.0, 5.0], [1.0, 1.0, 6.0]);
    }
    let error = with_library("b = brick(0); b;").error();
    assert!(error.message().contains("too small") && error.to_string().contains("only a module"));
}

#[test]
fn data_is_not_dropped_in_silence() {
    for script in ["path(); cube(1);", "p = path(); translate([1, 0]) p;", "shift(1) path();", "[1, 2];"] {
        let warnings = with_library(script).warnings();
        assert!(warnings.len() == 1 && warnings[0].message().contains("gives no geometry"), "{script}");
    }
    assert_volumes(with_library, &[("[]; [undef, []]; [cube(1), 2];", 1.0)]);
}

#[test]
fn a_classic_file_finds_what_it_lacks_in_those_used_before() {
    for (script, expected) in [
        ("use script(\"extra.scad\"); echo(size, thing());", "4, sphere(4)"),
        (
            "extra = script(\"extra.scad\"); echo(extra.size, defined extra.UNIT, extra(size = 1).thing());",
            "4, false, sphere(1)",
        ),
        ("use script(\"extra.scad\"); use script(\"more.scad\"); echo(pair());", "{ sphere(4); sphere(2); }"),
        ("use script(\"alone.scad\"); echo(own(1));", "cube(1)"),
        ("use script(\"whole.scad\"); echo(four(), twice(1));", "4, 2"),
    ] {
        let run = run(&format!("use script(\"base.scad\"); {script}"));
        assert_eq!((run.echoes(), run.warnings().len()), (vec![expected.into()], 0), "{script}");
    }
    assert_eq!(
        run("use script(\"base.scad\")(UNIT = 5); echo(script(\"extra.scad\").size);").echoes(),
        ["10"]
    );
}

#[test]
fn a_classic_file_uses_an_openscad2_file() {
    let classic = |script: &str| run(&format!("use <modern.scad>\nuse <wrapper.scad>\n{script}"));
    assert_eq!(classic("function f(x) = double(x); echo(f(2), double(4));").echoes(), ["4, 8"]);
    assert_volumes(
        classic,
        &[
            ("peg();", 2.0),
            ("scale(2) peg(h = 3);", 24.0),
            ("row(3) bar(2);", 6.0),
            ("tile();", 8.0),
            ("sides(4) cylinder(r = 1, h = 1);", 2.0),
            ("four() cylinder(r = 1, h = 1);", 2.0),
            ("less() { cube(2); cube(1); }", 7.0),
            ("module three() row(3) children(); three() cube(1);", 3.0),
        ],
    );
    assert_eq!(placements(&classic("row(3) bar(2);").model(Structure::Kept)), "bar×3");
    assert!(classic("pig();").warnings()[0].message().contains("unknown module"));
    assert_eq!(run("use <broken.scad>").error().location().unwrap().line(), 2);
}

#[test]
fn children_in_place_see_what_an_operator_sets() {
    let start = |script: &str| with_library(&format!("sides(n)(c) = {{ $fn = n; c; }}; {script}"));
    assert_volumes(
        start,
        &[
            ("sides(4) cylinder(r = 1, h = 1);", 2.0),
            ("sides(4)(cylinder(r = 1, h = 1));", 2.0),
            ("x = sides(4) << cylinder(r = 1, h = 1); x;", 2.0),
            ("sides(4) { shift(1) cylinder(r = 1, h = 1); };", 2.0),
            ("sides(4)([cylinder(r = 1, h = 1)]);", 2.0),
            ("four()(c) = let ($fn = 4) c; four() cylinder(r = 1, h = 1);", 2.0),
            ("four()(c) = sides(4) c; four() cylinder(r = 1, h = 1);", 2.0),
            ("steps(n)(c) = { for ($i = [1..n]) shift(5 * $i) c; }; steps(2) cube($i);", 9.0),
            ("apart()(c) = spread() c; apart() { cube(1); cube(2); };", 9.0),
            ("fixed = cylinder(r = 1, h = 1, $fn = 4); sides(9) fixed;", 2.0),
        ],
    );
    let mut raised = with_library("high()(c) = lifted(5) c; high() box(1);");
    assert_bounds(&raised.model(Structure::Kept), [0.0, 0.0, 5.0], [1.0, 1.0, 6.0]);
    assert_echoes(&[
        ("both()(c) = [c, c]; echo(both()(echo(\"once\") abs(-1)));", "\"once\"\n[1, 1]"),
        ("count(n)(sum) = n == 0 ? sum : count(n - 1)(abs(sum + 1)); echo(count(100000)(0));", "100000"),
    ]);
}

#[test]
fn a_name_that_is_both_is_one_shape_as_the_children_of_an_operator() {
    let start = |script: &str| {
        with_library(&format!("lid = box(2); first()(c) = {{ assert(len(c) == 1); c[0]; }}; {script}"))
    };
    assert_volumes(
        start,
        &[
            ("first() lid;", 8.0),
            ("first()(lid);", 8.0),
            ("x = first() lid; x;", 8.0),
            ("x = first() box(2); x;", 8.0),
            ("r = {a = lid, b = 1}; first() r.a;", 8.0),
            ("r = rail(3); x = first() r; x;", 3.0),
            ("all()(c) = { for (it = c) shift(5) it; }; all() lid;", 8.0),
            ("all(c) = { for (it = c) shift(5) it; }; all lid;", 8.0),
            ("head()(c) = c[0]; head() lid;", 8.0),
            ("head()(c) = shift(1) c[0]; x = head() lid; x;", 8.0),
            ("outer()(c) = first() c; x = outer() box(2); x;", 8.0),
            ("slab(h)(p) = linear_extrude(h) polygon(p); slab(3)(lid); slab(3) lid;", 6.0),
            ("slab(h)(p) = linear_extrude(h) polygon(p); f()(p) = { slab(3) p; }; f() lid;", 6.0),
            ("f(n)(p) = n == 0 ? linear_extrude(1) polygon(p) : f(n - 1)(p); f(2)(lid);", 2.0),
            ("posts()(p) = { for (at = p) translate(at) cube(1); }; posts() lid;", 3.0),
        ],
    );
    let mut raised = start("high()(c) = { lifted(5) c[0]; }; high() lid;");
    assert_bounds(&raised.model(Structure::Kept), [0.0, 0.0, 5.0], [2.0, 2.0, 7.0]);
    assert_echoes(&[
        ("lid = box(2); at(i)(p) = p[i]; echo(at(1)(lid), at(1) lid);", "[2, 0], [2, 0]"),
        ("lid = box(2); echo(name_of(lid), name_of(box(1)), is_shape(lid));", "\"lid\", \"box\", false"),
    ]);
}

#[test]
fn an_operator_of_only_children_passes_on_what_it_sets() {
    assert_volumes(
        with_library,
        &[
            ("four(c) = { $fn = 4; c; }; four cylinder(r = 1, h = 1);", 2.0),
            ("four(c) = { $fn = 4; c; }; x = four << cylinder(r = 1, h = 1); x;", 2.0),
            ("four(c) = let ($fn = 4) c; four { cylinder(r = 1, h = 1); };", 2.0),
            ("outer(c) = four c; four(c) = { $fn = 4; c; }; outer rod();", 2.0),
            ("post(h) = { cube([1, 1, h]); }; post(2); post abs(-3);", 3.0),
        ],
    );
}

#[test]
fn an_object_of_only_fields_is_not_dropped_in_silence() {
    let warnings = |script: &str| {
        with_library(&format!("f(x) = {{ y = x * 2; }}; data = {{ k = 1; }}; cube(1); {script}")).warnings()
    };
    for script in [
        "f(2);",
        "data;",
        "data(k = 2);",
        "for (i = [1, 2]) f(i);",
        "[cube(1), data];",
        "translate([1, 0, 0]) f(2);",
        "shift(1) f(2);",
        "data overlay { j = 2; };",
        "more = { include data; j = 2; }; more;",
        "only(k) data;",
    ] {
        let warnings = warnings(script);
        assert!(warnings.len() == 1 && warnings[0].message().contains("gives no geometry"), "{script}");
    }
    for script in [
        "glue = { kind = \"bought\"; }; glue;",
        "{ price = 3; };",
        "g(x) = { y = x; if (y > 5) cube(y); }; g(1);",
        "g(x) = { y = x; for (i = []) cube(y); }; g(1);",
        "g(x) = { y = x; assert(y > 0); }; g(1);",
        "g(x) = { y = x; echo(y); }; g(1);",
        "cube(1) overlay data;",
        "include data; {};",
    ] {
        assert!(warnings(script).is_empty(), "{script}");
    }
}

#[test]
fn a_path_that_is_used_as_geometry_gets_a_hint() {
    for script in ["m;", "linear_extrude(1) m;", "shift(1) m;", "f()(c) = { c[0]; }; f() m;"] {
        let error = with_library(&format!("m = moved(5, box(2)); {script}")).error();
        let is_helpful = |hint: &&String| hint.contains("gave the data") && hint.contains("`polygon()`");
        assert_eq!(error.hints().iter().filter(is_helpful).count(), 1, "{script}");
    }
    assert_volumes(with_library, &[("m = moved(5, box(2)); linear_extrude(1) polygon(m);", 2.0)]);
}
