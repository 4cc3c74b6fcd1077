use crate::common::{Run, assert_values, echoes};

#[test]
fn operators_bind_as_in_openscad() {
    assert_values(&[
        ("1 + 2 * 3 - 4 / 8", "6.5"),
        ("-2 ^ 2, 2 ^ 3 ^ 2, 2 ^ -1", "-4, 512, 0.5"),
        ("7 % 4, -7 % 4, 5.5 % 2", "3, -3, 1.5"),
        ("1 < 2 == true, !0 && \"a\" || false", "true, true"),
        ("6 & 3 | 8, 1 << 4 >> 2, ~0, 1 << 64", "10, 4, -1, undef"),
        ("false ? 1 : [] ? 2 : 3", "3"),
    ]);
}

#[test]
fn vectors_and_matrices_multiply() {
    assert_values(&[
        ("[1, 2] + [10, 20, 30], -[1, [2]], [2, 4] / 2, 12 / [3, 4]", "[11, 22], [-1, [-2]], [1, 2], [4, 3]"),
        ("[1, 2] * [3, 4], [[1, 2], [3, 4]] * [1, 1], [1, 1] * [[1, 2], [3, 4]]", "11, [3, 7], [4, 6]"),
        ("[[0, 1], [1, 0]] * [[1, 2], [3, 4]]", "[[3, 4], [1, 2]]"),
        ("[1, 2] * [1, 2, 3], [1, \"a\"] * 2, 1 + \"a\"", "undef, [2, undef], undef"),
        ("[1, 2] < [1, 3], \"b\" > \"a\", 1 < \"a\", [0 / 0] == [0 / 0]", "true, true, undef, false"),
    ]);
}

#[test]
fn literals_take_every_form() {
    assert_values(&[
        ("1., .5, 1e3, 2.5E-1, 0xff", "1, 0.5, 1000, 0.25, 255"),
        ("\"\\x41\\u00e9\\U01F600\\q\"", "\"Aé😀q\""),
        ("[1, 2,], [1,, 2], [0 : 2], [4 : -2 : 0]", "[1, 2], [1, 2], [0 : 1 : 2], [4 : -2 : 0]"),
    ]);
    assert_eq!(echoes("3d_size = 2; use = 1; echo(3d_size + use);"), "3");
}

#[test]
fn indexing_and_swizzles() {
    assert_values(&[
        ("[5, 6][1.9], [5, 6][2], [5, 6][-1], [5, 6][0 / 0]", "6, undef, undef, undef"),
        ("\"añb\"[1], len(\"añ😀\")", "\"ñ\", 3"),
        ("[1, 2, 3].z, [1, 2, 3].zx, [1, 2, 3, 4].a, [1, 2].xr", "3, [3, 1], 4, undef"),
        ("[1 : 2 : 9].step, [1 : 9][2]", "2, 9"),
    ]);
}

#[test]
fn comprehensions_nest() {
    assert_values(&[
        ("[for (i = [1 : 2], j = [i : 2]) [i, j]]", "[[1, 1], [1, 2], [2, 2]]"),
        ("[0, for (i = [1 : 4]) if (i % 2) i else each [i, i], 9]", "[0, 1, 2, 2, 3, 4, 4, 9]"),
        ("[let (n = 2) for (c = \"ab\") str(c, n)], [(let (n = 2) n) + 1]", "[\"a2\", \"b2\"], [3]"),
        ("[for (a = 0, b = 1; a < 9; t = a + b, a = b, b = t) a]", "[0, 1, 1, 2, 3, 5, 8]"),
        ("[each [0 : 2], each undef, each 7, each for (i = [1, 2]) [i, i]]", "[0, 1, 2, 7, 1, 1, 2, 2]"),
        (
            "[for (i = [3 : 1]) i], [for (i = 5) i], [for (i = [0 : 0.1 : 0.3]) i]",
            "[], [5], [0, 0.1, 0.2, 0.3]",
        ),
    ]);
}

#[test]
fn function_literals_capture_their_variables() {
    assert_values(&[
        ("[for (f = [for (i = [1 : 3]) function (x) x * i]) f(10)]", "[10, 20, 30]"),
        ("let (f = function (n) n < 2 ? 1 : n * f(n - 1)) f(5)", "120"),
        (
            "let (even = function (n) n == 0 || odd(n - 1), odd = function (n) n != 0 && even(n - 1)) even(6)",
            "true",
        ),
        ("let (a = 1) let (f = function () a, before = f(), a = 2) [before, f()]", "[1, 2]"),
        ("(function (x) function (y) x - y)(5)(2)", "3"),
        (
            "function (a, b = \"x\") a ? -b : [for (i = a) i]",
            "function(a, b = \"x\") (a ? -b : [for(i = a) (i)])",
        ),
    ]);
}

#[test]
fn tail_calls_take_no_stack() {
    let script = "function up(n, sum = 0) = n == 0 ? sum : let (m = n - 1) assert(m >= 0) down(m, sum + 1);
                  function down(n, sum) = up(n, sum);
                  echo(up(900000));";
    assert_eq!(echoes(script), "900000");
}

#[test]
fn a_list_that_grows_in_place_is_unchanged_for_other_holders() {
    let script = "function grow(list, n) = n == 0 ? list : grow(concat(list, [n]), n - 1);
                  function twice(list) = [concat(list, [0]), list];
                  function sum(list) = list + concat(list, [0]);
                  function looped(list) = [for (i = [1 : 2]) [each list, i]];
                  function either(list, c) = [c ? concat(list, [1]) : 0, list];
                  seed = [for (i = [1 : 2]) i];
                  echo(len(grow([], 100000)), grow(seed, 2), seed);
                  echo(twice(grow([], 2)), sum(grow([], 2)), looped(grow([], 1)), either(grow([], 1), true));";
    let expected =
        "100000, [1, 2, 2, 1], [1, 2]\n[[2, 1, 0], [2, 1]], [4, 2], [[1, 1], [1, 2]], [[1, 1], [1]]";
    assert_eq!(echoes(script), expected);
}

#[test]
fn a_passing_assertion_still_evaluates_a_message_with_effects() {
    let run = Run::of("function f(x) = assert(x > 0, echo(\"checked\") \"bad\") x; echo(f(1));");
    assert_eq!(run.echoes(), ["\"checked\"", "1"]);
}
