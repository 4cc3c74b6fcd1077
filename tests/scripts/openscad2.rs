//! The OpenSCAD2 dialect: definitions, scope, functions, records and sequences.

use scadkit::{Dialect, Loader, Memory};

use crate::common::{Run, assert_volumes, echoes};

pub fn run(script: &str) -> Run {
    Run::with(Loader::new().world(Memory::default().file("main.scad", script)).dialect(Dialect::OpenScad2))
}

#[track_caller]
pub fn assert_echoes(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(run(script).echoes().join("\n"), *expected, "{script}");
    }
}

/// Each script must fail at a place, with this in its message or hints.
#[track_caller]
pub fn assert_errors(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        let error = run(script).error();
        assert!(error.location().is_some() && error.to_string().contains(expected), "{script}\n{error}");
    }
}

#[test]
fn the_manuals_examples_print_what_it_says() {
    let examples: Vec<_> = include_str!("../../docs/openscad2.md").split("```scad").skip(1).collect();
    assert!(examples.len() >= 7);
    for example in examples.iter().map(|rest| rest.split("```").next().unwrap()) {
        let expected: Vec<_> = example.lines().filter_map(|line| line.strip_prefix("//> ")).collect();
        assert_eq!(Run::of(example).echoes(), expected);
    }
}

#[test]
fn the_dialect_is_told_from_the_text() {
    // Only classic code has the last assignment win.
    assert_eq!(echoes("a = 1; a = 2; f = function (x) x; echo(f(a));"), "2");
    assert_eq!(echoes("mod = 1; or = 2; only = 3; function not(x) = x; echo(not(mod + or + only));"), "6");
    assert_eq!(echoes("f(x) = x; echo(f(1));"), "1");
    let files = Memory::default().file("other", "a = 5;");
    assert_eq!(Run::among(files, "echo(script(\"other\").a);").echoes(), ["5"]);
    assert!(run("a = 1; a = 2;").error().message().contains("defined twice"));
}

#[test]
fn mixed_dialects_show_a_place_of_each() {
    let text = Run::of("module m() cube(1);\nf(x) = x;").error().to_string();
    assert!(
        text.contains("OpenSCAD2 syntax")
            && text.contains("module m() cube(1);")
            && text.contains("f(x) = x;"),
        "{text}"
    );
    assert_eq!(
        Run::of("module m() cube(1);\na = sin(1)\nm();").error().message(),
        "syntax error: expected `;`"
    );
}

#[test]
fn a_syntax_error_is_that_of_the_dialect_which_got_further() {
    assert_eq!(Run::of("f(x) = x;\ng(x) = (x;").error().location().unwrap().line(), 2);
    assert_eq!(Run::of("function f(x) = x;\na = (1;").error().location().unwrap().line(), 2);
}

#[test]
fn everything_is_a_value_in_one_namespace() {
    assert_echoes(&[
        (
            "apply(f, x) = f(x); echo(apply(cos, 0), apply(cube, 2) == cube(2), [sin, abs][1](-3));",
            "1, true, 3",
        ),
        (
            "f(x) = x + 1; g = function (x) -> x + 1; echo(f, g, f(1), f 1, f f 1, f << f << 1);",
            "function(x) (x + 1), function(x) (x + 1), 2, 2, 3, 3",
        ),
        ("echo(let (a = 2, f(x) = x + a) f(a)); let (b = 1, c = b + 1) echo(c);", "4\n2"),
        (
            "turn = rotate(90); echo(turn, turn(cube(1)), cube, is_function(turn));",
            "rotate(90), rotate(90) cube(1), cube, true",
        ),
        ("echo({a = 1; %cube(a);}, {a = 1}, {});", "{ a = 1; %cube(1); }, {a = 1}, {}"),
        (
            "count(n, sum = 0) = n == 0 ? sum : other(n - 1, sum + 1); other(n, sum) = count(n, sum); echo(count(300000));",
            "300000",
        ),
    ]);
    assert_errors(&[("f = 1; f(x) = x;", "defined twice")]);
}

#[test]
fn scopes_are_lexical_and_nest() {
    assert_echoes(&[
        ("x = 1; o = { y = x; x = 2; z = x; }; echo(o.y, o.z, x);", "1, 2, 1"),
        ("x = 1; f(x) = let (x = x + 1) x; g() = x; h(x) = g(); echo(f(5), h(9));", "6, 1"),
        ("cos = 3; cube(n) = n; echo(cos, cube(2));", "3, 2"),
        ("f() = later; a = f(); later = 7; echo(a);", "7"),
        ("echo(let (odd(n) = n != 0 and even(n - 1), even(n) = n == 0 or odd(n - 1)) odd(5));", "true"),
        ("sides() = $fn; $fn = 7; echo(sides(), sides($fn = 9));", "7, 9"),
    ]);
}

