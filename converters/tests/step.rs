//! The STEP writer. That a CAD kernel finds the right solids is checked by `tests/interop/run --only step`.

mod common;

use std::sync::Arc;

use common::{read, wedge, write, write_with};
use scadkit_converters::{Note, SpeckleForm};
use scadkit_objects::geometry::solid::{Body, Edge, EdgeCurve, EdgeUse, Face, Surface};
use scadkit_objects::geometry::{Circle, Geometry, Line, Plane, Point, Solid};
use scadkit_objects::{
    Collection, Color, Definition, Definitions, Instance, Mesh, Model, Object, RenderMaterial, Transform,
    Units,
};

fn circle(z: f64, radius: f64) -> Circle {
    Circle::new(Plane::horizontal(Point([0.0, 0.0, z])), radius).unwrap()
}

/// A cone on its tip, with a round cavity.
fn cone() -> Object {
    let (mut solid, rim) = (Solid::default(), circle(9.0, 9.0));
    solid.vertices = vec![[9.0, 0.0, 9.0]];
    solid.edges = vec![Edge::new([0, 0], EdgeCurve::Circle(rim))];
    let side = Surface::Cone { section: rim, half_angle: std::f64::consts::FRAC_PI_4 };
    solid.faces = vec![
        Face::new(side, false, vec![vec![EdgeUse::new(0, true)]]),
        Face::new(Surface::Plane(rim.plane()), false, vec![vec![EdgeUse::new(0, false)]]),
        Face::new(Surface::Sphere(circle(6.0, 1e-7)), true, vec![]),
    ];
    solid.bodies = vec![Body::new(vec![0, 1])];
    solid.bodies[0].cavities = vec![vec![2]];
    solid.display = wedge();
    let mut object = Geometry::Solid(solid).to_object(Units::Millimeters);
    let glass = RenderMaterial::new("glass", Color { alpha: 51, ..Color::rgb(255, 0, 0) });
    object.base_mut().material = Some(Arc::new(glass));
    object
}

fn model_of(name: &str, objects: Vec<Object>) -> Model {
    Model::new(Collection::new(name, objects.into_iter().map(Arc::new).collect()), Definitions::new())
        .unwrap()
}

fn placed(object: Object, transforms: &[Transform]) -> Model {
    let mut definitions = Definitions::new();
    let id = definitions.add(Definition::new("part", vec![object.into()]));
    let instances = transforms.iter().map(|&transform| Instance::new(id, transform).into()).collect();
    Model::new(Collection::new("whole", instances), definitions).unwrap()
}

fn step(model: &Model) -> String {
    String::from_utf8(write("stp", model)).unwrap()
}

fn count(text: &str, entity: &str) -> usize {
    text.matches(&format!("={entity}(")).count()
}

fn notes(format: &str, model: &Model) -> Vec<String> {
    write_with(format, model, |_| {}).unwrap().1.iter().map(Note::to_string).collect()
}

/// Some faces of the wedge.
fn patch(name: &str, faces: std::ops::Range<usize>) -> Object {
    let mut mesh =
        Mesh::from_triangles(wedge().vertices().to_vec(), wedge().triangles()[faces].to_vec()).unwrap();
    mesh.base.members.insert("name", name);
    mesh.into()
}

#[test]
fn a_solid_has_its_surfaces_cavity_and_colour() {
    let text = step(&model_of("cone", vec![cone()]));
    for entity in ["CONICAL_SURFACE", "SPHERICAL_SURFACE", "BREP_WITH_VOIDS", "STYLED_ITEM"] {
        assert_eq!(count(&text, entity), 1, "{entity}");
    }
    // The tip of the cone and the whole sphere have one each.
    assert_eq!(count(&text, "VERTEX_LOOP"), 2);
    for part in [",1.E-7);", "COLOUR_RGB('',1.,0.,0.)", "SURFACE_STYLE_TRANSPARENT(0.8)"] {
        assert!(text.contains(part), "{part}");
    }
    // The shell of the cavity is used in reverse, so its face looks away from the sphere.
    assert!(text.lines().filter(|line| line.contains("ADVANCED_FACE")).all(|line| line.ends_with(".T.);")));
}

