use std::f64::consts::TAU;

use scadkit::objects::Object;
use scadkit::{Memory, Structure};

use crate::common::{Run, assert_bounds, assert_near, assert_volumes, model, solid, volume_of, world_meshes};

/// The area of a regular polygon with its corners on a circle.
fn regular(sides: f64, radius: f64) -> f64 {
    sides / 2.0 * radius * radius * (TAU / sides).sin()
}

const CORNERS: &str = "points = [[0, 0, 0], [6, 0, 0], [0, 6, 0], [0, 0, 6]]";

#[test]
fn primitives_have_openscads_vertices() {
    assert_volumes(&[
        ("cube([1, 2, 3]);", 6.0),
        ("cylinder(r = 10, h = 1);", regular(30.0, 10.0)),
        ("cylinder(r = 1, h = 1);", regular(5.0, 1.0)),
        ("cylinder(r = 3, h = 1, $fs = 1, $fa = 1);", regular(19.0, 3.0)),
        ("cylinder(d1 = 4, d2 = 0, h = 3, $fn = 6);", regular(6.0, 2.0)),
        ("sphere(1, $fn = 4);", 2f64.sqrt()),
    ]);
    assert_eq!(solid("sphere(5, $fn = 7);").vertices().len(), 4 * 7);
}

#[test]
fn transforms_place_shapes() {
    assert_bounds(&model("translate([1, 2]) scale([2, 1, 3]) cube(1);"), [1.0, 2.0, 0.0], [3.0, 3.0, 3.0]);
    assert_bounds(&model("rotate([90, 0, 90]) cube([1, 2, 3]);"), [0.0; 3], [3.0, 1.0, 2.0]);
    assert_bounds(&model("rotate(120, [1, 1, 1]) cube([1, 2, 3]);"), [0.0; 3], [3.0, 1.0, 2.0]);
    assert_bounds(&model("resize([4, 0, 0], auto = [0, 1, 0]) cube(2);"), [0.0; 3], [4.0, 4.0, 2.0]);
    assert_volumes(&[
        ("mirror([1, 1, 0]) cube(2);", 8.0),
        ("multmatrix([[1, 5, 0, 0], [0, -2, 0, 0]]) cube(1);", 2.0),
    ]);
}

#[test]
fn booleans_in_both_dimensions() {
    for (operation, area) in [("union", 7.0), ("difference", 3.0), ("intersection", 1.0), ("hull", 8.0)] {
        assert_volumes(&[
            (&format!("{operation}() {{ cube([2, 2, 1]); translate([1, 1]) cube([2, 2, 1]); }}"), area),
            (&format!("linear_extrude(1) {operation}() {{ square(2); translate([1, 1]) square(2); }}"), area),
        ]);
    }
    assert_volumes(&[
        ("intersection_for (x = [0, 1]) translate([x, 0]) cube(2);", 4.0),
        (
            "difference() { cube([41, 3, 1]); for (x = [1 : 2 : 39]) translate([x, 1, -1]) cube([1, 1, 3]); }",
            103.0,
        ),
        ("for (i = [0 : 39]) translate([i / 40, 0]) cube(1);", 1.975),
    ]);
}

#[test]
fn shapes_that_touch_in_their_own_frame_fuse_under_a_rotation() {
    let script = "rotate([10, 20, 30]) { cube(2); translate([2, 0.5, 0.5]) cube(1); }";
    assert_near(solid(script).area(), 28.0, script);
    assert_near(world_meshes(&model(script))[0].area(), 28.0, script);
}

#[test]
fn an_operand_that_is_no_node_differs_from_an_empty_one() {
    assert_volumes(&[
        ("intersection() { cube(1); if (false) cube(1); echo(); %cube(0.1); }", 1.0),
        ("difference() { %cube(9); cube(2); cube(1); }", 7.0),
    ]);
    assert_eq!(model("intersection() { cube(1); union(); }").counts().meshes, 0);
    assert_eq!(model("difference() { cube(0); cube(1); }").counts().meshes, 0);
}

#[test]
fn the_first_child_decides_the_dimension() {
    let mut run = Run::of("cube(0); square(5); cube(1);");
    assert_eq!((run.model(Structure::Kept).counts().regions, run.warnings().len()), (0, 1));
    assert!(Run::of("cube(1); square(0);").warnings().is_empty());
}

