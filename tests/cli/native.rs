//! Elements that get their solids from their parameters, in scripts and in files.

use std::f64::consts::PI;

use scadkit::objects::Units;
use scadkit::{Loader, Memory, Model, Structure};
use serde_json::{Value as Json, json};

use crate::common::{Folder, assert_near, placements, sample, volume};

fn run(script: &str, structure: Structure) -> Result<Model, scadkit::Error> {
    let upright = "function upright(w, h) = [[0, 0, 0], [w, 0, 0], [w, 0, h], [0, 0, h]];";
    let square = "function square(a, b) = [[a, a], [b, a], [b, b], [a, b]];";
    let files = Memory::default().file("a.scad", format!("use <scadkit.scad> {upright} {square}\n{script}"));
    Loader::new().world(files).open("a.scad")?.model(structure)
}

/// Checks that the meshes are closed and face outward, and their volume and bounds in millimetres. A curved
/// solid may stray by the tolerance.
#[track_caller]
fn assert_solid(model: &Model, expected: f64, bounds: [[f64; 3]; 2], is_curved: bool) {
    let meshes: Vec<_> = model.resolve(Units::Millimeters).meshes().collect();
    assert!(meshes.iter().all(|it| it.object.is_closed() && it.object.volume() > 0.0));
    let (share, distance) = if is_curved { (2e-3, 0.11) } else { (1e-7, 1e-4) };
    assert!((volume(model) / expected - 1.0).abs() < share, "found {}, expected {expected}", volume(model));
    let corners =
        meshes.iter().flat_map(|it| it.object.vertices().iter().map(|&point| it.transform.apply(point)));
    let found = scadkit::objects::Bounds::around(corners).unwrap();
    let mut pairs = found.min.iter().chain(&found.max).zip(bounds.as_flattened());
    assert!(pairs.all(|(a, b)| (a - b).abs() < distance), "found {found:?}, expected {bounds:?}");
}

#[track_caller]
fn check(script: &str, expected: f64, bounds: [[i32; 3]; 2]) {
    let is_curved = ["arc", "Pipe", "diameter"].iter().any(|word| script.contains(word));
    for structure in [Structure::Kept, Structure::Fused] {
        assert_solid(
            &run(script, structure).unwrap(),
            expected,
            bounds.map(|it| it.map(f64::from)),
            is_curved,
        );
    }
}

#[test]
fn a_wall_is_centred_on_its_curve() {
    check("Wall([[0, 0, 5], [40, 0, 5]], 27, thickness = 2);", 2160.0, [[0, -1, 5], [40, 1, 32]]);
    check("Wall([[0, 0], [40, 0], [40, 30]], 10, thickness = 2);", 1400.0, [[0, -1, 0], [41, 30, 10]]);
    check("Wall([[0, 0], [40, 0], [40, -1.5]], 10, thickness = 4);", 1670.0, [[0, -2, 0], [42, 2, 10]]);
    for corners in ["[40, 0], [40, 30], [0, 30]", "[0, 30], [40, 30], [40, 0]"] {
        check(
            &format!("Wall([[0, 0], {corners}, [0, 0]], 10, thickness = 2);"),
            2800.0,
            [[-1, -1, 0], [41, 31, 10]],
        );
    }
    let arc = r#"Wall([["arc", [[2000, 0], [0, 2000], [-2000, 0]]]], 10, thickness = 200);"#;
    check(arc, PI * 4e6, [[-2100, 0, 0], [2100, 2100, 10]]);
}

#[test]
fn an_opening_cuts_only_the_stretch_of_wall_that_it_is_in() {
    let room = "Wall(concat(square(0, 40), [[0, 0]]), 10, thickness = 2)";
    let openings =
        "translate([5, 0, 2]) Opening(upright(10, 5)); translate([41, 5]) rotate(90) Opening(upright(9, 8));";
    check(&format!("{room} {{ {openings} }}"), 3200.0 - 100.0 - 144.0, [[-1, -1, 0], [41, 41, 10]]);

    // The window lies on a chord, and takes the part of the ring that is within 1000 of the Y axis.
    let arc = r#"Wall([["arc", [[2000, 0], [0, 2000], [-2000, 0]]]], 10, thickness = 200)"#;
    let strip = |r: f64| 1000.0 * (r * r - 1e6).sqrt() + r * r * (1000.0 / r).asin();
    let script = format!("{arc} translate([-1000, 1732, 2]) Opening(upright(2000, 5));");
    check(&script, PI * 4e6 - 5.0 * (strip(2100.0) - strip(1900.0)), [[-2100, 0, 0], [2100, 2100, 10]]);
}

