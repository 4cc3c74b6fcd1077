//! OpenSCAD2's objects and libraries, and what they become in a model.

use scadkit::objects::{Object, Value};
use scadkit::{Loader, Memory, Structure};

use crate::common::{Run, assert_bounds, assert_near, placements, volume_of};
use crate::openscad2::{assert_echoes, assert_errors, run};

const TREE: &str = "trunk = 10; crown = trunk / 2;
                    cylinder(d = 1, h = trunk); translate([0, 0, trunk]) sphere(r = crown);";

/// A classic library whose modules talk to their children, and whose names are functions too.
const CLASSIC: &str = "$gap = 2; size = 1;
                       function block(n) = [n, size]; module block(n) { cube(n * size); $top = n * size; children(); }
                       module on_top() translate([0, 0, $top + $gap]) children();
                       module second() { echo($children); children(1); }
                       module plain() cube(size);
                       block(9);";

fn among(script: &str) -> Run {
    let files = Memory::default()
        .file("tree.txt", TREE)
        .file("classic.scad", CLASSIC)
        .file("kit.scad", "unit = 2; _secret = 1; double(x) = unit * x; cube(unit);")
        .file("hen.scad", "include script(\"egg.scad\");")
        .file("egg.scad", "include script(\"hen.scad\");");
    Run::among(files, script)
}

#[test]
fn a_script_is_an_object_with_fields_and_shapes() {
    let script =
        "tree = script(\"tree.txt\"); echo(tree.crown, len(tree), tree(trunk = 4).crown, tree.trunk);";
    assert_eq!(among(script).echoes(), ["5, 2, 2, 10"]);
    assert_bounds(&among("scale(2) script(\"classic.scad\");").model(Structure::Kept), [0.0; 3], [18.0; 3]);
    assert_echoes(&[
        (
            &format!(
                "tree = {{ {TREE} }}; echo(tree[0] == cylinder(10, 0.5, 0.5), tree[0] == cylinder(9), len(tree[1..]));"
            ),
            "true, false, 1",
        ),
        (
            "o = { cube(1); sphere(1); }; echo([for (s = o) is_shape(s)], len(concat(o, o, [1])), is_object(o));",
            "[true, true], 5, true",
        ),
        (
            "echo(group() { cube(1); sphere(1); } == { cube(1); sphere(1); }, {a = 1; cube(1);} == {a = 2; cube(1);});",
            "true, false",
        ),
        ("echo(len({ for (i = [1..3]) cube(i); if (false) cube(1); { cube(1); cube(2); } }));", "4"),
    ]);
}

#[test]
fn customization_makes_a_new_object() {
    assert_echoes(&[
        (
            "o = { a = 1; b = a + 1; f() = b; cube(b); }; p = o(a = 5); echo(p.b, p.f(), p[0] == cube(6), o.b);",
            "6, 6, true, 2",
        ),
        ("o = { a = 1; b = 2; c = a + b; }; echo(o(a = 10)(b = 20).c, o(c = 0)(a = 5).c);", "30, 0"),
        (
            "o = { n = 1; inner = { m = n * 2; k = m + 1; }; }; echo(o(n = 3).inner.k, o(inner = o.inner(m = 7)).inner.k);",
            "7, 8",
        ),
        ("o = { n = undef; m = n * 2; cube(m); }; echo(o(n = 2).m);", "4"),
        (
            "f(n) = { a = n; b = a + $fn; }; o = f(1, $fn = 10); echo(o.b, o(a = 2).b, o($fn = 20).b);",
            "11, 12, 21",
        ),
    ]);
    assert_errors(&[
        ("o = { size = 1; }; o(sise = 2);", "did you mean `size`?"),
        ("o = { a = 1; }; o(2);", "by the names of its fields"),
    ]);
}