#[test]
fn extrusions() {
    assert_volumes(&[
        ("linear_extrude(3, scale = 0) square(2, center = true);", 4.0),
        ("linear_extrude(v = [3, 0, 2]) square(1);", 2.0),
        (
            "linear_extrude(1) polygon([[0, 0], [4, 0], [0, 4], [1, 1], [2, 1], [1, 2]], [[0, 1, 2], [3, 4, 5]]);",
            7.5,
        ),
        ("rotate_extrude($fn = 8) square([2, 1]);", regular(8.0, 2.0)),
        (
            "rotate_extrude(angle = -90, $fn = 8) translate([-2, 0]) square(1);",
            (regular(8.0, 2.0) - regular(8.0, 1.0)) / 4.0,
        ),
    ]);
    assert_bounds(
        &model("rotate_extrude($fn = 3) square(2);"),
        [-2.0, -3f64.sqrt(), 0.0],
        [1.0, 3f64.sqrt(), 2.0],
    );
}

/// The expected volumes are those of OpenSCAD's meshes.
#[test]
fn twists_are_divided_and_folded_as_in_openscad() {
    for (script, expected) in [
        ("linear_extrude(10, twist = 90) square([8, 2]);", 165.4782),
        (
            "linear_extrude(10, twist = -200, scale = 0.5, $fn = 9) translate([1, 0]) square([8, 2]);",
            86.09631,
        ),
        ("linear_extrude(10, scale = [2, 0.2]) circle(4);", 400.2834),
    ] {
        assert!((solid(script).volume() / expected - 1.0).abs() < 1e-5, "{script}");
    }
}

#[test]
fn offsets_fill_and_projections() {
    assert_volumes(&[
        ("linear_extrude(1) offset(delta = 1) square(2);", 16.0),
        ("linear_extrude(1) offset(r = -1) square(4);", 4.0),
        ("linear_extrude(1) offset(r = 1, $fn = 4) square(2);", 14.0),
        ("linear_extrude(1) fill() difference() { square(3); translate([1, 1]) square(1); }", 9.0),
        ("linear_extrude(1) projection() translate([0, 0, 5]) rotate([45, 0, 0]) cube(1);", 2f64.sqrt()),
        ("linear_extrude(1) projection(cut = true) cylinder(2, 2, 0, center = true, $fn = 4);", 2.0),
    ]);
}

#[test]
fn minkowski_sums_keep_what_is_concave() {
    let ell = |size| format!("union() {{ square([{size}, 1]); square([1, {size}]); }}");
    assert_volumes(&[
        ("minkowski() { cube(2); cube(1); }", 27.0),
        (&format!("linear_extrude(1) minkowski() {{ {} square(1); }}", ell(4)), 16.0),
        (&format!("linear_extrude(1) minkowski() {{ {} {} }}", ell(4), ell(3)), 32.0),
        (&format!("minkowski() {{ linear_extrude(1) {} cube(1); }}", ell(4)), 32.0),
        (&format!("minkowski() {{ linear_extrude(1) {} linear_extrude(1) {} }}", ell(4), ell(3)), 64.0),
        ("minkowski() { difference() { cube(9); translate([2, 2, 2]) cube(5); } cube(1); }", 1000.0 - 64.0),
    ]);
}

#[test]
fn a_face_that_is_not_flat_folds_along_its_delaunay_diagonal() {
    let script = "polyhedron([[0, 0, 0], [4, -1, 1], [8, 0, 0], [4, 1, 1], [4, 0, -5]],
                             [[3, 2, 1, 0], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]);";
    assert_volumes(&[(script, 16.0)]);
}

#[test]
fn a_flawed_polyhedron_passes_through_alone_and_is_mended_for_a_boolean() {
    for faces in [
        "[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]",
        "[[0, 1, 2], [0, 1, 3], [1, 3, 2], [0, 2, 3]]",
        "[[0, 1, 2], [0, 3, 1], [0, 2, 3]]",
    ] {
        let shape = format!("polyhedron({CORNERS}, faces = {faces});");
        let alone = &world_meshes(&model(&shape))[0];
        assert!(!alone.is_closed() || alone.volume() < 0.0);
        let mut run = Run::of(&format!("difference() {{\n{shape}\ncube(1); }}"));
        assert_near(volume_of(&run.model(Structure::Fused)), 35.0, faces);
        assert_eq!(run.warnings()[0].location().unwrap().line(), 2);
    }
}

