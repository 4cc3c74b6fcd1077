//! What people write who come to OpenSCAD2 from OpenSCAD, and what they are told.

use scadkit::Structure;

use crate::common::{Run, assert_near, echoes, volume_of};
use crate::openscad2::{assert_echoes, assert_errors, run};

#[test]
fn an_assertion_runs_when_any_of_its_object_is_used() {
    let thin = "o = { w = 1; assert(w > 2, \"too thin\"); cube(w); };";
    for used in [
        "cube(o.w);",
        "o;",
        "use o; echo(w);",
        "echo((only(w) o).w);",
        "echo({ include o; k = 1; }.k);",
        "echo((o overlay { k = 1; }).k);",
        "echo(o(w = 3)(w = 2).w);",
    ] {
        assert_errors(&[(&format!("{thin} {used}"), "too thin")]);
    }
    for check in ["assert(w > 2) cube(w);", "for (i = [w]) assert(i > 2);", "if (w > 0) { assert(w > 2); }"] {
        assert_errors(&[(&format!("echo({{ w = 1; {check} }}.w);"), "assertion failed")]);
    }
    assert_echoes(&[
        (&format!("{thin} echo(o(w = 3).w, (o overlay {{ w = 4; }}).w, defined o.w);"), "3, 4, true"),
        ("echo({ w = 3; assert(w > 2) cube(w.x.y); }.w);", "3"),
    ]);
}

#[test]
fn a_default_can_be_a_short_function() {
    assert_eq!(echoes("ap(x, f(y) = 2 * y) = f(x); echo(ap(2));"), "4");
    assert_echoes(&[(
        "g = function (k, f(a)(b) = k * a + b) f(2)(1); echo(g(3), g(3, f(a)(b) = 0));",
        "7, 0",
    )]);
}

#[test]
fn a_list_of_shapes_is_flagged_as_the_root() {
    for script in ["x = ![cube(2)]; x; cube(5);", "l = [[undef, cube(2)]]; x = !l; x; cube(5);"] {
        assert_near(volume_of(&run(script).model(Structure::Kept)), 8.0, script);
    }
    assert_echoes(&[
        ("echo(![cube(1)], ![], ![1]);", "!{ cube(1); }, true, false"),
        ("l = [cube(1)]; echo(!l ? 1 : 2, !l || false, [if (!l) 1], !!l && true);", "2, false, [], true"),
    ]);
}

#[test]
fn habits_of_classic_code_get_hints() {
    for (script, hint) in [
        ("x = hull() for (i = [0, 9]) translate([i, 0]) circle(1); x;", "needs braces"),
        ("f(n) = hull()\nfor (i = [0, n]) circle(i);", "needs braces"),
        ("x = for (i = [1, 2]) cube(i);", "in braces"),
        ("f(x) = { a = 1; a * 3; }; cube(f(1));", "let (a = 1)"),
        ("f(x) = { a = 1; a + x; }; cube(f(1));", "let (a = 1)"),
        ("f(x) = { a = 1; a * x; }; echo(f(1));", "let (a = 1)"),
        ("f(x) = { a = 1; a; }; echo(f(1) + 1);", "let (a = 1)"),
        ("function f(x) = { a = 1; a * 3; };", "let (a = 1)"),
        ("up(z) = translate([0, 0, z]) children();", "second list of parameters"),
        ("n() = $children; echo(n());", "second list of parameters"),
        ("o = { w = 1; } overlay { h = 2 * w; };", "`base.w`"),
        ("use { a = 1; }; o = { w = 1; } overlay { h = 2 * w; }; echo(o.h);", "`base.w`"),
        ("f(x) = x; peg = cube(1); peg();", "by its name alone"),
    ] {
        let error = Run::of(script).error();
        assert!(error.hints().iter().any(|it| it.contains(hint)), "{script}\n{error}");
    }
    let warnings = Run::of("peg = cube(1); peg();").warnings();
    assert!(warnings.len() == 2 && warnings.iter().all(|it| it.hints()[0].contains("read as classic")));
}

#[test]
fn geometry_that_depends_on_the_guessed_dialect_is_warned_of() {
    let row = "for (x = [0, 20]) translate([x, 0, 0]) cube(10);";
    for statement in [
        format!("difference() {{ {row} sphere(1); }}"),
        format!("scale(2) intersection() {{ cube(50); if (true) {row} }}"),
        format!("minkowski() {row}"),
        "difference() { { cube(1); cube(2); } sphere(1); }".into(),
    ] {
        let flipped = format!("{statement}\nf(x) = x;");
        let warnings = Run::of(&flipped).warnings();
        assert_eq!(warnings.len(), 1, "{statement}");
        let place = statement.find("for").or(statement.find("{ cube(1)")).unwrap();
        assert_eq!(warnings[0].location().unwrap().column(), place + 1);
        assert!(Run::of(&statement).warnings().is_empty() && run(&flipped).warnings().is_empty());
    }
    for script in [
        format!("f(x) = x; difference() {{ cube(50); {row} }}"),
        format!("f(x) = x; difference() {{ union() {row} sphere(1); }}"),
        format!("f(x) = x; hull() {{ {row} }}"),
        format!("f(x) = x; intersection() {{ each {{ {row} }} }}"),
        format!("ball = sphere(1); difference() {{ {row} ball; }}"),
        "bar(a) = rotate(a) square(9); intersection() { for (a = [0, 60]) bar(a); }".into(),
    ] {
        let run = Run::of(&script);
        assert!(run.echoes().is_empty() && run.warnings().is_empty(), "{script}");
    }
}