#[test]
fn calls_beside_an_opening_are_hosted() {
    let script = "module window() { Opening(upright(10, 5)); cube(1); }
        Wall([[0, 0], [40, 0]], 10, thickness = 2) for (x = [5, 25]) translate([x, 0, 2]) window();";
    check(script, 800.0 - 200.0 + 2.0, [[0, -1, 0], [40, 1, 10]]);
    assert_eq!(placements(&run(script, Structure::Kept).unwrap()), [("window", 2)]);
    check("Wall([[0, 0], [40, 0]], 10, thickness = 2) cube(3);", 27.0, [[0, 0, 0], [3, 3, 3]]);
}

#[test]
fn a_floor_lies_below_its_outline_and_the_other_slabs_above() {
    let voids = "[square(1, 3), square(2, 4)]";
    check(&format!("Floor(square(0, 10), {voids}, thickness = 2);"), 186.0, [[0, 0, -2], [10, 10, 0]]);
    check("Ceiling([[0, 0], [0, 4], [3, 0]], thickness = 2);", 12.0, [[0, 0, 0], [3, 4, 2]]);
    let roof = "Roof([[0, 0, 0], [10, 0, 0], [10, 40, 30], [0, 40, 30]], thickness = 5)";
    check(&format!("{roof};"), 2500.0, [[0, -3, 0], [10, 40, 34]]);
    check(&format!("{roof} Opening(square(4, 8));"), 2500.0 - 100.0, [[0, -3, 0], [10, 40, 34]]);
    let sloped = r#"RevitFloor(square(0, 10), "a", "b", slope = 0.5, slopeDirection = [[0, 0], [1, 0]], thickness = 2);"#;
    check(sloped, 200.0, [[0, 0, -2], [10, 10, 5]]);
}

#[test]
fn sections_are_centred_on_their_curves() {
    check("Beam([[0, 0], [0, 10]], width = 2, height = 4);", 80.0, [[-1, 0, -2], [1, 10, 2]]);
    check(
        "Beam(concat(square(0, 10), [[0, 0]]), width = 2, height = 4);",
        320.0,
        [[-1, -1, -2], [11, 11, 2]],
    );
    check("Column([[0, 0, 10], [0, 0, 0]], width = 2, height = 4);", 80.0, [[-1, -2, 0], [1, 2, 10]]);
    let turned =
        r#"RevitColumn([[0, 0, 0], [0, 0, 10]], "a", "b", rotation = PI / 2, width = 2, height = 4);"#;
    check(turned, 80.0, [[-2, -1, 0], [2, 1, 10]]);
    check("Brace([[0, 0, 0], [40, 0, 30]], width = 2, height = 10);", 1000.0, [[-3, -1, -4], [43, 1, 34]]);
    check("Duct([[0, 0], [10, 0], [10, 0, 10]], 2, 4);", 160.0, [[0, -1, -2], [12, 1, 10]]);
    check("Duct([[0, 0], [10, 0]], diameter = 200);", PI * 1e5, [[0, -100, -100], [10, 100, 100]]);
    let bent = "Pipe([[0, 0], [500, 0], [500, 500], [500, 500, 500]], 200);";
    check(bent, PI * 1.5e7, [[0, -100, -100], [600, 600, 500]]);
}

#[test]
fn a_solid_follows_transforms_and_takes_a_colour() {
    let script =
        r#"color("red") mirror([1, 0, 0]) scale([1, 2, 3]) Wall([[0, 0], [40, 0]], 10, thickness = 2);"#;
    check(script, 4800.0, [[-40, -2, 0], [0, 2, 30]]);
    let model = run(script, Structure::Kept).unwrap();
    assert!(model.resolve(model.units()).meshes().all(|it| it.material.unwrap().name == "red"));
}

#[test]
fn bad_parameters_are_named_with_their_place() {
    let wall = "Wall([[0, 0], [9, 0]], 2, thickness = 1)";
    for (call, problem) in [
        ("Wall([[0, 0], [9, 0]], 2);", "Wall: `thickness` is missing"),
        ("Wall([[0, 0], [9, 0]], -2, thickness = 1);", "`height` must be more than 0"),
        ("Wall([[0, 0], [9, 0, 1]], 2, thickness = 1);", "`baseLine` must be level"),
        (&format!("{wall} Opening(square(1, 2));"), "must stand upright"),
        (&format!("{wall} translate([20, 0]) Opening(upright(1, 1));"), "beyond the end"),
        ("Beam([[0, 0], [9, 0]], width = 1);", "Beam: `height` is missing"),
        ("Duct([[0, 0], [9, 0]]);", "`diameter`, or `width` and `height`, is missing"),
        ("Pipe([[0, 0], [9, 0], [0, 0]], 1);", "`baseCurve` bends too tightly"),
        ("Floor(square(0, 9), thickness = 0);", "`thickness` must be more than 0"),
        ("Floor([[0, 0], [9, 0], [0, 5], [5, 5]], thickness = 1);", "`outline` crosses itself"),
        ("Roof([[0, 0], [9, 0], [9, 9, 5], [0, 9]], thickness = 1);", "does not lie in one plane"),
    ] {
        let error = run(call, Structure::Kept).unwrap_err().to_string();
        assert!(error.contains(problem) && error.contains("a.scad:2"), "{error}");
    }
}