#[test]
fn definitions_from_outside_customize_the_main_script() {
    let with = |definition| {
        let files = Memory::default().file("main.scad", "a = 1; b = [a]; f() = 0; echo(b);");
        Run::with(Loader::new().world(files).define(definition))
    };
    let printed = ["a=2", "b=a+1", "b=a", "a=lid", "a=../my-part.v2.scad", "a=-1/2", "a=true"]
        .map(|it| with(it).echoes().remove(0));
    assert_eq!(printed, ["[2]", "2", "1", "[\"lid\"]", "[\"../my-part.v2.scad\"]", "[-0.5]", "[true]"]);
    assert!(with("c=1").error().message().contains("no field `c`"));
}

#[test]
fn modifiers_are_flags_in_the_value() {
    assert_echoes(&[(
        "echo(%cube(1) == cube(1), #[cube(1), 2], !cube(1));",
        "false, #{ cube(1); }, !cube(1)",
    )]);
    assert_near(volume_of(&run("ghost = %cube(5); ghost; cube(1);").model(Structure::Kept)), 1.0, "%");
    assert_near(
        volume_of(&run("alone = !cube(2); cube(5); scale(3) alone;").model(Structure::Kept)),
        8.0,
        "!",
    );
}

#[test]
fn include_inherits_fields_and_shapes() {
    assert_echoes(&[
        (
            "a = { x = 1; y = x + 1; cube(x); }; b = { include a; z = y + 1; sphere(z); }; echo(b.x, b(x = 5).z, b(x = 5)[0] == cube(5), len(b));",
            "1, 7, true, 2",
        ),
        ("a = { y = cos(0); }; b = { cos(x) = 9; include a; }; echo(b.y);", "1"),
        ("a = { x = 1; }; b = { include a; }; c = { include a; include b; }; echo(c.x);", "1"),
    ]);
    assert_errors(&[
        ("a = { x = 1; }; include a; x = 2;", "customize the object"),
        ("echo(x); include { x = 1; };", "`x` is not defined"),
    ]);
}

#[test]
fn use_is_for_look_up_only() {
    let mut used = among(
        "lib = { use script(\"kit.scad\"); unit = 5; a = double(unit); }; echo(lib.a, defined lib.double, len(lib));",
    );
    assert_eq!(
        (used.echoes(), used.model(Structure::Kept).counts().meshes),
        (vec!["10, false, 0".into()], 0)
    );
    assert_eq!(among("use script(\"kit.scad\")(unit = 3); echo(double(1));").echoes(), ["3"]);
    assert_echoes(&[
        ("use { cos(x) = 9; }; echo(cos(0));", "9"),
        ("a = 1; echo({ use { a = 2; }; b = a; }.b);", "2"),
    ]);
    assert!(among("use script(\"kit.scad\"); echo(_secret);").error().to_string().contains("start with `_`"));
    assert_errors(&[
        ("use only(a) { a = 1; b = 2; }; echo(b);", "`b` is not defined"),
        ("use only(c) { a = 1; };", "no field `c`"),
        ("use { a = 1; }; use { a = 2; }; echo(a);", "two used objects"),
    ]);
}

#[test]
fn overlay_overrides_and_extends() {
    assert_echoes(&[
        (
            "o = { x = 0; w = x * 2; cube(w); } overlay { x = 1; y = x + 1; sphere(y); }; echo(o.w, len(o), o(x = 5).y, o(x = 5).w);",
            "2, 2, 6, 10",
        ),
        (
            "tag(t)(shape) = shape overlay { $tag = t; }; s = tag(\"a\") cube(1); echo(s.$tag, s[0] == cube(1));",
            "\"a\", true",
        ),
        ("o = { a = 1; b = a + 1; overlay { a = 5; c = 0; }; }; echo(o.b, o.c);", "6, 0"),
    ]);
}

#[test]
fn a_cycle_of_scripts_is_named() {
    assert!(among("script(\"hen.scad\");").error().message().ends_with("hen.scad → egg.scad → hen.scad"));
}

