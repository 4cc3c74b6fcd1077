//! OpenSCAD's own command line, and Customizer sets.

use crate::common::{Folder, assert_near, volume};

const SCRIPT: &str = r#"
width = 2; // [1:10]
label = "a";
size = [1, 1];
solid = true;
kind = "flat"; // [flat, round]
twice = width * 2;
/* [Hidden] */
secret = 1;
echo(width, label, size, solid, kind, twice, secret);
cube([width, 1, 1]);
"#;

const SETS: &str = r#"{"parameterSets": {
    "wide": {"width": "40", "label": "7\"", "size": "[2, 3]", "solid": "false", "kind": "odd", "twice": "1", "secret": "9"},
    "a/b": {"width": "3"}
}, "fileFormatVersion": "1"}"#;

#[test]
fn a_makefile_line_works() {
    let folder =
        Folder::with(&[("my part.scad", "include <size.scad> cube(size);"), ("size.scad", "size = 1;")]);
    let arguments = [
        "--enable=all",
        "--backend",
        "manifold",
        "--render",
        "-Dsize=2",
        "-d",
        "a.d",
        "-o",
        "a.stl",
        "-o",
        "a.3mf",
        "-q",
    ];
    assert_eq!(folder.ok(&[&arguments[..], &["my part.scad"]].concat()).stderr, "");
    assert!(folder.text("a.stl").starts_with("solid"));
    assert_near(volume(&folder.model("a.3mf")), 8.0);
    let root = folder.path("").canonicalize().unwrap();
    let rule = folder.text("a.d").replace(root.to_str().unwrap(), "");
    assert_eq!(rule, "a.stl a.3mf: \\\n\t/my\\ part.scad \\\n\t/size.scad\n");

    folder.ok(&["size.scad", "-D", "cube(1)", "--export-format", "binstl", "-o", "a.data"]);
    assert_eq!(folder.bytes("a.data").len(), 84 + 12 * 50);
}

#[test]
fn other_options_of_openscad_are_refused_by_name() {
    let folder = Folder::with(&[("a.scad", "cube(1);")]);
    for option in ["--view=axes", "-m", "--info"] {
        let name = option.split('=').next().unwrap();
        folder
            .run(&["a.scad", "-o", "a.png", option])
            .assert_fails(2, &format!("OpenSCAD's option `{name}`"));
    }
}

#[test]
fn hard_warnings_fail_and_write_nothing() {
    let folder = Folder::with(&[
        ("a.scad", "cube(unknown); cube(1);"),
        ("b.scad", "x = true ? 1 : assert(false, 1, 2); cube(x);"),
    ]);
    folder.run(&["a.scad", "-o", "a.stl", "--hardwarnings"]).assert_fails(1, "unknown");
    assert_eq!(folder.names(""), ["a.scad", "b.scad"]);
    folder.ok(&["b.scad", "-o", "a.stl", "--hardwarnings"]);
}

#[test]
fn a_set_gives_values_as_the_customizer_does() {
    let folder = Folder::with(&[("a.scad", SCRIPT), ("sets.json", SETS)]);
    folder.ok(&["a.scad", "-p", "sets.json", "-P", "wide", "-o", "a.echo"]);
    assert_eq!(folder.text("a.echo"), "ECHO: 10, \"7\"\", [2, 3], false, \"flat\", 20, 1\n");
    folder.ok(&["a.scad", "-p", "sets.json", "-P", "wide", "-D", "width=5", "-o", "a.echo"]);
    assert!(folder.text("a.echo").starts_with("ECHO: 5,"));
    folder.run(&["a.scad", "-p", "sets.json", "-P", "tall", "-o", "a.stl"]).assert_fails(1, "`wide`, `a/b`");
}

#[test]
fn all_sets_are_converted_in_one_run() {
    let folder = Folder::with(&[("a.scad", SCRIPT), ("a.json", SETS)]);
    folder.ok(&["convert", "a.scad", "x.stl", "--all-sets"]);
    assert_near(volume(&folder.model("x-wide.stl")), 10.0);
    assert_near(volume(&folder.model("x-a_b.stl")), 3.0);
}

#[test]
fn an_empty_result_points_to_preview() {
    let folder = Folder::with(&[("a.scad", "if ($preview) cube(1);")]);
    folder.run(&["a.scad", "-o", "a.stl"]).assert_fails(1, "-D '$preview=true'");
    folder.ok(&["a.scad", "-o", "a.stl", "-D", "$preview=true"]);
    folder.ok(&["a.scad", "-o", "a.png", "--imgsize=8,8"]);
}

#[test]
fn each_output_has_its_own_preview_and_the_script_shares_the_camera() {
    let folder = Folder::with(&[
        ("a.scad", "echo($preview, $vpd); cube(1);"),
        ("b.scad", "$vpr = [0, 0, 0]; $vpd = 7; cube(1);"),
    ]);
    folder.ok(&[
        "a.scad",
        "-o",
        "a.stl",
        "-o",
        "a.echo",
        "-o",
        "a.png",
        "--camera=0,0,0,0,0,0,7",
        "--imgsize=20,20",
    ]);
    assert_eq!(folder.text("a.echo"), "ECHO: true, 7\n");
    folder.ok(&["b.scad", "-o", "b.png", "--imgsize=20,20"]);
    assert_eq!(folder.bytes("a.png"), folder.bytes("b.png"));
}

#[test]
fn a_value_without_effect_gets_a_note() {
    let folder = Folder::with(&[("a.scad", SCRIPT), ("a.json", SETS)]);
    let said = folder.ok(&["a.scad", "-P", "wide", "-Dwidht=1", "-o", "a.stl", "--hardwarnings"]).stderr;
    assert!(said.contains("-D sets `widht`") && said.contains("gives `kind` the value"), "{said}");
}

#[test]
fn a_value_may_be_named_like_a_command_and_a_rule_may_be_printed() {
    let folder = Folder::with(&[("a.scad", "bom = [1];")]);
    assert!(
        folder.ok(&["-i", "bom", "a.scad", "-o", "5%.json", "-d", "-"]).stdout.starts_with("5\\%.json: ")
    );
    assert_eq!(folder.names(""), ["5%.json", "a.scad"]);
}

#[test]
fn an_empty_string_is_a_set_without_values() {
    let sets = r#"{"parameterSets": {"untouched": "", "wide": {"width": "40"}}}"#;
    let folder = Folder::with(&[("a.scad", "width = 10;\ncube([width, 5, 5]);"), ("a.json", sets)]);
    for (set, expected) in [("untouched", 250.0), ("wide", 1000.0)] {
        folder.ok(&["a.scad", "-p", "a.json", "-P", set, "-o", "a.stl"]);
        assert_near(volume(&folder.model("a.stl")), expected);
    }
}
