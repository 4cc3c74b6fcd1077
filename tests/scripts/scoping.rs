use crate::common::{Run, echoes};

#[test]
fn the_last_assignment_wins_in_the_place_of_the_first() {
    assert_eq!(echoes("a = 1; b = a; a = 2; echo(a, b);"), "2, 2");
    assert_eq!(echoes("a = 1; b = 5; a = b; echo(a);"), "undef");
}

#[test]
fn a_name_means_the_outer_variable_until_it_is_assigned() {
    assert_eq!(echoes("a = 1; module m() { b = a; a = a + 1; echo(a, b); } m();"), "2, 1");
    assert_eq!(echoes("module m(a) { a = a * 2; echo(a); } m(4);"), "8");
}

#[test]
fn blocks_have_scopes_and_bare_braces_do_not() {
    assert_eq!(echoes("a = 1; if (true) { a = 2; echo(a); } { b = 3; } echo(a, b);"), "2\n1, 3");
}

#[test]
fn variables_functions_and_modules_are_named_apart() {
    assert_eq!(echoes("f = 1; function f(len) = len([f, len]); module f() echo(f, f(7)); f();"), "1, 2");
    assert_eq!(echoes("function f() = 1; function g(f) = f(); echo(g(0), g(function () 2));"), "1, 2");
}

#[test]
fn arguments_match_by_place_and_by_name() {
    let script = "b = 9; function f(a, b = 2, c = b) = [a, b, c];
                  echo(f(1), f(b = 5, 1, 3), f(1, undef));";
    assert_eq!(echoes(script), "[1, 2, 9], [1, 5, 3], [1, undef, 9]");
}

#[test]
fn an_undeclared_argument_still_becomes_a_variable() {
    let run = Run::of("x = 1; module m() echo(x); m(x = 2); m();");
    assert_eq!(run.echoes(), ["2", "1"]);
    assert_eq!(run.warnings()[0].message(), "there is no parameter `x`");
}

#[test]
fn special_variables_follow_calls() {
    let script = "$a = 1; function get() = $a; function via(n) = let ($a = n) get();
                  module show() echo($a); module set(n) { $a = n; children(); }
                  set(2) show(); show($a = 3); for ($a = [4]) show(); echo(via(5), get($a = 6), get());";
    assert_eq!(echoes(script), "2\n3\n4\n5, 6, 1");
}

#[test]
fn children_are_chosen_and_evaluated_where_they_were_written() {
    let script = "module pick(i) { x = 0; echo($children); children(i); }
                  module pass() pick([1, 0]) { children(0); children(1); }
                  x = 7; pass() { y = x + 1; echo(x); *echo(0); echo(y); }";
    assert_eq!(echoes(script), "2\n8\n7");
}

#[test]
fn nested_definitions_see_their_module() {
    assert_eq!(
        echoes("module m(a) { function f() = a + b; module n() echo(f()); b = 2; n(); } m(1); m(5);"),
        "3\n7"
    );
}

#[test]
fn assign_and_child_work_as_they_used_to() {
    assert_eq!(echoes("a = 1; assign(a = 2, b = a) echo(a, b);"), "2, 1");
    assert_eq!(echoes("module m() { child(); child(1); } m() { echo(0); echo(1); }"), "0\n1");
}
