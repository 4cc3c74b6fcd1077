//! Exact solids: their checks, how they are stored, and what transforms make of them.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use scadkit_objects::geometry::solid::{Body, Edge, EdgeCurve, EdgeUse, Face, Surface};
use scadkit_objects::geometry::*;
use scadkit_objects::{Definition, Definitions, Instance, Model, Object, Transform, Units, Value};

fn circle(z: f64, radius: f64) -> Circle {
    Circle::new(Plane::horizontal(Point([0.0, 0.0, z])), radius).unwrap()
}

fn whole(surface: Surface) -> Solid {
    let mut solid = Solid::default();
    solid.faces = vec![Face::new(surface, false, vec![])];
    solid.bodies = vec![Body::new(vec![0])];
    solid.display =
        Mesh::from_triangles(vec![[0.0; 3], [2.0, 0.0, 2.0], [0.0, 2.0, 2.0]], vec![[0, 2, 1]]).unwrap();
    solid
}

/// A cone on its tip, with a cylinder on it. Both are 2 in radius and height.
fn pencil() -> Solid {
    let mut solid = whole(Surface::Cone { section: circle(2.0, 2.0), half_angle: FRAC_PI_4 });
    let ring = |edge, is_reversed| vec![EdgeUse::new(edge, is_reversed)];
    for (vertex, z) in [2.0, 4.0].into_iter().enumerate() {
        solid.vertices.push([2.0, 0.0, z]);
        solid.edges.push(Edge::new([vertex; 2], EdgeCurve::Circle(circle(z, 2.0))));
    }
    solid.faces[0].loops = vec![ring(0, true)];
    solid.faces.push(Face::new(
        Surface::Cylinder(circle(0.0, 2.0)),
        false,
        vec![ring(0, false), ring(1, true)],
    ));
    solid.faces.push(Face::new(Surface::Plane(circle(4.0, 2.0).plane()), false, vec![ring(1, false)]));
    solid.bodies = vec![Body::new(vec![0, 1, 2])];
    solid
}

fn stored_and_read(solid: &Solid, from: Units, to: Units) -> Solid {
    let object = Geometry::from(solid.clone()).to_object(from);
    Geometry::of(&object, to).unwrap().unwrap().try_into().unwrap()
}

fn scaled(solid: &Solid, factors: [f64; 3]) -> Solid {
    solid.transformed(&Transform::scaling(factors)).unwrap()
}

#[test]
fn every_kind_of_surface_comes_back_from_an_object() {
    let torus = whole(Surface::Torus { spine: circle(0.0, 5.0), radius: 1.0 });
    for solid in [pencil(), torus, whole(Surface::Sphere(circle(1.0, 3.0)))] {
        for factors in [[1.0; 3], [1.0, 1.0, -2.0], [1.0, 2.0, 4.0]] {
            let solid = scaled(&solid, factors);
            let read = stored_and_read(&solid, Units::Meters, Units::Meters);
            assert_eq!(read.display.vertices(), solid.display.vertices());
            assert_eq!((read.vertices, read.edges), (solid.vertices, solid.edges));
            assert_eq!((read.faces, read.bodies), (solid.faces, solid.bodies));
        }
    }
}

#[test]
fn reading_converts_units() {
    let solid = stored_and_read(&pencil(), Units::Centimeters, Units::Millimeters);
    assert_eq!(solid.faces[0].surface, Surface::Cone { section: circle(20.0, 20.0), half_angle: FRAC_PI_4 });
    assert_eq!((solid.vertices[1], solid.display.vertices()[1]), ([20.0, 0.0, 40.0], [20.0, 0.0, 20.0]));
}

#[test]
fn the_check_names_the_fault() {
    let fault = |spoil: fn(&mut Solid)| {
        let mut solid = pencil();
        spoil(&mut solid);
        solid.check().unwrap_err().to_string()
    };
    assert_eq!(fault(|it| it.edges[1].ends[0] = 7), "edge 1 uses vertex 7, but there are only 2 vertices");
    assert_eq!(fault(|it| it.edges[1].ends[0] = 0), "face 1 has a loop with a gap after edge 1");
    assert_eq!(fault(|it| it.edges[0].curve = EdgeCurve::Line), "edge 0 is a line without length");
    assert_eq!(
        fault(|it| it.faces[2].loops[0][0].edge = 2),
        "face 2 uses edge 2, but there are only 2 edges"
    );
    assert_eq!(
        fault(|it| it.faces[2].loops[0][0].is_reversed = true),
        "edge 1 is used twice in one direction"
    );
    assert_eq!(fault(|it| it.faces[1].loops.truncate(1)), "edge 1 is not used once in each direction");
    assert_eq!(fault(|it| it.faces[2].loops.clear()), "face 2 has no loop, but its surface is endless");
    assert_eq!(fault(|it| it.bodies[0].shell[2] = 3), "body 0 uses face 3, but there are only 3 faces");
    assert_eq!(fault(|it| it.bodies[0].shell.truncate(2)), "face 2 is in no shell");
    assert_eq!(
        fault(|it| it.bodies = vec![Body::new(vec![0, 1]), Body::new(vec![2])]),
        "edge 1 joins two shells"
    );
    assert_eq!(
        fault(|it| it.faces[0].surface = Surface::Cone { section: circle(0.0, 1.0), half_angle: FRAC_PI_2 }),
        "face 0 has a surface whose angle, radius or axis is out of range"
    );
}

