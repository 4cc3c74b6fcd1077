//! Uses the built-ins of scripts, in both dialects. This file is never edited; `main.rs` says why.

use std::sync::mpsc;

use scadkit::objects::Units;
use scadkit::{Dialect, Loader, Memory, Message, Model, Structure};

use crate::{assert_near, volume};

const TETRAHEDRON: &str = "OFF\n4 4 0\n0 0 0\n6 0 0\n0 6 0\n0 0 6\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";

/// Runs a script, and returns its fused model and its last echo.
fn run(dialect: Dialect, script: &str) -> (Model, String) {
    let files = Memory::default()
        .file("main.scad", script)
        .file("lib.scad", "size = 2; function twice(x) = 2 * x; module block() cube(size);")
        .file("data.json", r#"{"width": 4}"#)
        .file("heights.dat", "1 1\n1 1\n")
        .file("corner.off", TETRAHEDRON);
    let (sender, messages) = mpsc::channel();
    let loader = Loader::new().world(files).dialect(dialect).on_message(move |it| _ = sender.send(it));
    let model = loader.open("main.scad").and_then(|mut document| document.model(Structure::Fused));
    let echoes =
        messages.try_iter().filter_map(|it| if let Message::Echo(text) = it { Some(text) } else { None });
    (model.unwrap_or_else(|error| panic!("{error}")), echoes.last().unwrap_or_default())
}

#[test]
fn functions() {
    for (arguments, expected) in [
        ("abs(-2), sign(-3), floor(1.5), ceil(1.5), round(2.5), sqrt(9)", "2, -1, 1, 2, 3, 3"),
        ("exp(0), ln(1), log(100), pow(2, 3), 2 ^ 4, 7 % 4, PI", "1, 0, 2, 8, 16, 3, 3.14159"),
        (
            "sin(30), cos(60), tan(45), asin(1), acos(0), atan(1), atan2(1, -1)",
            "0.5, 0.5, 1, 90, 90, 45, 135",
        ),
        ("min(3, 1), max([3, 1]), norm([3, 4]), cross([1, 0, 0], [0, 1, 0])", "1, 3, 5, [0, 0, 1]"),
        ("len(\"abc\"), concat([1], 2), lookup(1, [[0, 0], [2, 8]]), search(2, [1, 2])", "3, [1, 2], 4, [1]"),
        (
            "str(1, \"a\"), chr(65), ord(\"A\"), rands(2, 2, 2, 7), len(version())",
            "\"1a\", \"A\", 65, [2, 2], 3",
        ),
        ("is_undef(undef), is_bool(true), is_num(1), is_string(1)", "true, true, true, false"),
        ("is_list([]), is_function(function() 1), version_num() > 2e7", "true, true, true"),
        (
            "object(a = 1).a, has_key(object(a = 1), \"b\"), is_object(object()), [1, 2, 3].zx",
            "1, false, true, [3, 1]",
        ),
        (
            "import(\"data.json\").width, textmetrics(\"a\").size.x > 0, is_object(fontmetrics())",
            "4, true, true",
        ),
        ("[for (i = [1:4]) if (i != 2) let (j = 2 * i) each [j]], [1, 2] * [3, 4]", "[2, 6, 8], 11"),
        ("[for (i = 1; i < 5; i = 2 * i) i], (function(x) x + 1)(1), assert(true) 5", "[1, 2, 4], 2, 5"),
        ("$fn, $fa, $fs, $t, $preview, size = 1", "0, 12, 2, 0, false, size = 1"),
    ] {
        assert_eq!(run(Dialect::Classic, &format!("echo({arguments});")).1, expected, "{arguments}");
    }
    let script = "module m() echo(parent_module(0), $parent_modules, $children); m() cube(1);";
    assert_eq!(run(Dialect::Classic, script).1, "\"m\", 1, 1");
}

#[test]
fn modules() {
    for (script, expected) in [
        ("cube([1, 2, 3], center = true);", 6.0),
        ("cylinder(h = 3, r = 1, $fn = 4);", 6.0),
        ("cylinder(h = 3, d1 = 2, d2 = 0, $fn = 4);", 2.0),
        ("sphere(r = 1, $fn = 4);", 2f64.sqrt()),
        (
            "polyhedron([[0, 0, 0], [6, 0, 0], [0, 6, 0], [0, 0, 6]], [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]);",
            36.0,
        ),
        ("linear_extrude(2) polygon([[0, 0], [3, 0], [0, 4]]);", 12.0),
        ("linear_extrude(height = 3, scale = 0) circle(r = 1, $fn = 4);", 2.0),
        ("rotate_extrude($fn = 4) square([1, 3]);", 6.0),
        ("linear_extrude(1) offset(delta = 1) square(1);", 9.0),
        ("linear_extrude(1) fill() difference() { square(3, true); square(1, true); }", 9.0),
        ("linear_extrude(1) projection(cut = true) cube(2, true);", 4.0),
        ("union() { cube(2); translate([1, 0, 0]) cube(2); }", 12.0),
        ("difference() { cube(2); cube(1); }", 7.0),
        ("intersection() { cube(2); cube(2, true); }", 1.0),
        ("intersection_for (x = [0, 1]) translate([x, 0]) cube(2);", 4.0),
        ("hull() { cube(1); translate([4, 0, 0]) cube(1); }", 5.0),
        ("minkowski() { cube(1); cube(2); }", 27.0),
        ("rotate([0, 0, 30]) mirror([1, 0, 0]) scale([1, 2, 3]) cube(1);", 6.0),
        ("multmatrix([[2, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]) resize([1, 2, 3]) cube(5);", 12.0),
        ("color(\"red\", 0.5) render() group() #cube(1); %cube(5); *cube(6);", 1.0),
        ("cube(5); !cube(1);", 1.0),
        ("module second() children(1); second() { cube(1); let (s = 2) if (s > 1) cube(s); }", 8.0),
        ("use <lib.scad>\nscale(twice(1)) block();", 64.0),
        ("include <lib.scad>\nsize = 3; block();", 27.0),
        ("import(\"corner.off\");", 36.0),
        ("surface(\"heights.dat\");", 1.0),
        ("assign (s = 2) cube(s);", 8.0),
        ("use <scadkit.scad>\npart(\"lid\") cube(2);", 8.0),
        ("use <scadkit.scad>\nWall(baseLine = [[0, 0], [4, 0]], height = 3) cube([4, 1, 3]);", 12.0),
    ] {
        println!("{script}");
        assert_near(volume(&run(Dialect::Classic, script).0), expected);
    }
    let (letter, _) =
        run(Dialect::Classic, "linear_extrude(1) text(\"H\", size = 10, font = \"Liberation Sans\");");
    assert!((9.0..10.0).contains(&letter.resolve(Units::Millimeters).bounds().unwrap().size()[1]));
}

#[test]
fn openscad2() {
    for (script, expected) in [
        (
            "add(a)(b) = a + b; echo(add(1)(2), [1..5][1..2], -7 mod 3, not true or true);",
            "3, [2, 3], 2, true",
        ),
        (
            "peg = { d = 4; h = 5 * d; cube(h); }; echo(peg(d = 2).h, len(peg), defined peg.x);",
            "10, 1, false",
        ),
        (
            "a = merge[{d = 3, l = 1}, {l = 2}]; echo(a, is_record(a), is_shape(cube(1)));",
            "{d = 3, l = 2}, true, true",
        ),
        ("foot = cube(1) overlay { price = 3; }; echo(foot.price, name_of(foot));", "3, \"foot\""),
        ("echo(inside(rotate(45) << cube(1))[0] == cube(1), script(\"lib.scad\").size);", "true, 2"),
        ("use only(twice) script(\"lib.scad\"); b = { include { s = 3; }; }; echo(twice(b.s));", "6"),
    ] {
        assert_eq!(run(Dialect::OpenScad2, script).1, expected, "{script}");
    }
    let row = "row(n)(children) = { for (i = [1..n]) translate([3 * i, 0, 0]) children; }; row(3) cube(2);";
    assert_near(volume(&run(Dialect::OpenScad2, row).0), 24.0);
}
