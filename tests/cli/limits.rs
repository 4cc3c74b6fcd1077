//! What is too large is refused by name, and what is merely deep works.

use crate::common::Folder;

#[test]
fn each_limit_is_named_and_can_be_changed() {
    for (script, limit, name) in [
        ("module m(n) if (n) m(n - 1); else cube(1); m(50);", "recursion=20", "recursion is 20"),
        ("function f(n) = n ? f(n - 1) : 1; cube(f(50));", "tail-calls=20", "tail calls is 20"),
        ("cube(len([for (i = [1 : 9], j = [1 : 9]) i]));", "list-length=20", "list length is 20"),
        (
            "function f(l, n) = n ? f(concat(l, l), n - 1) : l; cube(len(f([1], 6)));",
            "list-length=20",
            "list length",
        ),
        (
            "function f(s, n) = n ? f(str(s, s), n - 1) : s; cube(len(f(\"a\", 6)));",
            "list-length=20",
            "list length",
        ),
        ("cylinder($fn = 50);", "sides=20", "sides is 20"),
        ("cylinder($fn = 50);", "triangles=20", "triangles is 20"),
    ] {
        let folder = Folder::with(&[("a.scad", script)]);
        folder.ok(&["convert", "a.scad", "a.stl"]);
        folder
            .run(&["convert", "a.scad", "a.stl", "--limit", limit])
            .assert_fails(1, &format!("the limit on {name}"));
    }
}

#[test]
fn a_timeout_ends_the_run() {
    let folder = Folder::with(&[("a.scad", "function f(n) = n ? f(n - 1) + f(n - 1) : 1; cube(f(99));")]);
    folder.run(&["convert", "a.scad", "a.stl", "--timeout", "0.1"]).assert_fails(1, "--timeout of 0.1 s");
    assert_eq!(folder.names(""), ["a.scad"]);
}

#[test]
fn a_vast_model_converts_and_is_inspected_without_being_expanded() {
    let script = "module level(n) if (n) for (i = [0 : 9]) translate([i, 0, 1]) level(n - 1); else cube(1); level(30);";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.json"]);
    folder.ok(&["convert", "a.json", "a.msgpack"]);
    assert!(folder.ok(&["inspect", "a.msgpack"]).stdout.contains("271 × 1 × 1 mm"));
    folder.ok(&["bom", "a.msgpack"]);
    folder.ok(&["diff", "a.json", "a.msgpack"]);
    for output in ["a.stl", "a.obj", "a.glb", "a.png"] {
        folder.run(&["convert", "a.msgpack", output]).assert_fails(1, "the limit on");
    }
    folder.run(&["convert", "a.scad", "a.stl"]).assert_fails(1, "the limit on triangles");
}

#[test]
fn a_deep_value_is_compared_printed_and_dropped() {
    let script = "function wrap(n, v) = n ? wrap(n - 1, [v]) : v; function chain(n, f) = n ? chain(n - 1, function() f) : f;
        a = wrap(2e6, 1); f = chain(2e6); echo(a == -(-a), a < a, len(str(a)));";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.echo"]);
    assert_eq!(folder.text("a.echo"), "ECHO: true, false, 4e+6\n");
}

#[test]
fn what_is_small_but_would_unfold_without_end_is_refused() {
    let entities = format!(
        r#"<!DOCTYPE svg [<!ENTITY a "{}"><!ENTITY b "{}">]>"#,
        "x".repeat(100_000),
        "&a;".repeat(200)
    );
    let accessor = r#"{"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"componentType": 5126, "count": 30000000, "type": "VEC3"}]}"#;
    let folder = Folder::with(&[
        ("a.scad", "function f(n, a) = n ? f(n - 1, [a, a]) : a; echo(f(40, 0));"),
        ("a.svg", &format!(r#"{entities}<svg id="{}"/>"#, "&b;".repeat(300))),
        ("a.gltf", accessor),
    ]);
    for (name, cause) in [
        ("a.scad", "--limit list-length="),
        ("a.svg", "--limit repeated-values="),
        ("a.gltf", "no buffer view"),
    ] {
        folder.run(&["inspect", name, "--limit", "list-length=1000"]).assert_fails(1, cause);
    }
}