#[test]
fn a_classic_name_is_the_module_where_geometry_is_expected() {
    let mut run = among(
        "use script(\"classic.scad\"); via(n) = block(n); echo(block(2), via(3), plain()); via(2); translate([5, 0]) block(1);",
    );
    assert_eq!(run.echoes(), ["[2, 1], [3, 1], cube(1)"]);
    assert_near(volume_of(&run.model(Structure::Kept)), 9.0, "blocks");
    assert_near(
        volume_of(&among("script(\"classic.scad\")(size = 2).plain();").model(Structure::Kept)),
        8.0,
        "customized",
    );
}

#[test]
fn a_classic_module_evaluates_its_children_itself() {
    let stack = among("use script(\"classic.scad\"); block(3) on_top() block(1);").model(Structure::Kept);
    assert_bounds(&stack, [0.0; 3], [3.0, 3.0, 6.0]);
    for children in ["{ cube(1); n = 2; cube(n); }", "([cube(1), cube(2)]);"] {
        let mut run = among(&format!("use script(\"classic.scad\"); second() {children}"));
        assert_eq!((run.echoes(), volume_of(&run.model(Structure::Kept)).round()), (vec!["2".into()], 8.0));
    }
}

#[test]
fn named_objects_and_results_become_definitions() {
    let parts = |script| placements(&among(script).model(Structure::Kept));
    assert_eq!(
        parts(
            "peg = { d = 1; cube(d); }; other = peg; peg; translate([2, 0]) other; peg(d = 2); big = peg(d = 3); big;"
        ),
        "big×1 peg×1 peg×2"
    );
    assert_eq!(parts("pin(d) = cube(d); bolt(d) = pin(d); m3 = bolt(3); m3; m3; pin(3);"), "bolt×2 pin×3");
    assert_eq!(parts("script(\"tree.txt\"); oak = script(\"tree.txt\"); oak;"), "oak×1 tree×1");
    assert_eq!(
        parts("up(z)(child) = translate([0, 0, z]) child; pin = cube(1); post() = up(1) up(2) pin; post();"),
        "pin×1 post×1"
    );
    assert_eq!(
        parts("use script(\"classic.scad\"); wrap()(c) = block(1) c; post() = wrap() sphere(1); post();"),
        "block×1 post×1 wrap×1"
    );
}

#[test]
fn fields_and_arguments_are_parameters_and_children_are_hosted() {
    let model =
        run("door = cube(1); wall(n)(parts) = { thick = 2; cube([n, thick, 1]); parts; }; wall(9) door;")
            .model(Structure::Kept);
    let Object::Instance(wall) = &**model.root().children().next().unwrap() else { panic!() };
    let parameters: Vec<_> = model.definitions()[wall.definition].parameters.iter().collect();
    assert_eq!((parameters, wall.hosted.len()), (vec![("n", &Value::Int(9)), ("thick", &Value::Int(2))], 1));
}

#[test]
fn a_long_chain_of_overlays_is_customized() {
    let chain: String = (1..=60).map(|number| format!(" overlay {{a = {number};}}")).collect();
    assert_eq!(
        among(&format!("o = {{a = 0; b = a + 1;}}{chain}; echo(o.b, o(a = 7).b);")).echoes(),
        ["61, 8"]
    );
}

#[test]
fn an_argument_is_a_parameter_even_if_the_body_takes_it_apart() {
    let model = crate::common::model("f(size) = cube([each size]); f([1, 2, 3]);");
    let (_, definition) = model.definitions_in_order().next().unwrap();
    assert_eq!(definition.parameters.to_json().to_string(), r#"{"size":[1,2,3]}"#);
}

#[test]
fn objects_in_use_outlive_the_temporary_ones() {
    assert_echoes(&[(
        "make(i) = { a = i; f() = a; b = { c = f(); }; use { d = a; }; e = [{ g = d; }]; };
         kept = [for (i = [1..1000]) let (o = make(i)) if (o.b.c + o.e[0].g > 0 && i mod 400 == 0) o.b];
         echo([for (b = kept) b.c]);",
        "[400, 800]",
    )]);
}