#[test]
fn copies_that_differ_by_a_rigid_motion_share_a_product() {
    let (sin, cos) = 0.3_f64.sin_cos();
    let turn = Transform::from_rows([cos, -sin, 0., 5., sin, cos, 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.]);
    let [left, below, large] = [[-1.0, 1.0, 1.0], [1.0, 1.0, -1.0], [3.0, 2.0, 1.0]].map(Transform::scaling);
    let text = step(&placed(cone(), &[Transform::identity(), turn, left, turn * below, large, turn * large]));
    assert_eq!(count(&text, "NEXT_ASSEMBLY_USAGE_OCCURRENCE"), 6);
    assert_eq!((count(&text, "PRODUCT"), count(&text, "BREP_WITH_VOIDS")), (4, 3));
}

#[test]
fn speckle_data_gives_the_same_file() {
    let shear = Transform::from_rows([1., 0.5, 0., 5., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.]);
    let model = placed(cone(), &[Transform::identity(), shear]);
    for format in ["json", "msgpack"] {
        for form in [SpeckleForm::Blocks, SpeckleForm::Proxies] {
            let (bytes, _) = write_with(format, &model, |options| options.speckle = form).unwrap();
            assert!(!String::from_utf8_lossy(&bytes).contains("properties"));
            // As a proxy, an instance is named after its definition, as an occurrence is.
            assert_eq!(step(&read(format, bytes).unwrap()), step(&model), "{format} {form:?}");
        }
    }
}

#[test]
fn mesh_formats_take_the_display_mesh() {
    let model = model_of("cone", vec![cone()]);
    assert_eq!(notes("off", &model), [""; 0]);
    assert_eq!(write("stl", &model), write("stl", &model_of("cone", vec![wedge().into()])));
}

#[test]
fn names_are_escaped() {
    let text = step(&model_of("l'é\\\n🔩", vec![cone()]));
    assert!(text.is_ascii() && text.contains(r"'l''\X2\00E9\X0\\\\X2\000A\X0\\X4\0001F529\X0\'"));
}

#[test]
fn lengths_are_in_the_stated_unit() {
    let model = model_of("wedge", vec![wedge().into()]);
    let text = |units| {
        String::from_utf8(write_with("step", &model, |it| it.units = Some(units)).unwrap().0).unwrap()
    };
    let (metric, imperial) = (text(Units::Meters), text(Units::Inches));
    assert!(metric.contains("SI_UNIT($,.METRE.)") && metric.contains("(0.006,0.,0.)"));
    assert!(imperial.contains("CONVERSION_BASED_UNIT('INCH'") && imperial.contains("LENGTH_MEASURE(25.4)"));
}

#[test]
fn meshes_are_turned_and_joined_into_solids() {
    let turned = wedge().triangles().iter().map(|&[a, b, c]| [a, c, b]).collect();
    let inside_out = Mesh::from_triangles(wedge().vertices().to_vec(), turned).unwrap();
    let expected = step(&model_of("wedge", vec![wedge().into()]));
    assert_eq!((count(&expected, "ADVANCED_FACE"), count(&expected, "EDGE_CURVE")), (4, 6));
    assert_eq!(step(&model_of("wedge", vec![inside_out.into()])), expected);
    assert_eq!(step(&model_of("wedge", vec![patch("wedge", 0..1), patch("rest", 1..4)])), expected);
}

#[test]
fn what_is_no_solid_is_named() {
    let line = || Object::from(Line::from([[0.0; 3], [1.0; 3]]));
    let error = |objects| write_with("step", &model_of("", objects), |_| {}).unwrap_err().to_string();
    assert!(error(vec![patch("lid", 0..3)]).contains("`lid` (the mesh is not closed)"));
    assert!(error(vec![line()]).contains("curves but no faces"));
    let notes = notes("step", &model_of("", vec![cone(), patch("lid", 0..3), line()]));
    assert!(notes[0].contains("`lid` (the mesh is not closed)") && notes[1].contains("curves"), "{notes:?}");
}
