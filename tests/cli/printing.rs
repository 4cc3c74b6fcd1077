//! What a script tells a slicer: parts in parts, roles, separate objects and metadata.

use scadkit::objects::printing::{Role, SlicerVolume};
use scadkit::objects::{Definition, Units, Value};
use scadkit::{Loader, Model, Structure};

use crate::common::{Folder, assert_near, placements, volume};

const NESTED: &str = r#"use <scadkit.scad>
part("box", [["density", 1]]) { part("base") cube([30,20,4]); part("cap") translate([0,0,4]) cube([30,20,2]); }"#;

const INLAY: &str = r#"color("white") cube([40,20,3]); color("red") translate([5,5,2]) cube([10,10,1]);"#;

/// The hole reaches into both cubes, but acts only on the part that it is written in.
const ROLES: &str = r#"use <scadkit.scad>
module hole() part("hole", [["role", "negative"]]) cube([10, 5, 5]);
part("bracket") union() {
    cube(20);
    translate([15, 0, 0]) hole();
    part("dense", [["role", "modifier"], ["extruder", 2]]) translate([-5, 0, 0]) cube(10);
}
part("neighbour") translate([20, 0, 0]) cube(10);"#;

fn definition<'m>(model: &'m Model, name: &str) -> &'m Definition {
    model.definitions_in_order().find(|(_, it)| it.name == name).unwrap().1
}

fn for_slicer(folder: &Folder, name: &str, structure: Structure) -> Model {
    let format = scadkit::converters::format_named("3mf").unwrap();
    Loader::new().open(folder.path(name)).unwrap().model_for(format, structure).unwrap()
}

#[test]
fn a_part_in_a_part_keeps_its_name_and_is_made_with_it() {
    let folder = Folder::with(&[("a.scad", NESTED)]);
    for structure in [Structure::Kept, Structure::Depth(0), Structure::Disjoint] {
        let model = for_slicer(&folder, "a.scad", structure);
        assert_eq!(placements(&model), [("base", 1), ("box", 1), ("cap", 1)]);
        assert_eq!(definition(&model, "box").contents.len(), 2);
        assert_near(volume(&model), 3600.0);
    }
    let bill = folder.ok(&["bom", "a.scad"]).stdout;
    assert!(bill.contains("3.6") && !bill.contains("cap"), "{bill}");

    folder.ok(&["convert", "a.scad", "whole/x.stl", "--split"]);
    assert_eq!(folder.names("whole"), ["box.stl"]);
    assert_near(volume(&folder.model("whole/box.stl")), 3600.0);
    folder.ok(&["convert", "a.scad", "apart/x.stl", "--split", "--disjoint"]);
    assert_eq!(folder.names("apart"), ["base.stl", "cap.stl"]);
}

#[test]
fn split_and_disjoint_give_a_file_for_each_colour() {
    let folder = Folder::with(&[("inlay.scad", INLAY)]);
    let said = folder.ok(&["convert", "inlay.scad", "out/x.stl", "--split", "--disjoint"]).stderr;
    assert!(!said.contains("does not keep"), "{said}");
    assert_eq!(folder.names("out"), ["inlay-red.stl", "inlay-white.stl"]);
    assert_near(volume(&folder.model("out/inlay-white.stl")), 2300.0);
    assert_near(volume(&folder.model("out/inlay-red.stl")), 100.0);
}

#[test]
fn a_slicer_gets_the_volumes_and_the_uncut_parts() {
    let folder = Folder::with(&[("a.scad", ROLES)]);
    for structure in [Structure::Depth(0), Structure::Disjoint] {
        let model = for_slicer(&folder, "a.scad", structure);
        assert_eq!(placements(&model), [("bracket", 1), ("neighbour", 1)]);
        assert_near(volume(&model), 9000.0);
        let volumes = SlicerVolume::all_in(&definition(&model, "bracket").base).unwrap();
        let found: Vec<_> =
            volumes.iter().map(|it| (&*it.name, it.role, it.mesh.bounds().unwrap().min[0])).collect();
        assert_eq!(found, [("hole", Role::Negative, 15.0), ("dense", Role::Modifier, -5.0)]);
        assert_eq!(volumes[1].parameters.get("extruder"), Some(&Value::Int(2)));
    }
}

#[test]
fn other_formats_subtract_negative_parts_and_omit_the_rest() {
    let folder = Folder::with(&[("a.scad", ROLES)]);
    assert!(folder.ok(&["convert", "a.scad", "a.stl"]).stderr.contains("`dense` (modifier)"));
    folder.ok(&["convert", "a.scad", "a.json", "a.obj"]);
    folder.ok(&["convert", "a.scad", "flat.json", "--flatten"]);
    for name in ["a.stl", "a.json", "a.obj", "flat.json", "a.scad"] {
        assert_near(volume(&folder.model(name)), 9000.0 - 125.0);
    }
    let saved = folder.model("a.json");
    assert_eq!(SlicerVolume::all_in(&definition(&saved, "bracket").base).unwrap().len(), 2);
}

