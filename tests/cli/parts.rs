//! `part()`, `--split` and `--disjoint`.

use crate::common::{Folder, TRAYS, assert_near, placements, volume};

const BOX: &str = r#"use <scadkit.scad>
module rib() cube([10, 1, 2]);
module case() {
    for (z = [10, 20]) translate([0, 0, z]) part("lid", [["material", "PLA"]]) { cube([10, 10, 1]); rib(); }
    part("../Lid") cube(2);
}
case();"#;

#[test]
fn a_part_is_one_fused_definition_at_any_depth() {
    let folder = Folder::with(&[("box.scad", BOX)]);
    folder.ok(&["convert", "box.scad", "box.json", "box.3mf"]);
    let model = folder.model("box.json");
    assert_eq!(placements(&model), [("../Lid", 1), ("case", 1), ("lid", 2)]);
    assert_near(volume(&model), 2.0 * 110.0 + 8.0);
    let (_, lid) = model.definitions_in_order().find(|(_, it)| it.name == "lid").unwrap();
    assert_eq!(lid.parameters.get("material"), Some(&"PLA".into()));
    assert_eq!(placements(&folder.model("box.3mf")), [("../Lid", 1), ("lid", 2)]);
}

#[test]
fn split_writes_each_part_once_under_a_safe_name() {
    let folder = Folder::with(&[("box.scad", BOX)]);
    folder.ok(&["convert", "box.scad", "out/new/x.stl", "--split"]);
    assert_eq!(folder.names("out/new"), ["Lid_2.stl", "lid.stl"]);
    assert_near(volume(&folder.model("out/new/lid.stl")), 110.0);
}

#[test]
fn split_without_parts_takes_the_top_level_and_loses_nothing() {
    let folder = Folder::with(&[("trays.scad", &format!("{TRAYS} translate([50, 0]) cube(3);"))]);
    folder.ok(&["convert", "trays.scad", "out/x.stl", "--split"]);
    assert_eq!(folder.names("out"), ["tray.stl", "trays.stl"]);
    assert_near(volume(&folder.model("out/tray.stl")), 115.0);
    assert_near(volume(&folder.model("out/trays.stl")), 27.0);
}

#[test]
fn disjoint_gives_a_place_to_the_latest_colour() {
    let script = r#"color("red") cube([4, 1, 1]); color("blue") cube([3, 1, 1]); color("red") cube(1);"#;
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.json", "--disjoint"]);
    let model = folder.model("a.json");
    let meshes = model.resolve(model.units()).meshes();
    let volumes: Vec<_> =
        meshes.map(|it| (it.material.unwrap().name.clone(), it.object.volume().round())).collect();
    assert_eq!(volumes, [("red".into(), 2.0), ("blue".into(), 2.0)]);
}

#[test]
fn disjoint_parts_fit_into_each_other() {
    let script = r#"use <scadkit.scad>
        part("base") color("black") cube(4); translate([1, 1, 3]) part("mark") color("white") cube(2);"#;
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "out/x.stl", "--split", "--disjoint"]);
    assert_near(volume(&folder.model("out/base.stl")), 60.0);
    let mark = folder.model("out/mark.stl");
    assert_eq!(mark.resolve(mark.units()).bounds().unwrap().min, [1.0, 1.0, 3.0]);
}

#[test]
fn an_operation_that_takes_a_part_says_so() {
    let folder = Folder::with(&[("a.scad", r#"use <scadkit.scad> hull() part("a") cube(1);"#)]);
    assert!(folder.ok(&["convert", "a.scad", "a.json"]).stderr.contains("loses its name"));
}
