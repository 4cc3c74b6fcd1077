//! The names of members, and units that a bundle has no code for.

use scadkit_objects::{
    Collection, Definition, Definitions, Element, Instance, Members, Mesh, Model, Object, Transform, Units,
    Value,
};

use super::super::spec;
use super::super::tables::Files;
use super::Folder;
use crate::Limits;

const NAMES: [&str; 14] = [
    "id",
    "hash",
    "referencedId",
    "speckle_type",
    "speckle_type_",
    "applicationId",
    "name",
    "units",
    "elements",
    "displayValue",
    "U (W/m2K)",
    "Pset_WallCommon.IsExternal",
    "Pset_WallCommon_IsExternal",
    "Pset_WallCommon",
];

fn awkward_members() -> Members {
    NAMES.into_iter().map(|name| (name, format!("the {name}"))).collect()
}

fn triangle(size: f64) -> Mesh {
    Mesh::from_triangles(vec![[0.0; 3], [size, 0.0, 0.0], [0.0, size, 0.0]], vec![[0, 1, 2]]).unwrap()
}

#[test]
fn the_names_of_members_and_parameters_come_back_unchanged() {
    let mut wall = Element::new("Objects.BuiltElements.Wall", vec![triangle(1.0).into()]);
    wall.base.members = awkward_members();
    wall.base.members.insert("properties", awkward_members());
    let members = wall.base.members.clone();
    let mut definition = Definition::new("wall", vec![wall.into()]);
    definition.parameters = awkward_members();
    let mut definitions = Definitions::new();
    let instance = Instance::new(definitions.add(definition), Transform::identity());
    let mut root = Collection::new("house", vec![instance.into()]);
    root.parameters = awkward_members();

    let (folder, notes) = Folder::of(&Model::new(root, definitions).unwrap());
    assert_eq!(notes, "");
    let model = folder.model();
    let Object::Collection(root) = &**model.root() else { panic!("no collection") };
    let (_, definition) = model.definitions_in_order().next().unwrap();
    assert_eq!(root.parameters, awkward_members());
    assert_eq!(definition.parameters, awkward_members());
    let wall = definition.contents[0].base();
    assert_eq!((&wall.members, wall.units), (&members, Some(Units::Millimeters)));
    assert_eq!(model.counts().triangles, 1);
}

#[test]
fn a_dot_in_one_name_leaves_the_other_properties_searchable() {
    let mut mesh = triangle(1.0);
    let properties = Members::from_iter([("a.b", Value::from(1)), ("mark", 2.into())]);
    mesh.base.members.insert("properties", properties);
    let (folder, _) = Folder::of(&Model::new(mesh, Definitions::new()).unwrap());
    let files = Files::open(&folder, &Limits::default()).unwrap();
    let paths: Vec<&str> = files.rows(spec::PATHS.name).map(|row| row.get("path").unwrap()).collect();
    assert!(paths.contains(&"properties.mark") && paths.contains(&"properties.a_b"), "{paths:?}");
}

#[test]
fn survey_feet_are_converted_to_feet() {
    let mut definitions = Definitions::new();
    let plot = definitions.add(Definition::new("plot", vec![triangle(3937.0).into()]));
    let instance = Instance::new(plot, Transform::translation([3937.0, 0.0, 0.0]));
    let mut root = Collection::new("site", vec![instance.into()]);
    root.base.units = Some(Units::UsSurveyFeet);

    let (folder, notes) = Folder::of(&Model::new(root, definitions).unwrap());
    assert_eq!(notes, "a bundle cannot carry: geometry in US survey feet (it is converted to feet)");
    let model = folder.model();
    let bounds = model.resolve(Units::Meters).bounds().unwrap();
    assert!((bounds.min[0] - 1200.0).abs() < 1e-9 && (bounds.max[0] - 2400.0).abs() < 1e-9, "{bounds:?}");
    let mesh = model.resolve(Units::Meters).meshes().next().unwrap();
    assert_eq!(mesh.object.base.units, Some(Units::Feet));
}
