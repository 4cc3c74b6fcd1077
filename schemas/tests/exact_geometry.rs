//! Curves, surfaces and boxes against their closed forms.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use scadkit_objects::geometry::*;
use scadkit_objects::{
    Collection, Definition, Definitions, Element, Instance, Model, ModelError, Object, Tolerance, Transform,
    Units,
};

const MM: Units = Units::Millimeters;

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs().max(1.0), "{found} is not {expected}");
}

fn ground() -> Plane {
    Plane::horizontal(Point([0.0; 3]))
}

/// A mirror image with shear.
fn skew() -> Transform {
    Transform::from_rows([-2., 1., 0., 5., 0., 1., 0.5, 6., 0.3, 0., 3., 7., 0., 0., 0., 1.])
}

fn quarter_knots() -> Knots {
    Knots::new(2, 3, vec![0., 0., 1., 1.]).unwrap()
}

const QUARTER: [([f64; 2], f64); 3] = [([1., 0.], 1.), ([1., 1.], FRAC_1_SQRT_2), ([0., 1.], 1.)];

fn quarter_circle() -> NurbsCurve {
    let (points, weights) = QUARTER.iter().map(|&([x, y], weight)| ([x, y, 0.], weight)).unzip();
    NurbsCurve::new(quarter_knots(), points, weights).unwrap()
}

/// An eighth of the unit sphere, facing outward.
fn octant() -> NurbsSurface {
    let meridian =
        |([x, y], around): ([f64; 2], f64)| QUARTER.map(|([r, z], up)| ([r * x, r * y, z], around * up));
    let (points, weights) = QUARTER.into_iter().flat_map(meridian).unzip();
    NurbsSurface::new([quarter_knots(), quarter_knots()], points, weights).unwrap()
}

fn curves() -> Vec<AnyCurve> {
    let arc = Arc::through(Point([1., 0., 0.]), Point([-1., 0., 0.]), Point([0., 1., 0.])).unwrap();
    let radii = Polyline::open(vec![[0., 1., 0.], [0.; 3], [1., 0., 0.]]).unwrap();
    vec![
        Line { start: Point([0.; 3]), end: Point([3., 4., 0.]) }.into(),
        arc.into(),
        Circle::new(ground(), 2.).unwrap().into(),
        Ellipse::new(ground(), [2., 1.]).unwrap().into(),
        quarter_circle().into(),
        Polycurve::new(vec![arc.into(), radii.into()]).into(),
    ]
}

#[test]
fn curves_have_their_lengths_and_areas() {
    let lengths = [5., 1.5 * PI, 4. * PI, 9.688_448_220_5, PI / 2., 1.5 * PI + 2.];
    let areas = [0., 0., 4. * PI, 2. * PI, 0., 0.75 * PI];
    for ((curve, length), area) in curves().iter().zip(lengths).zip(areas) {
        assert_near(curve.length(), length);
        assert_near(curve.area(), area);
    }
}

#[test]
fn a_transformed_and_stored_curve_goes_where_its_points_go() {
    for curve in curves() {
        let expected = curve.tessellate(1e-7).unwrap().transformed(&skew()).unwrap();
        let stored = Geometry::from(curve.transformed(&skew()).unwrap()).to_object(MM);
        let Ok(Some(Geometry::Curve(moved))) = Geometry::of(&stored, MM) else { panic!() };
        assert_near(moved.length(), expected.length());
        assert_eq!(moved.is_closed(), curve.is_closed());
        let wanted = expected.bounds().unwrap();
        for found in [moved.bounds().unwrap(), curve.bounds_after(&skew()).unwrap()] {
            let pairs = [found.min, found.max].concat().into_iter().zip([wanted.min, wanted.max].concat());
            pairs.for_each(|(found, wanted)| assert_near(found, wanted));
        }
    }
}

