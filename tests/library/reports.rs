//! Tests the data that `inspect`, `bom` and `diff` return, and that they accept any model.

use std::sync::Arc;

use scadkit::converters::Limit;
use scadkit::objects::geometry::{Geometry, Interval, OrientedBox, Plane, Point};
use scadkit::objects::{
    Collection, Color, Definition, Definitions, Element, Instance, Mesh, Object, Transform, Units,
};
use scadkit::report::{self, Change, MemberValue, OutlineItem, Owner, ReportError, ReportOptions, Subject};
use scadkit::{Loader, Memory, Model, Structure};

fn model(script: &str) -> Model {
    let files = Memory::default().file("main.scad", script).library_folder("libraries");
    let library = "module head() cube(2); module bolt() { head(); translate([5, 0]) head(); }";
    let loader = Loader::new().world(files.file("libraries/bolts.scad", library));
    loader.open("main.scad").unwrap().model(Structure::Kept).unwrap()
}

fn changes(old: &str, new: &str) -> Vec<Change> {
    report::diff(&model(old), &model(new), &ReportOptions::default()).unwrap()
}

fn triangle() -> Arc<Object> {
    Mesh::from_triangles(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]).unwrap().into()
}

fn limits_exceeded(model: &Model, options: &ReportOptions) -> [Option<Limit>; 3] {
    let errors = [
        report::inspect(model, options).err(),
        report::bom(model, options).err(),
        report::diff(model, model, options).err(),
    ];
    errors.map(|error| error.as_ref().map(ReportError::limit).map(Option::unwrap))
}

#[test]
fn inspect_measures_the_whole_and_each_definition() {
    let model = model(
        r#"module peg(h) color("red") cube([1, 2, h]);
        module row() for (x = [0, 3, 6]) translate([x, 0]) peg(5);
        row(); translate([0, 10]) row();"#,
    );
    let inspection = report::inspect(&model, &ReportOptions::default()).unwrap();
    assert_eq!((inspection.name.as_deref(), inspection.measures.volume), (Some("main"), 60.0));
    assert_eq!(inspection.measures.bounds.unwrap().max, [7.0, 12.0, 5.0]);
    let [row, peg] = &inspection.definitions[..] else { panic!("{inspection:?}") };
    assert_eq!((row.placements, peg.placements, peg.source.as_ref().unwrap().line), (2, 6, 1));
    assert_eq!((&row.outline[0].item, row.outline[0].count), (&OutlineItem::Instance(peg.id), 3));
    assert_eq!(Vec::from_iter(&row.measures.materials), ["red"]);
}

#[test]
fn bom_enters_library_parts_only_when_asked() {
    let model = model("use <bolts.scad>\nfor (y = [0, 9, 18]) translate([0, y]) bolt();");
    let mut options = ReportOptions::default();
    let quantities = |options: &ReportOptions| {
        let rows = report::bom(&model, options).unwrap().rows;
        Vec::from_iter(rows.into_iter().map(|row| (row.name, row.quantity, row.volume)))
    };
    assert_eq!(quantities(&options), [("bolt".into(), 3, 16.0)]);
    options.library_internals = true;
    assert_eq!(quantities(&options), [("bolt".into(), 3, 16.0), ("head".into(), 6, 8.0)]);
}

#[test]
fn diff_gives_measures_and_colours_as_values() {
    let peg = |color: &str, size: u32| format!("module peg() color(\"{color}\") cube({size}); peg();");
    let changes = changes(&peg("red", 1), &peg("blue", 2));
    let [Change::GeometryChanged { owner, old, new, .. }, Change::ColorsChanged { new: paints, .. }] =
        &changes[..]
    else {
        panic!("{changes:?}");
    };
    assert!(matches!(owner, Owner::Definition(definition) if definition.name == "peg"));
    assert_eq!([old.volume, old.area, new.volume, new.area], [1.0, 6.0, 8.0, 24.0]);
    assert_eq!(paints[0].unwrap().color, Color::rgb(0, 0, 255));
}

