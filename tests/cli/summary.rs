//! `--summary` and `--summary-file`.

use serde_json::{Value as Json, json};

use crate::common::Folder;

fn summary(script: &str, options: &str) -> Json {
    let arguments = Vec::from_iter(["a.scad", "--summary-file", "-"].into_iter().chain(options.split(' ')));
    serde_json::from_str(&Folder::with(&[("a.scad", script)]).ok(&arguments).stdout).unwrap()
}

#[test]
fn each_kind_of_result_has_its_own_members() {
    for (script, output, expected) in [
        (
            "cube(2); cube(0);",
            "a.stl",
            json!({"dimensions": 3, "convex": true, "triangular": false, "facets": 6}),
        ),
        (
            "linear_extrude(1) polygon([[0, 0], [4, 0], [1, 1], [0, 4]]);",
            "a.3mf",
            json!({"dimensions": 3, "convex": false, "triangular": true, "facets": 12}),
        ),
        (
            "cube(1); translate([2, 0]) cube(1);",
            "a.off",
            json!({"dimensions": 3, "simple": true, "vertices": 16, "facets": 24}),
        ),
        ("hull() cube(1);", "a.stl", json!({"dimensions": 3, "simple": true, "vertices": 8, "facets": 12})),
        ("circle(1);", "a.dxf", json!({"dimensions": 2, "convex": true, "contours": 1})),
        (
            "difference() { circle(4); circle(1); }",
            "a.svg",
            json!({"dimensions": 2, "convex": false, "contours": 2}),
        ),
    ] {
        assert_eq!(
            summary(script, &format!("-o {output} --summary geometry")),
            json!({"geometry": expected})
        );
    }
}

#[test]
fn all_has_the_bounds_the_camera_and_the_time() {
    let found =
        summary("$vpr = [-10, 0, 0]; translate([1, 1, 1]) cube([1, 2, 3]);", "-o a.stl --summary all");
    assert_eq!(Vec::from_iter(found.as_object().unwrap().keys()), ["cache", "camera", "geometry", "time"]);
    assert_eq!(
        found["geometry"]["bounding_box"],
        json!({"min": [1.0, 1.0, 1.0], "max": [2.0, 3.0, 4.0], "size": [1.0, 2.0, 3.0]})
    );
    assert_eq!(
        found["camera"],
        json!({"translation": [0.0, 0.0, 0.0], "rotation": [350.0, 0.0, 0.0], "distance": 140.0, "fov": 22.5})
    );
    assert!(found["time"]["total"].is_u64());
}

#[test]
fn the_camera_of_a_picture_follows_openscads_rules() {
    // The box has a diagonal of 6, and its middle is 3 from the origin.
    let fitting = |radius: f64| radius / 11.25_f64.to_radians().sin();
    for (script, options, center, distance) in [
        ("", "", [1.0, 2.0, 2.0], fitting(3.0)),
        ("$vpt = [5, 5];", " --viewall", [5.0, 5.0, 0.0], 140.0),
        ("$vpd = 9;", " --camera=0,0,0,0,0,0,50 --autocenter", [0.0; 3], 50.0),
        ("", " --camera=0,0,0,0,0,0,50 --viewall", [0.0; 3], fitting(6.0)),
        ("", " --camera=9,9,9,0,0,0 --viewall --autocenter", [1.0, 2.0, 2.0], fitting(3.0)),
    ] {
        let options = format!("-o a.png --imgsize=8,8 --summary camera{options}");
        let found = summary(&format!("{script} cube([2, 4, 4]);"), &options);
        assert_eq!(found["camera"]["translation"], json!(center), "{options}");
        crate::common::assert_near(found["camera"]["distance"].as_f64().unwrap(), distance);
    }
}

#[test]
fn without_a_file_it_is_printed_as_text() {
    let folder = Folder::with(&[("a.scad", "square([2, 3]);")]);
    let said = folder.ok(&["a.scad", "-o", "a.svg", "--summary", "area", "--summary", "bounding-box"]).stderr;
    assert!(said.contains("   Size: 2.00, 3.00\nMeasurements:\n   Area: 6.00\n"), "{said}");
    let said = folder.ok(&["a.scad", "-o", "a.csg", "--summary", "all", "--summary-file", "s.json"]).stderr;
    assert!(said.contains("there is no summary") && !folder.path("s.json").exists(), "{said}");
}
