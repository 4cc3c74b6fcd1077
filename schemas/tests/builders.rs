//! Typed builders and setters, and the conversions of geometry.

use scadkit_objects::elements::{Beam, DataObject, Floor, Opening, Pipe, RevitWall, Wall};
use scadkit_objects::geometry::{AnyCurve, Circle, Geometry, Line, Plane, Point};
use scadkit_objects::{
    Buildable, ElementType, Members, Object, Polyline, Registry, Transform, Units, Value, element,
};

const MM: Units = Units::Millimeters;

fn line(length: f64) -> Line {
    Line::from([[0.0; 3], [length, 0.0, 0.0]])
}

fn triangle() -> Polyline {
    Polyline::closed(vec![[0.0; 3], [4.0, 0.0, 0.0], [0.0, 3.0, 0.0]]).unwrap()
}

element! {
    /// A beam that had a width of its own before beams had one.
    struct Joist: Beam = "Timber.Joist" in "Timber" / "Structure" {
        /// Its strength class.
        grade("grade"): Text.required(),
        /// Its width.
        width("width"): Length.required(),
    }
}

#[test]
fn a_builder_makes_what_the_constructor_makes() {
    let built = RevitWall::builder(MM).height(27).family("Basic").base_line(line(40.0)).family_type("200");
    let built = built.thickness(2).level(("Level 3", 3)).property("fire", "F30").build().unwrap();
    let arguments = Members::from_iter([
        ("baseLine", Value::from(vec![vec![0, 0], vec![40, 0]])),
        ("height", 27.into()),
        ("thickness", 2.into()),
        ("family", "Basic".into()),
        ("type", "200".into()),
        ("level", 3.into()),
        ("properties", Members::from_iter([("fire", "F30")]).into()),
    ]);
    assert_eq!(built, Registry::standard().constructor("RevitWall").unwrap().build(arguments, MM).unwrap());

    let hole = Opening::builder(MM).outline(triangle()).build().unwrap();
    assert_eq!(Floor::builder(MM).outline(triangle()).hosting([hole]).build().unwrap().hosted.len(), 1);
    let data = DataObject::builder(MM).name("a").properties(Members::from_iter([("b", 1)])).property("c", 2);
    assert_eq!(DataObject::of(&data.build().unwrap().base).unwrap().properties().unwrap().unwrap().len(), 2);
}

#[test]
fn a_builder_names_what_is_wrong() {
    let wall = Wall::builder(MM).base_line(line(4.0));
    assert_eq!(wall.build().unwrap_err().problem, "Wall: `height` is missing");
    assert_eq!(wall.height(2).thickness(-1).build().unwrap_err().parameter, "thickness");
    assert_eq!(wall.height(2).base_line(line(0.0)).build().unwrap_err().parameter, "baseLine");
    assert_eq!(Floor::builder(MM).outline(line(4.0)).build().unwrap_err().parameter, "outline");
}

#[test]
fn setters_check_their_values_and_keep_the_length_in_step() {
    let mut pipe = Pipe::builder(MM).base_curve(line(4.0)).diameter(1).build().unwrap();
    Pipe::edit(&mut pipe.base).unwrap().base_curve(line(9.0)).unwrap().diameter(2).unwrap();
    assert!(
        Pipe::edit(&mut pipe.base).unwrap().diameter(-2).is_err() && Wall::edit(&mut pipe.base).is_none()
    );
    let view = Pipe::of(&pipe.base).unwrap();
    assert_eq!([view.length(), view.diameter()], [Ok(Some(9.0)), Ok(Some(2.0))]);
}

#[test]
fn appended_sizes_move_no_parameter_and_may_be_properties() {
    let mut registry = Registry::standard();
    registry.register(Joist::schema()).unwrap();
    let names: Vec<_> =
        registry.constructor("Joist").unwrap().parameters().iter().map(|it| it.name()).collect();
    assert_eq!(names, ["baseLine", "grade", "width", "level", "properties", "height"]);

    let joist = Joist::builder(MM).base_line(line(4.0)).grade("C24").width(1).property("height", 2);
    let built = joist.build().unwrap();
    let view = Joist::of(&built.base).unwrap();
    assert_eq!((view.grade(), view.width(), view.height()), (Ok(Some("C24")), Ok(Some(1.0)), Ok(Some(2.0))));
    assert!(joist.height(3).build().unwrap_err().problem.contains("also set by `properties`"));
}

#[test]
fn sizes_follow_the_stretch_in_their_own_direction() {
    let stretched = |it| Registry::standard().transformed(&it, &Transform::scaling([2.0, 4.0, 8.0])).unwrap();
    let wall = stretched(Wall::builder(MM).base_line(line(4.0)).height(1).thickness(1).build().unwrap());
    assert_eq!(Wall::of(&wall.base).unwrap().thickness(), Ok(Some(4.0)));
    let floor = stretched(Floor::builder(MM).outline(triangle()).thickness(1).build().unwrap());
    assert_eq!(Floor::of(&floor.base).unwrap().thickness(), Ok(Some(8.0)));
    let beam = stretched(Beam::builder(MM).base_line(line(4.0)).width(1).height(1).build().unwrap());
    let beam = Beam::of(&beam.base).unwrap();
    assert_eq!([beam.width(), beam.height()], [Ok(Some(4.0)), Ok(Some(8.0))]);
}

#[test]
fn geometry_converts_without_changing_a_number() {
    let circle = Circle::new(Plane::horizontal(Point::from([1.0, 2.0, 3.0])), 2.0).unwrap();
    assert_eq!(Circle::try_from(AnyCurve::from(circle)), Ok(circle));
    assert_eq!(Circle::try_from(&Geometry::from(circle).to_object(Units::Meters)), Ok(circle));
    assert_eq!(Geometry::of(&Object::from(circle), Units::Feet), Ok(Some(circle.into())));
    let error = Point::try_from(Geometry::from(circle)).unwrap_err();
    assert_eq!(error.to_string(), "expected Point, but found Circle");
}
