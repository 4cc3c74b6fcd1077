use scadkit::{Loader, Memory};

use crate::common::Run;

fn with_library(text: &str) -> Memory {
    Memory::default().library_folder("libraries").file("libraries/kit/lib.scad", text)
}

#[test]
fn an_included_value_can_be_overridden() {
    let run = Run::among(
        with_library("size = 1; twice = 2 * size; echo(twice);"),
        "include <kit/lib.scad>\nsize = 5;",
    );
    assert_eq!(run.echoes(), ["10"]);
    assert!(run.warnings().is_empty());
}

#[test]
fn use_brings_functions_and_modules_only() {
    let files = with_library("size = 3; function size() = size; module m() echo(size); echo(\"demo\");");
    assert_eq!(Run::among(files, "use <kit/lib.scad>\nsize = 1; echo(size()); m();").echoes(), ["3", "3"]);
}

#[test]
fn a_used_file_follows_the_callers_special_variables_and_keeps_its_own() {
    let files = with_library("$own = 1; wall = $nozzle * 2; function wall() = [wall, is_undef($own)];");
    let script = "use <kit/lib.scad>\necho([for ($nozzle = [1, 2, 1]) wall()]);";
    assert_eq!(Run::among(files, script).echoes(), ["[[2, true], [4, true], [2, true]]"]);
}

#[test]
fn the_last_use_goes_first_and_is_not_passed_on() {
    let files = Memory::default()
        .file("a.scad", "function f() = \"a\";")
        .file("b.scad", "use <sub\\c.scad>\nfunction f() = g();")
        .file("sub/c.scad", "use <../b.scad>\nfunction g() = \"c\";");
    assert_eq!(Run::among(files, "use <a.scad>\nuse <b.scad>\necho(f(), g());").echoes(), ["\"c\", undef"]);
}

#[test]
fn an_include_can_stand_inside_an_expression() {
    let files = Memory::default().file("points.txt", "[1, 2], [3, 4]");
    assert_eq!(
        Run::among(files, "points = [include <points.txt>]; echo(points);").echoes(),
        ["[[1, 2], [3, 4]]"]
    );
}

#[test]
fn a_cycle_of_includes_is_cut() {
    let files = Memory::default()
        .file("a.scad", "include <b.scad>\necho(1);")
        .file("b.scad", "include <a.scad>\necho(2);");
    let run = Run::among(files, "include <a.scad>");
    assert_eq!(run.echoes(), ["2", "1"]);
    assert_eq!(run.warnings()[0].location().unwrap().file(), "b.scad");
}

#[test]
fn definitions_override_the_script() {
    let files = Memory::default().file("main.scad", "a = 1; b = a + 1; echo(b, c);");
    let run = Run::with(Loader::new().world(files).define("a = 10").define("c=\"x\""));
    assert_eq!(run.echoes(), ["11, \"x\""]);
    assert!(run.warnings().is_empty());
}

#[test]
fn a_stray_byte_does_not_spoil_the_rest_of_a_utf8_file() {
    let files =
        Memory::default().file("a.scad", *b"// \xb0\necho(\"\xc3\xa4\xc3\xb6\xc3\xbc\", ord(\"\xc4\"));");
    let run = Run::among(files, "include <a.scad>");
    assert_eq!(run.echoes(), ["\"äöü\", undef"]);
    assert!(run.warnings()[0].message().contains("not UTF-8"));
}

#[test]
fn a_definition_is_an_expression_if_it_can_be_one() {
    for (value, expected) in [
        ("1e-3", "0.001"),
        ("2.5E-1", "0.25"),
        ("100/n", "25"),
        ("5-n", "1"),
        ("-PI", "-3.14159"),
        ("0x10", "16"),
        ("lid", "\"lid\""),
        ("n/lid.stl", "\"n/lid.stl\""),
        ("../a.scad", "\"../a.scad\""),
        ("1.2.3", "\"1.2.3\""),
        ("1.0.stl", "\"1.0.stl\""),
        ("12e45678", "\"12e45678\""),
        ("n.2", "\"n.2\""),
        ("M3-nut", "\"M3-nut\""),
    ] {
        let files = Memory::default().file("main.scad", "n = 4; x = 0; echo(x);");
        assert_eq!(Run::with(Loader::new().world(files).define(format!("x={value}"))).echoes(), [expected]);
    }
}