#[test]
fn tessellation_stays_within_the_tolerance_without_waste() {
    let depth = |points: &[[f64; 3]]| {
        let middle =
            [0, 1, 2].map(|axis| points.iter().map(|it| it[axis]).sum::<f64>() / points.len() as f64);
        1.0 - Vector(middle).length()
    };
    for tolerance in [1e-3, 1e-4] {
        let round: [AnyCurve; 2] = [Circle::new(ground(), 1.).unwrap().into(), quarter_circle().into()];
        let lines = round
            .map(|it| it.tessellate(tolerance).unwrap().points().windows(2).map(depth).fold(0., f64::max));
        let mesh = octant().tessellate(tolerance).unwrap();
        let faces = mesh
            .triangles()
            .iter()
            .map(|it| depth(&it.map(|i| mesh.vertices()[i as usize])))
            .fold(0., f64::max);
        for worst in [lines[0], lines[1], faces] {
            assert!(tolerance / 10. < worst && worst <= tolerance, "{worst} for {tolerance}");
        }
    }
    assert_eq!(Circle::new(ground(), 1e20).unwrap().tessellate(0.1), Err(GeometryError::TooFine));
}

#[test]
fn a_mirrored_surface_keeps_facing_outward() {
    assert_near(octant().area(), PI / 2.);
    let mirrored = octant().transformed(&Transform::scaling([-1., 1., 1.])).unwrap();
    assert_eq!(
        Geometry::of(&Geometry::from(mirrored.clone()).to_object(MM), MM),
        Ok(Some(mirrored.clone().into()))
    );
    for surface in [octant(), mirrored] {
        assert!(surface.tessellate(0.01).unwrap().volume() > 0.0);
    }
}

#[test]
fn a_box_becomes_a_mesh_only_when_it_is_sheared() {
    let solid = OrientedBox { plane: ground(), sizes: [1., 2., -3.].map(|end| Interval::new(0., end)) };
    assert!(solid.to_mesh().unwrap().is_closed());
    let mirror = Transform::scaling([-2., 1., 1.]);
    let Ok(Geometry::Box(mirrored)) = solid.transformed(&mirror) else { panic!() };
    assert_eq!((mirrored.volume(), mirrored.bounds()), (12., solid.bounds_after(&mirror)));
    assert_near(mirrored.to_mesh().unwrap().volume(), 12.);
    let Ok(Geometry::Mesh(sheared)) = solid.transformed(&skew()) else { panic!() };
    assert_near(sheared.volume(), 6. * skew().determinant().abs());
}

#[test]
fn a_brep_is_measured_over_all_its_faces() {
    let solid = OrientedBox { plane: ground(), sizes: [Interval::new(1., 3.); 3] }.to_mesh().unwrap();
    let face = |face: &[u32]| {
        let corners = face.iter().map(|&index| solid.vertices()[index as usize]).collect();
        Mesh::from_faces(corners, [[0, 1, 2, 3]]).unwrap().into()
    };
    let brep = Element::new("Objects.Geometry.Brep", solid.faces().map(face).collect());
    let Ok(Some(Geometry::Brep(brep))) = Geometry::of(&brep.into(), MM) else { panic!() };
    assert_eq!((brep.area(), brep.volume()), (24., 8.));
}

#[test]
fn a_definition_is_tessellated_for_its_largest_placement() {
    let mut definitions = Definitions::new();
    let circle = Geometry::from(Circle::new(ground(), 1.).unwrap());
    let ring = definitions.add(Definition::new("ring", vec![circle.to_object(Units::Centimeters).into()]));
    let placed = [1., 100.].map(|factor| Instance::new(ring, Transform::scaling([factor; 3])).into());
    let model = Model::new(Collection::new("rings", placed.into()), definitions).unwrap();

    let flat = model.tessellated(Tolerance::default(), 1_000).unwrap();
    let Object::Polyline(found) = &*flat.definitions()[ring].contents[0] else { panic!() };
    let expected = Circle::new(ground(), 1_000.).unwrap().tessellate(0.1).unwrap();
    assert_eq!((flat.placements(ring), found.points().len()), (2, expected.points().len()));
    assert!(matches!(model.tessellated(Tolerance::default(), 100), Err(ModelError::TooLarge { .. })));
}

#[test]
fn points_of_rational_shapes_lie_on_the_circle_and_the_sphere() {
    let radius = |point: Point| point.0.iter().map(|it| it * it).sum::<f64>().sqrt();
    let (curve, surface) = (quarter_circle(), octant());
    assert!((radius(curve.point_at(0.3)) - radius(curve.point_at(0.0))).abs() < 1e-12);
    assert!((radius(surface.point_at(0.3, 0.6)) - radius(surface.point_at(0.0, 0.0))).abs() < 1e-12);
    assert_ne!(curve.point_at(0.3), curve.point_at(0.0));
    assert_eq!(curve.point_at(9.0), curve.point_at(1.0));
}
