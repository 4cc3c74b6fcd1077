//! Elements from scripts, and `scadkit schemas`.

use scadkit::objects::geometry::{Geometry, HasBounds};
use scadkit::objects::{Element, Object, Value};
use serde_json::Value as Json;

use crate::common::{Folder, assert_near, placements, volume};

const CLASSIC: &str = r#"use <scadkit.scad>
module window() cube([1000, 50, 1000]);
translate([100, 0, 0]) rotate(90) Wall(baseLine = [[0, 0, 0], [4000, 0, 0]], height = 2700, properties = [["fire", "F30"]]) {
    cube([4000, 200, 2700]);
    translate([500, 200, 0]) window();
}"#;

const OPENSCAD2: &str = r#"use script("scadkit.scad");
window() = cube([1000, 50, 1000]);
translate([100, 0, 0]) rotate(90) Wall(baseLine = [[0, 0, 0], [4000, 0, 0]], height = 2700, properties = {fire = "F30",}) {
    cube([4000, 200, 2700]);
    translate([500, 200, 0]) window();
};"#;

fn only_element(model: &scadkit::Model) -> &Element {
    let [only] = &model.root().children().collect::<Vec<_>>()[..] else { panic!("{model:?}") };
    let Object::Element(element) = &***only else { panic!("{only:?}") };
    element
}

#[test]
fn a_wall_arrives_typed_and_in_place_from_both_dialects() {
    for script in [CLASSIC, OPENSCAD2] {
        let folder = Folder::with(&[("a.scad", script)]);
        folder.ok(&["convert", "a.scad", "a.json"]);
        let model = folder.model("a.json");
        let wall = only_element(&model);
        assert!(wall.base.is_a("Objects.BuiltElements.Wall"));
        assert_eq!(wall.base.members.get("height").and_then(Value::as_f64), Some(2700.0));
        assert_eq!(wall.base.members.get("fire"), Some(&"F30".into()));
        assert_eq!((wall.display.len(), wall.hosted.len(), placements(&model)), (1, 1, vec![("window", 1)]));

        let Some(Value::Object(line)) = wall.base.members.get("baseLine") else { panic!("{wall:?}") };
        let along = Geometry::of(line, model.units()).unwrap().unwrap().bounds().unwrap();
        assert_eq!([along.min, along.max], [[100.0, 0.0, 0.0], [100.0, 4000.0, 0.0]]);
        let bounds = model.resolve(model.units()).bounds().unwrap();
        assert_eq!([bounds.min, bounds.max], [[-150.0, 0.0, 0.0], [100.0, 4000.0, 2700.0]]);
    }
}

#[test]
fn calls_show_an_element_that_has_no_shapes_of_its_own() {
    let script = "include <scadkit.scad> module web() cube([9, 1, 2]); Beam([[0, 0], [9, 0]]) web();";
    let model = Folder::with(&[("a.scad", script)]).model("a.scad");
    assert_eq!((only_element(&model).display.len(), model.counts().instances), (1, 0));
    assert_near(volume(&model), 18.0);
}

#[test]
fn an_element_without_children_is_kept() {
    let model = Folder::with(&[("a.scad", r#"use <scadkit.scad> Level(name = "Roof", elevation = 3);"#)])
        .model("a.scad");
    assert!(only_element(&model).base.is_a("Objects.BuiltElements.Level"));
}

#[test]
fn a_wrong_argument_is_an_error_that_lists_the_constructor() {
    for (call, problem) in [
        ("Wall([[0, 0], [1, 0]])", "`height` is missing"),
        ("Wall([[0, 0], [1, 0]], hieght = 1)", "did you mean `height`"),
        ("Wall(5, 1)", "`baseLine` must be"),
    ] {
        let folder = Folder::with(&[("a.scad", &format!("use <scadkit.scad>\n{call} cube(1);"))]);
        let outcome = folder.run(&["convert", "a.scad", "a.json"]);
        for part in [problem, "a.scad:2", "the constructor is Wall(baseLine"] {
            outcome.assert_fails(1, part);
        }
    }
}

#[test]
fn a_deprecated_constructor_works_and_names_its_replacement() {
    let script =
        "use <scadkit.scad> DuctByLine([[0, 0], [9, 0]], width = 1, height = 1, diameter = 0) cube(1);";
    let folder = Folder::with(&[("a.scad", script)]);
    assert!(folder.ok(&["convert", "a.scad", "a.json"]).stderr.contains("deprecated; use `Duct`"));
    assert!(only_element(&folder.model("a.json")).base.members.get("baseCurve").is_some());
}

#[test]
fn schemas_are_listed_for_people_programs_and_openscad() {
    let folder = Folder::with(&[]);
    assert!(folder.ok(&["schemas"]).stdout.contains("BIM / Structure"));
    assert!(folder.ok(&["schemas", "wall"]).stdout.contains("height: length"));
    let all: Json = serde_json::from_str(&folder.ok(&["schemas", "--json"]).stdout).unwrap();
    assert!(
        all.as_array().unwrap().iter().any(|it| it["name"] == "Wall" && it["parameters"][0]["main"] == true)
    );
    assert!(folder.ok(&["schemas", "Wall", "--json"]).stdout.contains("\"$schema\""));
    folder.run(&["schemas", "Wal"]).assert_fails(1, "did you mean `Wall`");

    folder.write("plain.scad", folder.ok(&["schemas", "--scad"]).stdout);
    folder.write("a.scad", CLASSIC.replace("scadkit.scad", "plain.scad"));
    assert_near(volume(&folder.model("a.scad")), 4000.0 * 200.0 * 2700.0 + 5e7);
}

#[test]
fn a_column_that_is_turned_says_so() {
    let script = r#"use <scadkit.scad> rotate(90) RevitColumn([[0, 0, 0], [0, 0, 9]], family = "a", type = "b") cube(1);"#;
    let folder = Folder::with(&[("a.scad", script)]);
    let model = folder.model("a.scad");
    let rotation = model.root().children().next().unwrap().base().members.get("rotation").unwrap().as_f64();
    assert_eq!(rotation, Some(std::f64::consts::FRAC_PI_2));
}
