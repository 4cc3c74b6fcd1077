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
        (
            "cube(len([for (i = [1 : 9]) for (j = 0; j < 9; j = j + 1) i]));",
            "list-length=20",
            "list length is 20",
        ),
        ("cube(len([for (i = 0; i < 50; i = i + 1) i]));", "range-length=20", "range length is 20"),
        ("for (i = [1 : 50]) cube(1);", "range-length=20", "range length is 20"),
        ("function f(n) = n ? 1 + f(n - 1) : 1; cube(f(900));", "stack-bytes=50000", "stack bytes is 50000"),
        ("cube(((((((((1)))))))));", "source-nesting=5", "source nesting is 5"),
        ("cube(((1 + 1 + 1) + 1 + 1) + 1 + 1);", "source-nesting=8", "source nesting is 8"),
        ("sphere($fn = 50);", "vertices=20", "vertices is 20"),
        ("linear_extrude(1) text(\"o\");", "vertices=20", "vertices is 20"),
        ("surface(\"a.dat\");", "vertices=3", "vertices is 3"),
        ("cube(len(import(\"deep.json\")));", "nesting=2", "nesting is 2"),
        ("cylinder($fn = 50);", "sides=20", "sides is 20"),
        ("cylinder($fn = 50);", "triangles=20", "triangles is 20"),
    ] {
        let folder = Folder::with(&[("a.scad", script), ("a.dat", "1 2\n3 4"), ("deep.json", "[[[1]]]")]);
        folder.ok(&["convert", "a.scad", "a.stl"]);
        let refused = folder.run(&["convert", "a.scad", "a.stl", "--limit", limit]);
        refused.assert_fails(1, &format!("the limit on {name}"));
        refused.assert_fails(1, &format!("--limit {}=NUMBER raises it", limit.split('=').next().unwrap()));
    }
}

#[test]
fn a_timeout_ends_the_run() {
    let folder = Folder::with(&[("a.scad", "function f(n) = n ? f(n - 1) + f(n - 1) : 1; cube(f(99));")]);
    folder.run(&["convert", "a.scad", "a.stl", "--timeout", "0.1"]).assert_fails(1, "--timeout of 0.1 s");
    assert_eq!(folder.names(""), ["a.scad"]);
    folder.run(&["diff", "a.scad", "a.scad", "--timeout", "0.1"]).assert_fails(2, "--timeout");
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
    folder.write("a.scad", script.replace("cube(1)", "color(\"red\") cube(1)"));
    folder.run(&["convert", "a.scad", "a.3mf", "--disjoint"]).assert_fails(1, "the limit on triangles");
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
        "accessors": [{"componentType": 5126, "count": 10000000, "type": "VEC3"}]}"#;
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

#[test]
fn the_docs_list_every_limit() {
    for limit in scadkit::converters::Limit::ALL {
        let row = format!("| `{}` |", limit.to_string().replace(' ', "-"));
        assert!(include_str!("../../docs/safety.md").contains(&row), "{row}");
    }
}

#[test]
fn source_nests_up_to_the_limit_and_further_once_that_is_raised() {
    let script = |depth: usize| format!("echo(len({}1{}));", "[".repeat(depth), "]".repeat(depth));
    let folder = Folder::with(&[("a.scad", &script(19_990)), ("b.scad", &script(50_000))]);
    folder.ok(&["convert", "a.scad", "a.echo"]);
    folder.run(&["convert", "b.scad", "b.echo"]).assert_fails(1, "the limit on source nesting");
    folder.ok(&[
        "convert",
        "b.scad",
        "b.echo",
        "--limit",
        "source-nesting=60000",
        "--limit",
        "recursion=1e12",
    ]);
    assert_eq!([folder.text("a.echo"), folder.text("b.echo")], ["ECHO: 1\n"; 2]);
}

const DOUBLED: &str = "function doubled(x, n = 60) = n ? doubled([x, x], n - 1) : x;";

#[test]
fn a_list_that_is_doubled_sixty_times_is_passed_around_but_not_unfolded() {
    let folder = Folder::with(&[]);
    for (script, code) in [
        ("module m(x) cube(1); m(doubled(1)); m(doubled(1));", 0),
        ("$a = doubled(1); module k() { $a = $a * undef; cube(1); } k();", 0),
        ("x = abs(doubled(1)); cube(1);", 0),
        ("assert(false, doubled(1));", 1),
        ("x = chr(doubled(65));", 1),
        ("use <scadkit.scad> part(\"p\", [[\"a\", doubled(1)]]) cube(1);", 1),
    ] {
        folder.write("a.scad", format!("{DOUBLED} {script}"));
        let outcome = folder.run(&["inspect", "a.scad", "--limit", "list-length=1000"]);
        assert_eq!(
            (outcome.code, outcome.stderr.contains("list length")),
            (Some(code), code == 1),
            "{script}"
        );
    }
    folder.write("a.scad", "d(s, n) = n == 0 ? s : d(union()([s, s]), n - 1); echo(d(cube(1), 60));");
    folder.run(&["inspect", "a.scad", "--limit", "list-length=1000"]).assert_fails(1, "list length");
}

#[test]
fn a_long_chain_of_objects_is_read_and_dropped() {
    let script = "f(s, k) = k == 0 ? s : f(s overlay {}, k - 1); echo(f({a = 1;}, 100000).a);";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.echo"]);
    assert_eq!(folder.text("a.echo"), "ECHO: 1\n");
}

#[test]
fn nesting_counts_through_includes() {
    let folder = Folder::with(&[
        ("inner.scad", "{{{{ cube(1); }}}}"),
        ("outer.scad", "{{{{ include <inner.scad> }}}}"),
    ]);
    folder.write("twice.scad", "include <inner.scad>\ninclude <outer.scad>");
    folder.ok(&["inspect", "inner.scad", "--limit", "source-nesting=8"]);
    for script in ["outer.scad", "twice.scad"] {
        folder.run(&["inspect", script, "--limit", "source-nesting=8"]).assert_fails(1, "source nesting");
    }
}