#[test]
fn a_negative_part_at_the_top_cuts_only_the_instances_that_it_meets() {
    let script = r#"use <scadkit.scad> module peg() cube(4);
        for (x = [0, 10, 20, 30]) translate([x, 0]) rotate(90) peg();
        union() part("slot", [["role", "negative"]]) translate([8, -1, -1]) cube([14, 6, 6]);"#;
    let model = Folder::with(&[("a.scad", script)]).model("a.scad");
    assert_near(volume(&model), 2.5 * 64.0);
    assert!(placements(&model).contains(&("peg", 2)));
}

#[test]
fn lazy_union_makes_an_object_of_each_statement() {
    let script = "module m() cube(10); cube(10); for (x = [10, 20]) translate([x, 0]) m();
        translate([0, 0, 0]) { translate([0, 10]) cube(10); translate([0, 20]) cube(10); }";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.json", "--enable", "lazy-union"]);
    let model = folder.model("a.json");
    assert_eq!(placements(&model), [("a 1", 1), ("a 4", 1), ("m", 2)]);
    assert_eq!(definition(&model, "m").parameters.get("separate"), Some(&true.into()));
    assert_near(volume(&model), 5000.0);
}

#[test]
fn a_colour_that_is_only_subtracted_gets_a_note() {
    let cut = r#"difference() { color("white") cube([40,20,3]); color("red") translate([5,5,2]) cube([10,10,2]); }"#;
    let folder = Folder::with(&[("cut.scad", cut), ("same.scad", &cut.replace("red", "white"))]);
    let said = folder.ok(&["convert", "cut.scad", "a.3mf"]).stderr;
    assert!(said.contains("cut.scad:1: the colour red is lost") && said.contains("inlay"), "{said}");
    assert!(!folder.ok(&["convert", "same.scad", "a.3mf"]).stderr.contains("inlay"));
}