#[test]
fn diff_lists_every_instance() {
    let row =
        |count: u32| format!("module peg() cube(1); for (x = [1:{count}]) translate([2 * x, 0]) peg();");
    let position = |change: &Change| match change {
        Change::InstanceAdded { pose, .. } => pose.transform.apply([0.0; 3])[0],
        other => panic!("{other}"),
    };
    let added = Vec::from_iter(changes(&row(1), &row(8)).iter().map(position));
    assert_eq!(added, [4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0]);
}

#[test]
fn diff_gives_the_members_of_elements() {
    let wall = |x: u32| format!("use <scadkit.scad>\nWall([[0, 0], [{x}, 0]], height = 9) cube(1);");
    let changes = changes(&wall(4), &wall(5));
    let [Change::MembersChanged { subject: Subject::Element(label), members, .. }] = &changes[..] else {
        panic!("{changes:?}");
    };
    assert_eq!((&*label.type_name, &*members[0].path), ("Wall", "baseLine"));
    assert_eq!(members[0].new, Some(MemberValue::Curve(vec![[0.0; 3], [5.0, 0.0, 0.0]])));
}

#[test]
fn exact_geometry_is_measured_within_the_limits() {
    let solid = |height: f64| {
        let sizes = [2.0, 3.0, height].map(|size| Interval::new(0.0, size));
        let solid = Geometry::from(OrientedBox { plane: Plane::horizontal(Point([0.0; 3])), sizes });
        Model::new(solid.to_object(Units::Millimeters), Definitions::new()).unwrap()
    };
    let mut options = ReportOptions::default();
    assert_eq!(report::inspect(&solid(4.0), &options).unwrap().measures.volume, 24.0);
    assert_eq!(report::bom(&solid(4.0), &options).unwrap().rows[0].size, [2.0, 3.0, 4.0]);
    let changes = report::diff(&solid(4.0), &solid(5.0), &options).unwrap();
    assert!(matches!(&changes[..], [Change::GeometryChanged { new, .. }] if new.volume == 30.0));

    options.limits.triangles = 11;
    assert_eq!(limits_exceeded(&solid(4.0), &options), [Some(Limit::Triangles); 3]);
}

#[test]
fn instances_are_counted_and_not_expanded() {
    let (mut definitions, mut contents) = (Definitions::new(), vec![triangle()]);
    for level in 1..=60 {
        let id = definitions.add(Definition::new(format!("level {level}"), contents));
        contents = vec![Instance::new(id, Transform::identity()).into(); 2];
    }
    let model = Model::new(Collection::new("tower", contents), definitions).unwrap();
    let options = ReportOptions::default();
    assert_eq!(report::bom(&model, &options).unwrap().rows[0].quantity, 1 << 60);
    assert_eq!(limits_exceeded(&model, &options), [None; 3]);
}

#[test]
fn shared_objects_that_multiply_are_refused() {
    let root = (0..60).fold(triangle(), |inner, _| Collection::new("pair", vec![inner; 2]).into());
    let model = Model::new(root, Definitions::new()).unwrap();
    assert_eq!(limits_exceeded(&model, &ReportOptions::default()), [Some(Limit::Triangles); 3]);
}

#[test]
fn nesting_is_accepted_up_to_its_limit() {
    let nested = |depth: usize| {
        let root = (1..depth).fold(triangle(), |inner, _| Element::new("Shell", vec![inner]).into());
        Model::new(root, Definitions::new()).unwrap()
    };
    let options = ReportOptions::default();
    let depth = options.limits.object_depth;
    assert_eq!(limits_exceeded(&nested(depth), &options), [None; 3]);
    assert_eq!(limits_exceeded(&nested(depth + 1), &options), [Some(Limit::ObjectDepth); 3]);
}