#[test]
fn mistakes_are_errors_with_a_hint() {
    assert_errors(&[
        ("cube(x); x = 1;", "visible from the next statement"),
        ("echo(f(1)); f(x) = x;", "`f` is not defined"),
        ("echo(let (a = b, b = 1) a);", "`b` is not defined"),
        ("width = 1; unused(x) = widht;", "did you mean `width`?"),
        ("use {a = 1;}; unused(x) = b;", "`b` is not defined"),
        ("echo(let (a = 1, a = 2) a);", "defined twice"),
        ("a = 1; echo(a(2));", "a number cannot be called"),
        ("f(size) = size; echo(f(sise = 1));", "did you mean `size`?"),
        ("f(a, b) = a; echo(f(1));", "lacks an argument for `b`"),
        ("cube(1, true, 3);", "it takes `size`, `center`"),
        ("cube(\"big\");", "needs a number or a list of 3"),
        ("echo(1 + \"a\");", "not defined for"),
        ("42;", "expected a shape or an object"),
        ("f() = a; a = f(); echo(a);", "needed for its own value"),
    ]);
}

#[test]
fn children_are_given_in_any_of_three_ways() {
    assert_volumes(&[
        ("scale(2)(cube(1));", 8.0),
        ("a = scale(2) << translate([1, 0]) << cube(1); a;", 8.0),
        ("union()([cube(1), 5, \"text\", [translate([2, 0]) cube(1)]]);", 2.0),
        ("intersection() { for (x = [0..1]) translate([x, 0]) cube(2); }", 4.0),
        ("pair() = { cube(2); cube(1); }; difference() pair();", 7.0),
        ("first(n)(children) = scale(n) children[0]; first(2) { cube(1); sphere(9); }", 8.0),
        (
            "f() = 1; if (f() == 2) cube(1); else translate([1, 0]) for (i = [0, 2]) translate([i, 0]) cube(1); *cube(9);",
            2.0,
        ),
    ]);
}

#[test]
fn records() {
    assert_echoes(&[
        ("a = 1; r = {a = 2, b = a}; echo(r.a, r.b, {f(x) = x * 2, n = {m = 3}}.n.m);", "2, 1, 3"),
        (
            "echo(merge[{a = 1, b = 2}, {b = 3, c = 4}], merge([{a = 1}, {}]), merge[] == {});",
            "{a = 1, b = 3, c = 4}, {a = 1}, true",
        ),
        ("r = {a = undef}; echo(defined r.a, defined r.b, not defined {}.a);", "true, false, true"),
        (
            "echo({a = 1, b = [2]} == {b = [2], a = 1}, {a = 1} == {a = 2}, {a = 1} == {a = 1;});",
            "true, false, false",
        ),
        (
            "r = {mod = 1, or = 2, only = 3}; f(mod) = mod mod 2; echo(r.mod + r.or + r.only, f(mod = 5));",
            "6, 1",
        ),
    ]);
    assert_errors(&[
        ("echo({a = 1, b = a});", "`a` is not defined"),
        ("echo({a = 1, a = 2});", "defined twice"),
        ("echo({size = 1}.sise);", "did you mean `size`?"),
        ("echo({a = 1}[\"a\"]);", "reached only as `record.name`"),
        ("echo(len({a = 1}));", "no elements"),
        ("echo([for (key = {a = 1}) key]);", "no elements"),
        ("echo(concat({a = 1}, [2]));", "joined by `merge"),
        ("echo(merge[{a = 1}, [2]]);", "joined by `concat`"),
        ("echo({a = 1}(a = 2));", "a record cannot be called"),
    ]);
}

#[test]
fn sequences_and_words() {
    assert_echoes(&[
        (
            "echo([1..3] == [1, 2, 3], [0..-1], [5, 3..0], len([0, 0.1..0.3]), [1.5..3]);",
            "true, [], [5, 3, 1], 4, [1.5, 2.5]",
        ),
        (
            "v = [1..4]; echo(v[1..], v[..1], v[1..2], v[4..], v[..-1], v[[3, 2..0]]);",
            "[2, 3, 4], [1, 2], [2, 3], [], [], [4, 3, 2, 1]",
        ),
        ("echo([0, if (false) 1, *2, for (i = [3..4]) i, each [5], let (a = 6) a]);", "[0, 3, 4, 5, 6]"),
        (
            "echo(1 + (if (true) 1 else 2), [(if (false) 1 else 2) + 1], -1 mod 3, -1 % 3, !0, nan);",
            "2, [3], 2, -1, true, nan",
        ),
    ]);
}

#[test]
fn a_loop_starts_from_a_field_that_is_not_yet_evaluated() {
    assert_echoes(&[(
        "o = {x = 5; y = [for (i = 0; i < 2; i = i + 1, x = x + 2) x];}; echo(o.y);",
        "[5, 7]",
    )]);
}

#[test]
fn equality_looks_no_further_than_the_first_difference() {
    assert_echoes(&[(
        "row = [1..6000]; m = [for (i = row) row]; echo(m == [], [1, m] != [2, m]);",
        "false, true",
    )]);
}

#[test]
fn a_name_that_a_function_ignores_is_warned_of() {
    assert!(run("echo(atan2(x = 1, y = 0));").warnings()[0].message().contains("by position"));
}

#[test]
fn a_sequence_without_a_step_says_so() {
    assert_errors(&[("echo([1, 1..5]);", "the step is 0")]);
}
