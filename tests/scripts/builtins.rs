use scadkit::Memory;

use crate::common::{Run, assert_values, echoes};

#[test]
fn numbers() {
    assert_values(&[
        ("sign(-3), round(-2.5), log(1000), log(2, 8), pow(2, 10), norm([3, 4])", "-1, -3, 3, 3, 1024, 5"),
        ("sin(180) == 0, cos(60) == 0.5, atan2(1, -1)", "true, true, 135"),
        ("min(3, 1, 2), max([3, 1, 2]), max([]), min(1, \"a\")", "1, 3, undef, undef"),
        ("cross([1, 0, 0], [0, 1, 0]), cross([1, 2], [3, 4])", "[0, 0, 1], -2"),
        (
            "is_num(0 / 0), is_undef(nowhere), is_list(\"a\"), is_function(function () 1)",
            "false, true, false, true",
        ),
    ]);
}

#[test]
fn strings_and_lists() {
    assert_values(&[
        (
            "str(\"a\", 1, [\"b\"], undef), concat([1], 2, [[3]], \"s\")",
            "\"a1[\"b\"]undef\", [1, 2, [3], \"s\"]",
        ),
        ("chr([72, [105]], [33 : 34], 0), ord(\"é\"), ord(\"\")", "\"Hi!\"\", 233, undef"),
        ("lookup(15, [[20, 2], [10, 1]]), lookup(0, [[20, 2], [10, 1]]), lookup(1, [])", "1.5, 1, undef"),
        ("search(\"ax\", \"banana\"), search(\"an\", \"banana\", 2)", "[1], [[1, 3], [2, 4]]"),
        ("search(2, [1, 2, 2], 0), search([\"b\", 9], [[\"a\", 1], [\"b\", 2]])", "[1, 2], [1, []]"),
        ("search([2], [[\"a\", 1], [\"b\", 2]], 0, 1)", "[[1]]"),
    ]);
}

/// The expected numbers are what OpenSCAD prints.
#[test]
fn seeded_random_numbers_match_openscad() {
    assert_values(&[(
        "rands(0, 10, 3, 42), rands(-1, 1, 1, 0.5), rands(0, 1, 1, -7)",
        "[7.96543, 1.83435, 7.79691], [-0.157614], [0.651083]",
    )]);
    assert_eq!(echoes("a = rands(0, 1, 1, 5); echo(rands(0, 1, 1)[0] == rands(0, 1, 2, 5)[1]);"), "true");
}

#[test]
fn dictionaries_keep_their_order() {
    assert_values(&[
        ("object(b = 1, a = 2, [[\"c d\", 3]])", "{ b = 1; a = 2; c d = 3; }"),
        ("object(object(a = 1, b = 2), [[\"a\"]], a = 3)", "{ b = 2; a = 3; }"),
        ("object(a = 1, object(b = 2, a = 5))", "{ a = 5; b = 2; }"),
        (
            "let (o = object(a = 1, b = undef)) [o.a, o[\"a\"], len(o), has_key(o, \"b\"), has_key(o, \"c\")]",
            "[1, 1, 2, true, false]",
        ),
        ("[for (key = object(y = 1, x = 2)) key]", "[\"y\", \"x\"]"),
        (
            "object(a = 1, b = 2) == object(a = 1, b = 2), object(a = 1, b = 2) == object(b = 2, a = 1)",
            "true, false",
        ),
        ("object(a = 1) < object(a = 2), object([[1, 2]]), is_object(object())", "undef, undef, true"),
        ("object(f = function (x) x + 2).f(8)", "10"),
        ("let (o = object(n = 1, get = function (this) this.n)) [o.get(), object(o, n = 2).get()]", "[1, 2]"),
    ]);
}

#[test]
fn json_is_imported_as_a_dictionary() {
    let files = Memory::default()
        .file("data.json", "\u{feff}{\"size\": [1, 2.5], \"lid\": {\"on\": true, \"tag\": null}}");
    let run = Run::among(files, "echo(import(\"data.json\"));");
    assert_eq!(run.echoes(), ["{ lid = { on = true; tag = undef; }; size = [1, 2.5]; }"]);
}

#[test]
fn parent_module_names_the_calls_under_way() {
    let script = "module inner() echo($parent_modules, parent_module(0), parent_module(), parent_module(5));
                  module outer() inner();
                  outer();";
    assert_eq!(echoes(script), "2, \"inner\", \"outer\", undef");
}

#[test]
fn a_call_has_begun_when_its_arguments_and_defaults_are_evaluated() {
    let script = "module say(who, own = parent_module(0)) echo(who, own);
                  module inner() { say(parent_module(0)); say(parent_module(1)); say($parent_modules); }
                  module outer() inner();
                  outer();";
    assert_eq!(echoes(script), "\"say\", \"say\"\n\"inner\", \"say\"\n2, \"say\"");
    // `bar` reads the name of its caller, so its second call cannot reuse the first.
    let script = "module box(size) cube(size); module bar() box(len(parent_module(2)));
                  module a() bar(); module abc() bar(); a(); translate([5, 0, 0]) abc();";
    crate::common::assert_volumes(&[(script, 28.0)]);
}

#[test]
fn a_string_keeps_a_carriage_return_and_drops_a_line_feed() {
    let script =
        "// \"\r\na = \"x\r\ny\"; // one\rb = \"p\rq\";\r\necho([for (it = str(a, b)) ord(it)]);\r\n";
    assert_eq!(echoes(script), "[120, 13, 121, 112, 13, 113]");
}