#[test]
fn metadata_comes_from_the_script_or_the_command_line() {
    let folder = Folder::with(&[("a.scad", r#"Designer = "A & B"; Copyright = "2026"; cube(1);"#)]);
    folder.ok(&["convert", "a.scad", "a.3mf", "--metadata", "copyright=CC0 <1.0>"]);
    let model = folder.model("a.3mf");
    let text = |name| model.root().base().members.get(name).and_then(Value::as_str);
    assert_eq!((text("Designer"), text("Copyright")), (Some("A & B"), Some("CC0 <1.0>")));
    folder.run(&["convert", "a.scad", "a.3mf", "--metadata", "Author=me"]).assert_fails(2, "LicenseTerms");
}

#[test]
fn the_negative_part_of_a_project_is_subtracted_wherever_a_solid_is_wanted() {
    let bambu = &include_bytes!("data/3mf-bambu-negative-and-modifier.3mf")[..];
    for project in [bambu, include_bytes!("data/3mf-prusa-negative.3mf")] {
        let folder = Folder::with(&[("a.scad", r#"translate([5, 0, 0]) import("a.3mf");"#)]);
        folder.write("a.3mf", project);
        folder.ok(&["convert", "a.3mf", "a.stl", "a.json", "again.3mf"]);
        folder.ok(&["convert", "a.json", "third.3mf"]);
        for name in ["a.3mf", "a.scad", "a.stl", "a.json", "again.3mf", "third.3mf"] {
            assert_near(volume(&folder.model(name)), 7875.0);
        }
        let uncut = for_slicer(&folder, "again.3mf", Structure::Kept);
        assert_near(volume(&uncut), 8000.0);
        assert!(placements(&folder.model("third.3mf")).contains(&("bracket", 1)));
    }
}

#[test]
fn part_numbers_and_metadata_survive_json() {
    let folder = Folder::with(&[]);
    folder.write("a.3mf", include_bytes!("data/3mf-part-number.3mf"));
    folder.ok(&["convert", "a.3mf", "a.json"]);
    folder.ok(&["convert", "a.json", "b.3mf"]);
    let [before, after] = ["a.3mf", "b.3mf"].map(|name| folder.model(name));
    for member in ["partNumber", "metadata"] {
        let [before, after] = [&before, &after].map(|it| definition(it, "bracket").base.members.get(member));
        assert!(before.is_some() && before == after, "{member}: {before:?}, {after:?}");
    }
}

#[test]
fn an_input_without_geometry_is_an_error_unless_the_output_holds_data() {
    let wire =
        r#"[{"speckle_type": "Objects.Geometry.Polyline", "value": [0, 0, 0, 1, 1, 1], "units": "mm"}]"#;
    let folder = Folder::with(&[("empty.stl", "solid a\nendsolid a\n"), ("wire.json", wire)]);
    for output in ["a.3mf", "a.obj", "a.glb", "a.ply", "a.png", "a.scad"] {
        folder.run(&["convert", "empty.stl", output]).assert_fails(1, "no geometry");
    }
    folder.ok(&["convert", "empty.stl", "a.json"]);
    for output in ["a.3mf", "a.stl", "a.ply"] {
        folder.run(&["convert", "wire.json", output]).assert_fails(1, "curves but no faces");
    }
}

/// A folder with `a.scad`, which uses the library.
fn script(text: &str) -> Folder {
    Folder::with(&[("a.scad", &format!("use <scadkit.scad>\n{text}"))])
}

/// What the command says when it converts a script to `a.3mf`.
fn said(text: &str, options: &[&str]) -> String {
    script(text).ok(&[&["convert", "a.scad", "a.3mf"], options].concat()).stderr
}

/// The colour and the volume of each mesh, in the order in which a slicer gets them.
fn layers(model: &Model) -> String {
    let layers = model.resolve(Units::Millimeters).meshes().map(|placed| {
        let volume = placed.object.volume() * placed.transform.determinant().abs();
        format!("{} {volume:.0}", placed.material.map_or("plain", |it| &it.name))
    });
    Vec::from_iter(layers).join(", ")
}

const EYE: &str = r#"module face() color("white") cube([20, 20, 2]);
module eye() color("black") translate([2, 2, 1]) cube([16, 16, 1]);
module glint() color("white") translate([6, 6, 1]) cube([8, 8, 1]);
module all() { face(); eye(); glint(); }
module under_eye() { children(); eye(); }
module over_face() { face(); children(); glint(); }
"#;

#[test]
fn a_colour_that_is_used_again_is_cut_out_of_those_between() {
    let cut = "white 800, black 192";
    for (text, expected) in [
        ("face(); eye(); glint();", cut),
        ("rotate(90) all();", cut),
        (r#"part("p") all();"#, cut),
        ("union() all();", cut),
        ("over_face() eye();", cut),
        ("under_eye() face(); glint();", cut),
        (r#"face(); translate([1, 0, 0]) part("p") eye(); glint();"#, cut),
        ("difference() { all(); cube([1, 1, 2]); }", "white 798, black 192"),
        ("resize([40, 20, 2]) all();", "white 1600, black 384"),
        ("all(); translate([30, 0]) all();", "white 1600, black 384"),
        ("all(); eye();", "white 800, black 256"),
        ("cube([20, 20, 2]); eye(); translate([6, 6, 1]) cube([8, 8, 1]);", "plain 800, black 192"),
        // Here the order of the parts is enough.
        ("face(); eye();", "white 800, black 256"),
        ("under_eye() face();", "white 800, black 256"),
        (r#"part("p") face(); eye();"#, "white 800, black 256"),
        (r#"part("a") face(); part("b") eye(); part("c") glint();"#, "white 800, black 256, white 64"),
    ] {
        let model = for_slicer(&script(&format!("{EYE}{text}")), "a.scad", Structure::Depth(0));
        assert_eq!(layers(&model), expected, "{text}");
    }
    let folder = script(&format!("{EYE}all();"));
    assert_eq!(layers(&for_slicer(&folder, "a.scad", Structure::Depth(1))), cut);
    assert_eq!(layers(&for_slicer(&folder, "a.scad", Structure::Flat)), "white 800, black 256, white 64");
    folder.ok(&["convert", "a.scad", "out/x.3mf", "--split"]);
    assert_eq!(layers(&folder.model("out/all.3mf")), cut);
}

const PLATE: &str = r#"module hole() part("h", [["role", "negative"]]) translate([4, 4, -1]) cube([2, 2, 4]);
module plate() { cube([10, 10, 2]); hole(); }
"#;

#[test]
fn a_negative_part_is_subtracted_in_an_operand_that_it_cannot_leave() {
    for (text, expected) in [
        ("linear_extrude(10) projection() plate();", 960.0),
        ("difference() { translate([0, 0, -5]) cube([10, 10, 6]); plate(); }", 504.0),
        ("resize([20, 20, 4]) plate();", 1536.0),
        ("hull() plate();", 200.0),
        ("intersection() { cube([10, 10, 1]); plate(); } translate([4, 4, 1]) cube(2);", 104.0),
        ("difference() { plate(); cube([1, 1, 2]); }", 190.0),
        (r#"resize([20, 20, 4]) { part("a") plate(); part("b") translate([4, 4]) cube(2); }"#, 1600.0),
    ] {
        let folder = script(&format!("{PLATE}{text}"));
        folder.ok(&["convert", "a.scad", "a.stl", "a.3mf"]);
        ["a.stl", "a.3mf"].into_iter().for_each(|name| assert_near(volume(&folder.model(name)), expected));
    }
    let alone = said(&format!("{PLATE}difference() {{ cube(9); hole(); }}"), &[]);
    assert!(alone.contains("`h` (negative) cuts nothing"), "{alone}");
    let dropped = said(r#"hull() { cube(1); part("m", [["role", "modifier"]]) cube(9); }"#, &[]);
    assert!(dropped.contains("`m` (modifier) is left out") && dropped.contains("`hull`"), "{dropped}");
}

#[test]
fn a_filament_that_does_not_reach_the_slicer_gets_a_note() {
    let text = r#"part("a", [["extruder", 3]]) cube(5);"#;
    for option in ["--flatten", "--fuse"] {
        assert!(said(text, &[option]).contains(&format!("`extruder` of `a`, because {option}")));
    }
    assert!(said(&format!("hull() {{ {text} cube(1); }}"), &[]).contains("`extruder` of `a`"));
    assert!(!said(text, &[]).contains("does not get"));
}

#[test]
fn a_role_that_is_nearly_right_gets_a_warning() {
    let with_role = |role| said(&format!(r#"part("a", [["role", "{role}"]]) cube(5);"#), &[]);
    assert!(with_role("support-blocker").contains("did you mean `support_blocker`?"));
    assert!(with_role("Negative").contains("did you mean `negative`?"));
    assert!(!with_role("bracket").contains("warning"));
}

#[test]
fn a_point_cloud_is_no_picture_and_no_shape() {
    let properties =
        ["x", "y", "z", "nx", "ny", "nz"].map(|name| format!("property float {name}\n")).concat();
    let cloud = format!("ply\nformat ascii 1.0\nelement vertex 1\n{properties}end_header\n1 2 3 0 0 1\n");
    let folder = Folder::with(&[("a.ply", &cloud), ("a.scad", r#"cube(1); import("a.ply");"#)]);
    folder.run(&["convert", "a.ply", "a.png"]).assert_fails(1, "points but no faces");
    assert!(folder.ok(&["convert", "a.scad", "a.stl"]).stderr.contains("points but no faces"));
    let line = r#"{"speckle_type": "Objects.Geometry.Polyline", "value": [0, 0, 0, 1, 1, 1], "units": "mm"}"#;
    let point = r#"{"speckle_type": "Objects.Geometry.Point", "x": 1, "y": 2, "z": 3, "units": "mm"}"#;
    folder.write("both.json", format!(r#"{{"speckle_type": "Base", "elements": [{line}, {point}]}}"#));
    assert!(folder.ok(&["convert", "both.json", "a.png"]).stderr.contains("does not show points"));
    assert!(!folder.ok(&["convert", "a.ply", "b.ply"]).stderr.contains("does not keep"));
}

#[test]
fn the_command_of_openscad_takes_the_options_for_printing() {
    let folder = script(INLAY);
    let said = folder.ok(&["-o", "a.3mf", "a.scad", "--slicer", "prusa", "--metadata", "Designer=me"]).stderr;
    assert!(!said.contains("--slicer"), "{said}");
    assert_eq!(folder.model("a.3mf").root().base().members.get("Designer"), Some(&"me".into()));
}

#[test]
fn a_colour_inside_an_operation_gets_a_note_unless_the_model_has_it() {
    let inside = r#"linear_extrude(1) color("red") square(1);"#;
    assert!(said(inside, &[]).contains("put `color` outside the `linear_extrude`"));
    assert!(said(r#"hull() color("red") cube(1);"#, &[]).contains("a.scad:2: the colour red is lost"));
    for before in [r#"color("blue")"#, r#"color("red") cube(1);"#] {
        assert!(!said(&format!("{before} {inside}"), &[]).contains("is lost"));
    }
}

#[test]
fn messages_tell_filaments_apart_and_say_why_a_script_is_empty() {
    let reds = said(r#"color("red") cube(1); color("red", 0.5) translate([1, 0]) cube(1);"#, &[]);
    assert!(reds.contains("filament 1: red, 2: red (alpha 0.5)"), "{reds}");
    let folder = script(r#"part("m", [["role", "modifier"]]) cube(1);"#);
    for output in ["a.3mf", "a.stl"] {
        folder.run(&["convert", "a.scad", output]).assert_fails(1, "only negative parts, modifiers");
    }
}
