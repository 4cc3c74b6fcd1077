//! Schema info: constructors, typed views, baking, and the generated JSON Schemas.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use scadkit_objects::elements::{Beam, Duct, Level, RevitColumn, RevitWall, Room, Wall};
use scadkit_objects::geometry::{AnyCurve, HasArea, HasBounds, Line, Point};
use scadkit_objects::{
    ConstructError, Definition, Definitions, Deprecated, Element, ElementType, Instance, Members, Object,
    RegisterError, Registry, Schema, Transform, Units, Value,
};
use serde_json::{Value as Json, json};

fn value(json: &Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(truth) => (*truth).into(),
        Json::Number(number) => number.as_f64().unwrap().into(),
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => Value::List(items.iter().map(value).collect()),
        Json::Object(map) => Members::from_iter(map.iter().map(|(name, it)| (&**name, value(it)))).into(),
    }
}

fn build(name: &str, arguments: &Json) -> Result<Element, ConstructError> {
    let Value::Map(arguments) = value(arguments) else { panic!() };
    Registry::standard().constructor(name).unwrap().build(arguments, Units::Millimeters)
}

#[test]
fn the_json_schemas_are_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("json");
    let registry = Registry::standard();
    let expected: BTreeMap<_, _> = registry
        .schemas()
        .map(|it| (folder.join(format!("{}.schema.json", it.name())), it.json_schema()))
        .collect();
    assert_eq!(expected.len(), registry.schemas().len(), "two types have one short name");
    if std::env::var_os("UPDATE_SCHEMAS").is_some() {
        expected.iter().for_each(|(path, text)| fs::write(path, text).unwrap());
    }
    for (path, text) in &expected {
        let found = fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n");
        assert!(found == *text, "{} is stale; run this test with UPDATE_SCHEMAS=1", path.display());
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), expected.len(), "a file describes no type");
}

