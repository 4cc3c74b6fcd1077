use scadkit::objects::{Object, Units, Value};
use scadkit::{Memory, Model, Structure};

use crate::common::{Run, assert_bounds, assert_near, model, placements, volume_of, world_meshes};

const NESTED: &str = "module pin() color(\"red\") cube(1);
                      module row() { cube([6, 1, 1]); for (x = [0, 2, 4]) translate([x, 0, 0.5]) pin(); }
                      for (y = [0, 3]) translate([0, y]) row();";

/// `colour:volume` for each mesh in the world.
fn colors(model: &Model) -> String {
    let meshes = model.resolve(Units::Millimeters).meshes();
    let describe = meshes.map(|it| {
        format!("{}:{:.1}", it.material.map_or("none", |material| &material.name), it.object.volume())
    });
    describe.collect::<Vec<_>>().join(" ")
}

#[test]
fn calls_become_instances_of_shared_definitions() {
    let model = model(NESTED);
    assert_eq!(placements(&model), "pin×6 row×2");
    assert_bounds(&model, [0.0; 3], [6.0, 4.0, 1.5]);
}

#[test]
fn arguments_colours_and_geometry_tell_definitions_apart() {
    assert_eq!(placements(&model("module a(n = 1) cube(1); a(); a(1); a(2);")), "a×1 a×2");
    assert_eq!(placements(&model("module a() cube(1); a(); color(\"red\") a();")), "a×1 a×1");
    assert_eq!(placements(&model("module a() sphere(1); a(); a($fn = 8);")), "a×1 a×1");
}

#[test]
fn children_belong_to_the_caller_and_wrappers_leave_no_trace() {
    let model =
        model("module up(z) translate([0, 0, z]) children(); module a() up(1) up(2) cube(1); up(4) a();");
    assert_eq!(placements(&model), "a×1");
    assert_bounds(&model, [0.0, 0.0, 7.0], [1.0, 1.0, 8.0]);
}

#[test]
fn instances_given_as_children_are_hosted() {
    let model = model(
        "module wall() { cube([9, 1, 3]); translate([2, 0, 0]) children(); } module window() cube(1);
         translate([0, 10, 0]) wall() { translate([0, 0, 5]) window(); sphere(0.1); } wall();",
    );
    assert_eq!(placements(&model), "wall×2 window×1");
    let hosted = |object: &Object| {
        if let Object::Instance(instance) = object { Some(instance.hosted.len()) } else { None }
    };
    assert_eq!(
        model.root().children().map(|object| hosted(object)).collect::<Vec<_>>(),
        [None, Some(1), Some(0)]
    );
    assert!(world_meshes(&model).iter().any(|mesh| mesh.bounds().unwrap().min == [2.0, 10.0, 5.0]));
}

#[test]
fn own_shapes_are_fused_by_colour_and_the_outer_colour_wins() {
    let script = "color(\"red\") cube(2); color(\"red\") color(\"blue\") translate([1, 0, 0]) cube(2); color(\"#00ff00\", 0.5) cube(1);";
    let model = model(script);
    assert_eq!(colors(&model), "red:12.0 #00ff00:1.0");
    assert_eq!(model.resolve(Units::Millimeters).meshes().last().unwrap().material.unwrap().opacity, 0.5);
}

#[test]
fn operations_consume_structure_and_keep_the_first_operands_colours() {
    let two = "module a() { color(\"red\") cube(2); color(\"blue\") translate([2, 0, 0]) cube(2); }";
    let with = |operation: &str| model(&format!("{two} {operation}"));
    assert_eq!(placements(&with("union() a();")), "");
    assert_eq!(colors(&with("union() a();")), "red:8.0 blue:8.0");
    assert_eq!(colors(&with("difference() { a(); color(\"green\") cube([3, 1, 2]); }")), "red:4.0 blue:6.0");
    assert_eq!(colors(&with("intersection() { a(); cube([3, 1, 2]); }")), "red:4.0 blue:2.0");
    assert_eq!(colors(&with("resize([2, 0, 0]) a();")), "red:4.0 blue:4.0");
    assert_eq!(colors(&with("hull() a();")), "none:16.0");
}