#[test]
fn malformed_lists_are_errors() {
    let fault = |member: &str, numbers: &[f64]| {
        let mut object = Object::from(pencil());
        object.base_mut().members.insert(member, Value::from(numbers.to_vec()));
        Solid::try_from(&object).unwrap_err().to_string()
    };
    assert_eq!(fault("solidVertices", &[0.0; 4]), "Solid: vertex 1 is cut short");
    assert_eq!(fault("solidBodies", &[1e15, 0.0]), "Solid: body 0 is cut short");
    assert_eq!(fault("solidEdges", &[0.0, -1.0]), "Solid: edge 0 has -1 in place of an index or a count");
    assert_eq!(fault("solidFaces", &[9.0]), "Solid: face 0 has a surface of the unknown kind 9");
    assert_eq!(fault("solidEdges", &[]), "Solid: face 0 uses edge 0, but there are only 0 edges");
}

#[test]
fn a_mirror_image_still_faces_outward() {
    let solid = scaled(&pencil(), [1.0, 1.0, -2.0]);
    solid.check().unwrap();
    let Surface::Cone { section, half_angle } = solid.faces[0].surface else { panic!("it is no cone") };
    assert_eq!((section.plane().axes()[2].0, half_angle), ([0.0, 0.0, -1.0], 0.5_f64.atan()));
    // The end now looks down, so seen from above its loop must run clockwise.
    let (end, rim) = (&solid.faces[2], &solid.edges[1].curve);
    assert!(matches!(end.surface, Surface::Plane(plane) if plane.axes()[2].0 == [0.0, 0.0, -1.0]));
    assert_eq!((rim, end.loops[0][0].is_reversed), (&EdgeCurve::Circle(circle(-8.0, 2.0)), true));
}

#[test]
fn a_stretched_solid_stays_exact() {
    let solid = scaled(&pencil(), [1.0, 3.0, 1.0]);
    assert!(matches!(solid.edges[0].curve, EdgeCurve::Ellipse(it) if it.radii() == [2.0, 6.0]));
    assert!(matches!(solid.faces[1].surface, Surface::Extrusion(it) if it.radii() == [2.0, 6.0]));
    let Surface::Spline(cone) = &solid.faces[0].surface else { panic!("the cone is no spline") };
    let [x, y, z] = cone.point_at(0.7, 1.3).0;
    assert!(z > 0.0 && (x.hypot(y / 3.0) - z).abs() < 1e-12);

    let ball = scaled(&whole(Surface::Sphere(circle(0.0, 1.0))), [2.0, 3.0, 4.0]);
    let Surface::Spline(ball) = &ball.faces[0].surface else { panic!("the sphere is no spline") };
    let [x, y, z] = ball.point_at(2.7, 0.4).0;
    assert!(((x / 2.0).hypot(y / 3.0).hypot(z / 4.0) - 1.0).abs() < 1e-12);
    assert!(pencil().transformed(&Transform::scaling([1.0, 0.0, 1.0])).is_err());
}

#[test]
fn flattening_keeps_a_solid_exact_and_named() {
    let mut definitions = Definitions::new();
    let id = definitions.add(Definition::new("pencil", vec![pencil().into()]));
    let model = Model::new(Instance::new(id, Transform::translation([0.0, 0.0, 5.0])), definitions).unwrap();
    let flat = model.flatten(100).unwrap();
    let solid = Solid::try_from(&**flat.root().children().next().unwrap()).unwrap();
    assert_eq!(solid.faces[1].surface, Surface::Cylinder(circle(5.0, 2.0)));
    assert_eq!((flat.counts().meshes, solid.display.base.name()), (1, Some("pencil")));
}
