use scadkit::Memory;

use crate::common::Run;

#[test]
fn a_syntax_error_shows_its_place_in_an_included_file() {
    let files = Memory::default().file("parts/lid.scad", "a = 1;\ncube([1, 2);\n");
    let error = Run::among(files, "include <parts/lid.scad>").error();
    assert_eq!(error.location().unwrap().to_string(), "parts/lid.scad:2:11");
    let text = error.to_string();
    assert!(
        text.contains("expected `,` or `]`")
            && text.contains("cube([1, 2);")
            && text.contains("main.scad:1:1"),
        "{text}"
    );
}

#[test]
fn unfinished_text_is_named() {
    for (script, problem) in [
        ("a = \"x;", "closing `\"`"),
        ("/* x", "closing `*/`"),
        ("use <a;", "closing `>`"),
        ("if (1) {", "`}`"),
    ] {
        assert!(Run::of(script).error().message().contains(problem), "{script}");
    }
}

#[test]
fn a_failed_assertion_has_its_message_and_the_calls_that_led_to_it() {
    let error =
        Run::of("function f(x) = assert(x > 0, \"too small\") x;\nmodule m(x) cube(f(x));\nm(-1);").error();
    assert_eq!(error.message(), "assertion failed: too small");
    let text = error.to_string();
    assert!(
        text.contains("in `f(x)` at main.scad:2:18") && text.contains("in `m(-1)` at main.scad:3:1"),
        "{text}"
    );
}

#[test]
fn endless_recursion_is_an_error() {
    for script in [
        "function f(n) = 1 + f(n); echo(f(0));",
        "function f(n) = f(n); echo(f(0));",
        "module m() m(); m();",
        "function f(n = f()) = n; echo(f());",
    ] {
        assert!(Run::of(script).error().message().contains("recursion"), "{script}");
    }
}

#[test]
fn unknown_names_are_warned_of_once_with_a_near_name() {
    let run = Run::of("width = 1;\nfor (i = [1 : 3]) { cub(1); echo(widht, sqr(2)); }");
    let warnings: Vec<_> =
        run.warnings().iter().map(|it| format!("{}: {}", it.message(), it.hints()[0])).collect();
    let expected = [
        "unknown module `cub`: did you mean `cube`?",
        "unknown variable `widht`: did you mean `width`?",
        "unknown function `sqr`: did you mean `sqrt`?",
    ];
    assert_eq!(warnings, expected);
    assert_eq!(run.warnings()[0].location().unwrap().line(), 2);
}

#[test]
fn a_missing_library_lists_the_folders_searched() {
    let run = Run::among(Memory::default().library_folder("my/libraries"), "use <gears.scad>");
    assert!(run.warnings()[0].to_string().contains("my/libraries"));
}

#[test]
fn an_assertion_shows_a_list_that_its_condition_uses() {
    let script = "function f(a) = assert(message = [a], condition = concat(a, 1) == []) 1; x = f([1, 2]);";
    assert_eq!(Run::of(script).error().message(), "assertion failed: [[1, 2]]");
}