#[test]
fn a_result_belongs_where_its_first_operand_was_written() {
    let script = "module drill() difference() { children(); cube(1); } module carve() difference() { cube(3); children(); }
                  module block() drill() cube(2); block(); carve() cube(1);";
    assert_eq!(placements(&model(script)), "block×1 carve×1");
}

#[test]
fn private_modules_and_library_chains_lend_their_shapes() {
    assert_eq!(placements(&model("module _half() cube(1); module a() { _half(); _half(); } a();")), "a×1");
    let chain = "module core() cube(1); module bolt() translate([5, 0, 0]) core();";
    let files = Memory::default().library_folder("lib").file("lib/kit.scad", chain);
    let from_library = Run::among(files, "use <kit.scad>\nbolt();").model(Structure::Kept);
    assert_eq!(placements(&from_library), "bolt×1");
    assert_bounds(&from_library, [5.0, 0.0, 0.0], [6.0, 1.0, 1.0]);
    assert_eq!(placements(&model(&format!("{chain} bolt();"))), "bolt×1 core×1");
}

#[test]
fn definitions_record_plain_parameters_and_their_source() {
    let files = Memory::default()
        .file("sub/peg.scad", "hidden = 1;\nmodule peg(d, tag = \"a\", f, path, none) cube(d);");
    let script =
        "include <sub/peg.scad>\nwidth = 2.5; peg(width, f = function () 1, path = [each [0 : 99]]);";
    let model = Run::among(files, script).model(Structure::Kept);
    let (_, peg) = model.definitions_in_order().next().unwrap();
    assert_eq!(peg.parameters.iter().collect::<Vec<_>>(), [("d", &Value::Float(2.5)), ("tag", &"a".into())]);
    assert_eq!(
        peg.source.as_ref().map(|source| (source.file.as_str(), source.line)),
        Some(("sub/peg.scad", 2))
    );
    let Object::Collection(root) = &**model.root() else { panic!() };
    assert_eq!(root.parameters.iter().collect::<Vec<_>>(), [("width", &Value::Float(2.5))]);
}

#[test]
fn modifiers() {
    assert_eq!(colors(&model("%cube(5); *cube(4); cube(1);")), "none:1.0");
    let rooted =
        model("cube(5); translate([9, 0, 0]) difference() { union(); !translate([1, 0, 0]) cube(1); }");
    assert_bounds(&rooted, [1.0, 0.0, 0.0], [2.0, 1.0, 1.0]);
    let marked = model("module a() cube(1); #cube(2); #a(); a();");
    let flags: Vec<_> =
        marked.root().children().map(|object| object.base().members.get("highlighted").is_some()).collect();
    assert_eq!((flags, placements(&marked).as_str()), (vec![true, true, false], "a×2"));
}

#[test]
fn a_part_that_comes_out_empty_is_left_out() {
    assert_eq!(
        placements(&model("module a() difference() { cube(1); cube(2); } module b() a(); b(); cube(1);")),
        ""
    );
}

#[test]
fn depth_fuse_and_flatten_agree_for_scripts_and_files() {
    let mut json = vec![];
    scadkit::converters::format_named("json")
        .unwrap()
        .write(&model(NESTED), &mut json, &Default::default())
        .unwrap();
    let file = scadkit::Loader::new().world(Memory::default().file("a.json", json)).open("a.json");
    for mut document in [Run::of(NESTED).document.unwrap(), file.unwrap()] {
        let mut with = |structure| document.model(structure).unwrap();
        assert_eq!(placements(&with(Structure::Depth(2))), "pin×6 row×2");
        assert_eq!(placements(&with(Structure::Depth(1))), "row×2");
        assert_eq!(colors(&with(Structure::Depth(1))), "none:6.0 red:3.0 none:6.0 red:3.0");
        assert_eq!(colors(&with(Structure::Depth(0))), "none:12.0 red:6.0");
        assert_eq!(colors(&with(Structure::Fused)), "none:15.0");
        let flat = with(Structure::Flat);
        assert_eq!((flat.counts().instances, flat.counts().meshes), (0, 8));
        assert_near(volume_of(&flat), 18.0, "flat");
    }
}