fn polyline(points: &[[i32; 3]], units: &str) -> Json {
    json!({"speckle_type": "Objects.Geometry.Polyline", "value": points.as_flattened(), "units": units})
}

/// A file in metres with a wall of 4 × 3, which has an opening of 1 × 1 that is given in centimetres.
fn wall_file(thickness: Option<f64>) -> String {
    let outline =
        polyline(&[[100, 0, 100], [200, 0, 100], [200, 0, 200], [100, 0, 200], [100, 0, 100]], "cm");
    let wall = json!({
        "speckle_type": "Objects.BuiltElements.Wall:Objects.BuiltElements.Revit.RevitWall",
        "applicationId": "w1", "height": 3, "thickness": thickness, "displayValue": null,
        "baseLine": polyline(&[[0, 0, 0], [4, 0, 0]], "m"),
        "elements": [{"speckle_type": "Objects.BuiltElements.Opening", "outline": outline, "units": "cm"}],
    });
    json!({"speckle_type": "Speckle.Core.Models.Collection", "units": "m", "elements": [wall]}).to_string()
}

#[test]
fn an_element_in_a_file_gets_its_solid() {
    let folder = Folder::with(&[("a.json", &wall_file(Some(0.2))), ("thick.json", &wall_file(Some(0.4)))]);
    folder.write("a.scad", r#"import("a.json");"#);
    folder.write("centred.scad", r#"import("a.json", center = true);"#);
    folder.ok(&["convert", "a.json", "b.json"]);
    assert_eq!(folder.text("b.json").matches("displayValue").count(), 1);
    for name in ["a.json", "b.json", "a.scad"] {
        assert_solid(&folder.model(name), 2.2e9, [[0.0, -100.0, 0.0], [4000.0, 100.0, 3000.0]], false);
    }
    assert_solid(&folder.model("centred.scad"), 2.2e9, [[-2e3, -1e2, -1500.0], [2e3, 1e2, 1500.0]], false);
    folder.ok(&["diff", "a.json", "b.json"]);
    assert_eq!(folder.run(&["diff", "a.json", "thick.json"]).code, Some(1));
    folder.ok(&["convert", "a.json", "a.glb"]);
    assert_near(volume(&folder.model("a.glb")), 2.2e9);
}

#[test]
fn a_missing_size_in_a_file_is_an_error_only_where_the_solid_is_needed() {
    let folder = Folder::with(&[("a.json", &wall_file(None)), ("a.scad", r#"import("a.json");"#)]);
    let problem = r#"RevitWall "w1" has no solid: `thickness` is missing"#;
    assert!(folder.ok(&["convert", "a.json", "b.json"]).stderr.contains(problem));
    assert!(folder.ok(&["inspect", "a.json"]).stderr.contains(problem));
    folder.ok(&["diff", "a.json", "b.json"]);
    for arguments in [&["a.json", "a.stl"][..], &["a.json", "a.stl", "--fuse"], &["a.scad", "c.json"]] {
        folder.run(&[&["convert"], arguments].concat()).assert_fails(1, problem);
    }
    let error = scadkit::save(&folder.model("a.json"), folder.path("a.obj")).unwrap_err();
    assert!(error.to_string().contains(problem), "{error}");

    let open = polyline(&[[0, 0, 0], [4, 0, 0], [4, 3, 0]], "m");
    let floor = json!({"speckle_type": "Objects.BuiltElements.Floor", "outline": open, "thickness": 1});
    folder.write("floor.json", floor.to_string());
    let outcome = folder.run(&["convert", "floor.json", "a.stl"]);
    outcome.assert_fails(1, "Floor at [0.0, 0.0, 0.0] has no solid: `outline` is not closed");
}

#[test]
fn the_cabin_has_its_windows_and_its_door() {
    let model = scadkit::load(sample("cabin.scad")).unwrap();
    let wall = model.root().children().find(|it| it.base().short_type() == Some("Wall")).unwrap();
    let mesh = model.resolve_objects(std::slice::from_ref(wall), model.units()).meshes().next().unwrap();
    assert_near(mesh.object.volume(), 200.0 * (20000.0 * 2700.0 - 3.0 * 1.2e6 - 900.0 * 2100.0));
    assert_eq!(placements(&model), [("window", 3)]);
}