#[test]
fn a_subtype_has_the_members_of_its_ancestors() {
    let arguments = json!({
        "baseLine": [[0, 0], [4000, 0]], "height": 2700, "family": "Basic", "type": "200",
        "level": {"name": "First", "elevation": 3000}, "parameters": [["Mark", "W1"]],
        "properties": {"fire": 60, "applicationId": "w1"},
    });
    let mut element = build("RevitWall", &arguments).unwrap();
    let chain = element.base.type_chain.clone().unwrap();
    assert_eq!(&*chain, "Objects.BuiltElements.Wall:Objects.BuiltElements.Revit.RevitWall");
    element.base.type_chain = Some(format!("{chain}:Maker.Wall").into());
    assert_eq!(Registry::standard().schema_of(&element.base).unwrap().name(), "RevitWall");

    let wall = RevitWall::of(&element.base).unwrap();
    assert_eq!((wall.height(), wall.flipped()), (Ok(Some(2700.0)), Ok(Some(false))));
    assert_eq!(wall.level().unwrap().unwrap().name(), Ok(Some("First")));
    assert!(wall.parameters().unwrap().unwrap().get("Mark").is_some());
    assert_eq!(wall.members.get("fire"), Some(&60.0.into()));
    assert!(Beam::of(&element.base).is_none());

    element.base.members.insert("height", "tall");
    let error = Wall::of(&element.base).unwrap().height().unwrap_err();
    assert_eq!(error.to_string(), r#"Wall "w1": `height` is missing or malformed"#);
}

#[test]
fn a_wrong_argument_lists_the_constructor() {
    let line = json!([[0, 0], [1, 0]]);
    for (arguments, problem) in [
        (json!({"baseLine": line, "height": null}), "`height` is missing"),
        (json!({"baseLine": line, "hight": 1}), "`hight` is not a parameter"),
        (
            json!({"baseLine": [[0, 0], [0, 0]], "height": 1}),
            r#"`baseLine` must be a list of two or more different points, or [["arc", [start, middle, end]]]"#,
        ),
        (
            json!({"baseLine": line, "height": 1, "properties": {"level": 2}}),
            "`properties` cannot set the type's own member `level`",
        ),
    ] {
        let signature =
            "Wall(baseLine: curve, height: length, level?: level, properties?: map, thickness?: length)";
        let error = build("Wall", &arguments).unwrap_err();
        assert_eq!(error.to_string(), format!("Wall: {problem}; the constructor is {signature}"));
    }
}

#[test]
fn deprecated_constructors_make_current_elements() {
    let line = json!([[0, 0], [3, 4]]);
    let old = build("DuctByLine", &json!({"baseLine": line, "diameter": 1})).unwrap();
    assert_eq!(old, build("Duct", &json!({"baseCurve": line, "diameter": 1})).unwrap());
    assert_eq!(Duct::of(&old.base).unwrap().length(), Ok(Some(5.0)));
    assert_eq!(Registry::standard().constructor("DuctByLine").unwrap().replacement(), Some("Duct"));

    let column =
        build("RevitColumnSlanted", &json!({"baseLine": line, "family": "I", "type": "200"})).unwrap();
    assert_eq!(RevitColumn::of(&column.base).unwrap().is_slanted(), Ok(Some(true)));
}

#[test]
fn a_registry_refuses_what_scripts_could_not_tell_apart() {
    let own = |name| Schema::new(name, "A type.").with_constructor("Own", "Own");
    let mut registry = Registry::standard();
    assert_eq!(registry.register(own("Maker.Wall")), Err(RegisterError::Taken("Wall".into())));
    assert_eq!(registry.register(own("Maker.3D")), Err(RegisterError::NotIdentifier("3D".into())));
    let shelf = own("Maker.Shelf").with_deprecated(Deprecated::new("Board").filling("depth", 1));
    assert_eq!(registry.register(shelf), Err(RegisterError::UnknownMember("depth".into())));
    assert_eq!(registry.register(own("Maker.Shelf")), Ok(()));
    assert!(registry.constructor("Shelf").is_some() && Registry::standard().constructor("Shelf").is_none());
}

#[test]
fn baking_moves_geometry_and_resizes_numbers_by_their_kind() {
    let transform = Transform::translation([0.0, 0.0, 10.0]) * Transform::scaling([2.0, 1.0, 3.0]);
    let bake = |element: &Element| Registry::standard().transformed(element, &transform).unwrap();
    let line = json!([[0, 0], [4, 0]]);

    let mut wall = build("Wall", &json!({"baseLine": line, "height": 5, "level": 1})).unwrap();
    let window = Definitions::new().add(Definition::default());
    wall.hosted.push(Instance::new(window, Transform::translation([1.0, 0.0, 0.0])).into());
    let baked = bake(&wall);
    let wall = Wall::of(&baked.base).unwrap();
    let moved = Line { start: Point([0.0, 0.0, 10.0]), end: Point([8.0, 0.0, 10.0]) };
    assert_eq!((wall.base_line(), wall.height()), (Ok(Some(AnyCurve::Line(moved))), Ok(Some(15.0))));
    assert_eq!(wall.level().unwrap().unwrap().elevation(), Ok(Some(1.0)));
    assert!(
        matches!(&*baked.hosted[0], Object::Instance(it) if it.transform.apply([0.0; 3]) == [2.0, 0.0, 10.0])
    );

    let level = bake(&build("Level", &json!({"name": "First", "elevation": 1})).unwrap());
    assert_eq!(Level::of(&level.base).unwrap().elevation(), Ok(Some(13.0)));

    let duct = bake(&build("Duct", &json!({"baseCurve": line, "diameter": 1, "velocity": 7})).unwrap());
    let duct = Duct::of(&duct.base).unwrap();
    assert_eq!(
        [duct.length(), duct.diameter(), duct.velocity()],
        [8.0, 3_f64.sqrt(), 7.0].map(|it| Ok(Some(it)))
    );

    let outline = json!([[0, 0], [2, 0], [0, 2]]);
    let room = json!({"basePoint": [1, 1], "name": "Hall", "number": "1", "outline": outline, "area": 2});
    let room = bake(&build("Room", &room).unwrap());
    let room = Room::of(&room.base).unwrap();
    let outline = room.outline().unwrap().unwrap();
    assert_eq!((room.area(), outline.area()), (Ok(Some(4.0)), 4.0));
    assert_eq!(outline.bounds().unwrap().max, [4.0, 2.0, 10.0]);
}
