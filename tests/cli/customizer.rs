//! The format `param`, which lists the Customizer's parameters.

use serde_json::{Value as Json, json};

use crate::common::Folder;

fn listed(folder: &Folder, options: &[&str]) -> Vec<Json> {
    let outcome = folder.ok(&[&["a.scad", "-o", "-", "--export-format", "param"], options].concat());
    let file: Json = serde_json::from_str(&outcome.stdout).unwrap();
    file["parameters"].as_array().cloned().unwrap_or_default()
}

fn members(script: &str, member: &str) -> Json {
    listed(&Folder::with(&[("a.scad", script)]), &[]).iter().map(|it| it[member].clone()).collect()
}

#[test]
fn the_file_has_openscads_text() {
    let folder =
        Folder::with(&[("my.box.scad", "// Outer width\nw = 10; // [5:50]\n"), ("b.scad", "cube(1);")]);
    folder.ok(&["my.box.scad", "-o", "a.param"]);
    assert_eq!(
        folder.text("a.param"),
        r#"{"parameters":[{"caption":"Outer width","group":"Parameters","initial":10.0,"max":50.0,"min":5.0,"name":"w","step":1.0,"type":"number"}],"title":"my.box"}"#
    );
    folder.ok(&["convert", "b.scad", "b.param"]);
    assert_eq!(folder.text("b.param"), r#"{"title":"b"}"#);
}

#[test]
fn the_comment_after_a_value_gives_its_control() {
    let option = |name: &str, value: Json| json!({"name": name, "value": value});
    for (line, expected) in [
        ("true; // [1:2]", json!({"type": "boolean"})),
        ("-(2); // 0.5", json!({"type": "number", "step": 0.5})),
        ("2; // [9]", json!({"type": "number", "min": 0.0, "max": 9.0, "step": 1.0})),
        ("12; // [-1:.25:9]\r", json!({"type": "number", "min": -1.0, "max": 12.0, "step": 0.25})),
        ("2; // [1:9] mm", json!({"type": "number", "step": 1.0})),
        ("[1, 2]; // 0.5", json!({"type": "number"})),
        ("[0, 2]; // [1:9]", json!({"type": "number", "min": 0.0, "max": 9.0, "step": 1.0})),
        ("\"a\"; // 8", json!({"type": "string", "maxLength": 8})),
        (
            "3; // [1:M3 (short), 1e6]",
            json!({"type": "number", "options": [option("3", json!(3.0)), option("M3 short", json!(1.0)), option("1e+06", json!(1e6))]}),
        ),
        (
            "\"a, b\"; // [\"a, b\", c:1.50 mm]",
            json!({"type": "string", "options": [option("a, b", json!("a, b")), option("1.5 mm", json!("c"))]}),
        ),
    ] {
        let mut found = listed(&Folder::with(&[("a.scad", &format!("x = {line}\n"))]), &[]).remove(0);
        found
            .as_object_mut()
            .unwrap()
            .retain(|name, _| !["name", "group", "initial"].contains(&name.as_str()));
        assert_eq!(found, expected, "{line}");
    }
}

#[test]
fn only_literals_above_the_first_brace_and_outside_hidden_are_listed() {
    let script = "a = 1;\nb = a;\nc = [1, 2, 3, 4, 5];\nd = 1;\n/* [Hidden] */\ne = 1;\n/* [Global] */\nf = \"{\";\n\
                  /* [Box] [Lid] */\ng = 1;\n/* plain */\nh = 1;\ni = 1; module m() {}\nd = 2;\nassert(false);";
    assert_eq!(members(script, "name"), json!(["a", "f", "g", "h"]));
    assert_eq!(members(script, "group"), json!(["Parameters", "Global", "Box-Lid", null]));
}

#[test]
fn a_caption_starts_in_the_first_column_of_the_line_above() {
    let script = "// one\na = 1;\n // two\nb = 1;\n// three\n\nc = 1; // four\nd = 1;";
    assert_eq!(members(script, "caption"), json!(["one", null, null, null]));
}

#[test]
fn includes_and_sets_count() {
    let folder = Folder::with(&[
        ("a.scad", "a = 1;\nb = 1; // [0:5]\ninclude <more.scad>\nc = 1;\nd = 1;"),
        ("more.scad", "a = 2; d = 2; e = 2;"),
        ("a.json", r#"{"parameterSets": {"big": {"b": "9"}}}"#),
    ]);
    let found: Json =
        listed(&folder, &["-P", "big"]).iter().map(|it| json!([it["name"], it["initial"]])).collect();
    assert_eq!(found, json!([["b", 5.0], ["d", 1.0], ["c", 1.0]]));
}

#[test]
fn a_syntax_error_or_a_model_gives_no_list() {
    let folder = Folder::with(&[("a.scad", "a = ;"), ("b.stl", "")]);
    folder.run(&["a.scad", "-o", "a.param"]).assert_fails(1, "a.scad:1:5");
    folder.run(&["b.stl", "-o", "a.param"]).assert_fails(2, "only a script has parameters");
}