#[test]
fn a_polyhedron_that_encloses_nothing_is_an_error_at_its_line() {
    let error =
        Run::of(&format!("difference() {{\ncube(5);\npolyhedron({CORNERS}, faces = [[1, 2, 3]]); }}"))
            .error();
    assert_eq!(error.location().unwrap().line(), 3);
}

#[test]
fn seams_that_rounding_opened_are_closed() {
    let script = "polyhedron([[0, 0, 0], [6, 0, 0], [0, 6, 0], [0, 0, 6], [1e-15, 0, 6]],
                             triangles = [[0, 1, 2], [0, 3, 1], [1, 4, 2], [0, 2, 3]]);";
    assert_volumes(&[(script, 36.0)]);
}

#[test]
fn height_maps_come_from_tables_and_pictures() {
    let mut picture = vec![];
    let mut encoder = png::Encoder::new(&mut picture, 2, 2);
    encoder.set_color(png::ColorType::Grayscale);
    encoder.write_header().unwrap().write_image_data(&[255, 255, 0, 0]).unwrap();
    let files = Memory::default().file("a.dat", "# heights\r\n2 2 2\r\n4 4 4").file("a.png", picture);
    let table = Run::among(files.clone(), "surface(\"a.dat\", center = true);").model(Structure::Fused);
    assert_near(volume_of(&table), 6.0, "table");
    assert_bounds(&table, [-1.0, -0.5, 0.0], [1.0, 0.5, 4.0]);
    assert_near(
        volume_of(&Run::among(files, "surface(\"a.png\");").model(Structure::Fused)),
        51.0,
        "picture",
    );
}

#[test]
fn flat_shapes_become_regions_with_voids() {
    let model =
        model("difference() { square(5); translate([1, 1]) square(3); } translate([2, 2]) square(1);");
    let voids =
        |object: &Object| if let Object::Region(region) = object { region.voids.len() } else { panic!() };
    let mut counts: Vec<_> = model.root().children().map(|object| voids(object)).collect();
    counts.sort();
    assert_eq!(counts, [0, 1]);
    assert_near(world_meshes(&model).iter().map(|mesh| mesh.area()).sum(), 17.0, "area");
}

#[test]
fn a_twisted_profile_whose_edges_have_no_length_gives_no_volume() {
    let model = model("cube(1); linear_extrude(1, twist = 1, slices = 2) circle(1e-300, $fn = 0);");
    assert_near(world_meshes(&model).iter().map(|mesh| mesh.volume()).sum(), 1.0, "volume");
}

#[test]
fn a_shape_that_overflows_is_left_out_with_a_warning() {
    let mut run = crate::common::Run::of("cube(5); difference() { scale(1e308) cube(10); cube(1); }");
    assert_eq!(run.model(scadkit::Structure::Fused).counts().triangles, 12);
    assert!(run.warnings()[0].message().contains("too large"));
}

#[test]
fn a_long_recursion_of_touching_solids_is_one_solid() {
    let mesh = solid("module m(n) { if (n > 1) translate([1, 0, 0]) m(n - 1); cube(1); } m(300);");
    assert_eq!((mesh.volume().round(), mesh.area().round()), (300.0, 1202.0));
}

#[test]
fn a_mesh_whose_sheets_lie_on_each_other_keeps_its_volume_in_a_boolean() {
    let points = "[[5, -5, 0], [4, -1, 0], [6, 2, 0], [1, 6, -3], [4, 2, 0]]";
    let faces = "[[2, 1, 3], [3, 0, 1], [0, 3, 1], [1, 0, 3], [2, 0, 1], [0, 4, 1], [2, 3, 0], [1, 3, 0], [3, 4, 0], [1, 4, 3]]";
    let mesh = format!("polyhedron({points}, {faces});");
    assert_volumes(&[(&mesh, 4.0), (&format!("intersection() {{ {mesh} cube(99, center = true); }}"), 4.0)]);
}
