//! The exact solids of scripts: which faces they have, and what is said of those that stay faceted.

use std::collections::BTreeMap;

use scadkit::objects::geometry::solid::Surface;
use scadkit::objects::geometry::{Geometry, Solid};
use scadkit::objects::{Model, Units};

use crate::common::Folder;

fn solids(model: &Model) -> Vec<Solid> {
    let geometry = model.resolve(Units::Millimeters).map(|it| Geometry::of(it.object, it.units).unwrap());
    geometry.filter_map(|it| if let Some(Geometry::Solid(solid)) = it { Some(solid) } else { None }).collect()
}

/// The faces of a fused script, as in `2 cylinder, 6 plane`, and what the command said.
fn convert(script: &str, options: &[&str]) -> (String, String) {
    let folder = Folder::with(&[("a.scad", script)]);
    let said = folder.ok(&[&["convert", "a.scad", "a.json", "--exact", "--fuse"], options].concat()).stderr;
    let mut counts = BTreeMap::new();
    for face in solids(&folder.model("a.json")).iter().flat_map(|solid| &solid.faces) {
        let kind = match face.surface {
            Surface::Plane(_) => "plane",
            Surface::Cylinder(_) => "cylinder",
            Surface::Cone { .. } => "cone",
            Surface::Sphere(_) => "sphere",
            Surface::Torus { .. } => "torus",
            Surface::Extrusion(_) => "extrusion",
            Surface::Revolution { .. } => "revolution",
            _ => "spline",
        };
        *counts.entry(kind).or_insert(0) += 1;
    }
    (Vec::from_iter(counts.iter().map(|(kind, count)| format!("{count} {kind}"))).join(", "), said)
}

#[track_caller]
fn assert_faces(script: &str, expected: &str) {
    let (faces, said) = convert(script, &[]);
    assert_eq!(faces, expected, "{script}");
    assert!(!said.contains("no exact form"), "{script}: {said}");
}

#[test]
fn what_is_round_follows_fn() {
    assert_faces("cylinder(r = 1, h = 1);", "1 cylinder, 2 plane");
    assert_faces("cylinder(r = 1, h = 1, $fn = 20);", "1 cylinder, 2 plane");
    assert_faces("cylinder(r = 1, h = 1, $fn = 6);", "8 plane");
    assert_eq!(
        convert("cylinder(r = 1, h = 1, $fn = 12);", &["--round-from", "12"]).0,
        "1 cylinder, 2 plane"
    );
    assert_eq!(convert("cylinder(r = 1, h = 1, $fn = 24);", &["--round-from", "30"]).0, "26 plane");
}

#[test]
fn a_round_shape_has_its_nominal_radius() {
    let folder =
        Folder::with(&[("a.scad", "difference() { cube(9, center = true); cylinder(d = 4.2, h = 9); }")]);
    folder.ok(&["convert", "a.scad", "a.json", "--exact"]);
    let faces = solids(&folder.model("a.json")).remove(0).faces;
    let holes = faces.iter().filter_map(|face| match face.surface {
        Surface::Cylinder(circle) => Some((circle.radius(), face.is_reversed)),
        _ => None,
    });
    assert_eq!(Vec::from_iter(holes), [(2.1, true)]);
}

#[test]
fn coincident_and_tangent_surfaces_leave_no_slivers() {
    let stacked = "cylinder(d = 10, h = 5, $fn = 32); translate([0, 0, 5]) rotate(7) cylinder(d = 10, h = 5, $fn = 48);";
    assert_faces(stacked, "1 cylinder, 2 plane");
    assert_faces(
        "rotate([11, 23, 17]) { cube([30, 10, 4]); translate([30, 5]) cylinder(d = 10, h = 4); }",
        "1 cylinder, 5 plane",
    );
    // The rim of this cylinder is ragged in the mesh, so it is cut in halves.
    assert_faces("rotate([20, 50, 0]) cylinder(r = 5, h = 10); sphere(5);", "2 cylinder, 1 plane, 1 sphere");
    assert_faces("rotate([13, 27, 41]) { cube(10); translate([10, 0, 0]) cube(10); }", "6 plane");
}

#[test]
fn faces_that_lie_back_to_back_cancel_where_they_overlap() {
    // The gap is below what counts as one plane, and each face reaches past the other.
    assert_faces("cube(10); translate([5, 5, 10 + 1e-8]) cube(10);", "12 plane");
}

#[test]
fn hulls_and_sums_keep_their_surfaces() {
    assert_faces(
        "hull() { cylinder(r = 12, h = 5); translate([50, 10]) cylinder(r = 5, h = 5); }",
        "2 cylinder, 4 plane",
    );
    assert_faces("hull() { sphere(5); translate([10, 7, 4]) sphere(2); }", "1 cone, 2 sphere");
    let dome = "intersection() { sphere(3); translate([-5, -5, 0]) cube(10); }";
    assert_faces(
        &format!("hull() for (x = [0, 20]) translate([x, 0]) {dome}"),
        "1 cylinder, 1 plane, 2 sphere",
    );
    assert_faces("minkowski() { cylinder(r = 8, h = 5); sphere(2); }", "1 cylinder, 2 plane, 2 torus");
    let plate = "difference() { cube([30, 30, 3], center = true); cylinder(r = 8, h = 9, center = true); }";
    assert_faces(&format!("minkowski() {{ {plate} cylinder(r = 2, h = 1); }}"), "5 cylinder, 6 plane");
    assert_faces(&format!("minkowski() {{ {plate} sphere(1); }}"), "13 cylinder, 6 plane, 8 sphere, 2 torus");
}

#[test]
fn stretched_shapes_get_other_surfaces() {
    assert_faces("scale([2, 1, 1]) cylinder(r = 3, h = 1);", "1 extrusion, 2 plane");
    assert_faces("scale([2, 1, 1]) sphere(3);", "1 revolution");
    assert_faces("linear_extrude(9, scale = 0.5) circle(3);", "1 cone, 2 plane");
    assert_faces(
        "linear_extrude(9, scale = 0.5) offset(r = 2) square(9, center = true);",
        "6 plane, 4 spline",
    );
}

#[test]
fn computed_points_are_recognised() {
    assert_faces(
        "linear_extrude(4) polygon([[0, 0], for (a = [0:10:120]) 25 * [cos(a), sin(a)]]);",
        "1 cylinder, 4 plane",
    );
    let ring = |point: &str| {
        format!(
            "n = 24; function at(i, j) = i % n * n + j % n;
            polyhedron([for (i = [0:n-1], j = [0:n-1]) let (a = 15 * i, b = 15 * j) {point}],
                [for (i = [0:n-1], j = [0:n-1]) [at(i, j), at(i, j + 1), at(i + 1, j + 1), at(i + 1, j)]]);"
        )
    };
    assert_faces(&ring("[(9 + 2 * cos(b)) * cos(a), (9 + 2 * cos(b)) * sin(a), 2 * sin(b)]"), "1 torus");
}

#[test]
fn what_stays_faceted_is_named_with_its_line() {
    let (_, said) =
        convert("cylinder(r = 9, h = 1);\nlinear_extrude(9, twist = 40, slices = 6) square(3);", &[]);
    assert!(said.contains("% of the area has no exact form") && said.contains("a.scad:2"), "{said}");
}

#[test]
fn a_sum_without_an_exact_form_still_has_its_size() {
    let pocket = "difference() { cube([20, 20, 5]); translate([10, 10, 2]) cylinder(r = 4, h = 9); }";
    let folder = Folder::with(&[("a.scad", &format!("minkowski() {{ {pocket} cylinder(r = 1, h = 1); }}"))]);
    folder.ok(&["convert", "a.scad", "a.json", "--exact"]);
    let size = folder.model("a.json").resolve(Units::Millimeters).bounds().unwrap().size();
    assert!(
        size.iter().zip([22.0, 22.0, 6.0]).all(|(found, right)| (found - right).abs() < 1e-9),
        "{size:?}"
    );
}

#[test]
fn two_rings_of_a_twist_are_no_sphere() {
    assert!(!convert("linear_extrude(10, twist = 90) circle(5);", &[]).0.contains("sphere"));
}

#[test]
fn fusing_a_saved_solid_says_that_its_faces_are_lost() {
    let script =
        "module pin() cylinder(r = 1, h = 5); module row() pin(); row(); translate([9, 0]) sphere(1);";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.json", "--exact"]);
    assert!(folder.ok(&["convert", "a.json", "a.step", "--depth", "1"]).stderr.contains("exact faces"));
}

#[test]
fn a_negative_part_is_cut_out_of_the_exact_solid() {
    let script =
        r#"use <scadkit.scad> cube(9, center = true); part("hole", [["role", "negative"]]) cylinder(h = 9);"#;
    assert_faces(script, "1 cylinder, 7 plane");
}

#[test]
fn step_is_the_same_through_json_and_keeps_instances() {
    let script = "module pin() cylinder(r = 1, h = 5); for (x = [0:3:9]) translate([x, 0]) pin();";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.json", "a.step", "--exact"]);
    let direct = folder.text("a.step");
    folder.ok(&["convert", "a.json", "a.step"]);
    assert_eq!(folder.text("a.step"), direct);
    assert_eq!(direct.matches("CYLINDRICAL_SURFACE").count(), 1);
    assert_eq!(direct.matches("NEXT_ASSEMBLY_USAGE_OCCURRENCE").count(), 4);
}

#[test]
fn the_loop_of_an_oblique_cone_starts_at_its_tip() {
    let script = "hull() { rotate_extrude(angle = 90) square([3, 1]); translate([0, 5, 9]) cube(1); }";
    let folder = Folder::with(&[("a.scad", script)]);
    folder.ok(&["convert", "a.scad", "a.json", "--exact"]);
    let solid = solids(&folder.model("a.json")).remove(0);
    let cones = solid.faces.iter().filter(|face| matches!(face.surface, Surface::Spline(_)));
    let heights = Vec::from_iter(cones.map(|face| {
        let first = &face.loops[0][0];
        solid.vertices[solid.edges[first.edge].ends[usize::from(first.is_reversed)]][2]
    }));
    // The tips are corners of the cube, and the rims are on the quarter disc.
    assert!(heights.len() == 2 && heights.iter().all(|&height| height > 8.0), "{heights:?}");
}
