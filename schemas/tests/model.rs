//! Validation, counting, resolution and flattening.

use std::sync::Arc;

use scadkit_objects::{
    Collection, Color, Definition, DefinitionId, Definitions, Element, Instance, Mesh, Model, ModelError,
    Object, Polyline, Region, RenderMaterial, Transform, Units, Value, Walk,
};

/// A triangle whose first vertex is at x = 1.
fn tile() -> Mesh {
    Mesh::from_triangles(vec![[1., 0., 0.], [2., 0., 0.], [1., 1., 0.]], vec![[0, 1, 2]]).unwrap()
}

fn at(definition: DefinitionId, x: f64) -> Instance {
    Instance::new(definition, Transform::translation([x, 0.0, 0.0]))
}

fn with_tile() -> (Definitions, DefinitionId) {
    let mut definitions = Definitions::new();
    let id = definitions.add(Definition::new("tile", vec![tile().into()]));
    (definitions, id)
}

fn tile_positions(walk: Walk<'_>) -> Vec<f64> {
    walk.meshes().map(|placed| placed.transform.apply(placed.object.vertices()[0])[0]).collect()
}

fn positions(model: &Model) -> Vec<f64> {
    tile_positions(model.resolve(Units::Millimeters))
}

/// `levels` definitions, each of which places the one before it `copies` times.
fn pyramid(levels: usize, copies: usize) -> (Model, DefinitionId) {
    let (mut definitions, tile) = with_tile();
    let top = (0..levels).fold(tile, |below, _| {
        definitions.add(Definition::new("level", (0..copies).map(|_| at(below, 1.0).into()).collect()))
    });
    (Model::new(at(top, 0.0), definitions).unwrap(), tile)
}

#[test]
fn a_parent_applies_after_its_child() {
    let (mut definitions, tile) = with_tile();
    let pair = definitions.add(Definition::new("pair", vec![at(tile, 10.0).into(), at(tile, 20.0).into()]));
    let model = Model::new(Instance::new(pair, Transform::scaling([2.0; 3])), definitions).unwrap();
    assert_eq!(positions(&model), [22.0, 42.0]);
    assert_eq!(tile_positions(model.resolve_definition(pair, Units::Millimeters)), [11.0, 21.0]);
    assert_eq!(model.definitions_in_order().map(|(id, _)| id).collect::<Vec<_>>(), [tile, pair]);
}

#[test]
fn a_hosted_element_moves_with_what_is_around_its_host() {
    let (mut definitions, tile) = with_tile();
    let mut host = at(tile, 10.0);
    host.hosted.push(at(tile, 100.0).into());
    host.base.material = Some(RenderMaterial::new("red", Color::rgb(255, 0, 0)).into());
    let bay = definitions.add(Definition::new("bay", vec![host.into()]));
    let model = Model::new(at(bay, 1000.0), definitions).unwrap();

    assert_eq!(positions(&model), [1011.0, 1101.0]);
    let is_coloured = model.resolve(Units::Meters).meshes().map(|placed| placed.material.is_some());
    assert_eq!(is_coloured.collect::<Vec<_>>(), [true, false]);
    assert_eq!(model.placements(tile), 2);
}

#[test]
fn missing_units_come_from_the_nearest_parent() {
    let (definitions, id) = with_tile();
    let mut in_inches = tile();
    in_inches.base.units = Some(Units::Inches);
    let mut moved_a_metre = at(id, 1.0);
    moved_a_metre.transform = moved_a_metre.transform.with_units(Units::Meters);
    let mut root = Collection::new("", vec![in_inches.into(), at(id, 1.0).into(), moved_a_metre.into()]);
    root.base.units = Some(Units::Centimeters);
    let model = Model::new(root, definitions).unwrap();

    assert_eq!(positions(&model), [25.4, 20.0, 1010.0]);
    assert!(model.has_mixed_units());
    let in_metres = model.resolve_definition(id, Units::Millimeters).inheriting(Units::Meters);
    assert_eq!(tile_positions(in_metres), [1000.0]);
}

#[test]
fn members_are_searched_only_where_nothing_else_shows_their_owner() {
    let mesh: Arc<Object> = tile().into();
    let mut layer = Element::new("Base", vec![]);
    layer.base.members.insert("@things", vec![vec![Value::from(mesh.clone())]]);
    let mut floor = Element::new("Floor", vec![mesh.clone()]);
    floor.base.members.insert("outline", Value::Object(Polyline::open(vec![[0.0; 3]]).unwrap().into()));
    floor.base.members.insert("elements", mesh);
    let mut root: Object = Collection::new("", vec![layer.into(), floor.into()]).into();

    let counts = root.children_mut().map(|child| Arc::make_mut(child).children_mut().count());
    assert_eq!(counts.collect::<Vec<_>>(), [1, 2]);
    let model = Model::new(root, Definitions::new()).unwrap();
    assert_eq!((model.counts().meshes, model.counts().curves), (3, 0));
    assert_eq!(model.resolve(Units::Meters).count() as u64, model.counts().objects);
}

#[test]
fn a_cycle_is_named_without_what_leads_to_it() {
    let mut definitions = Definitions::new();
    let [entry, a, b] = ["entry", "a", "b"].map(|name| definitions.add(Definition::new(name, vec![])));
    for (user, used) in [(entry, b), (a, b), (b, a)] {
        definitions[user].contents.push(at(used, 0.0).into());
    }
    let error = Model::new(at(entry, 0.0), definitions).unwrap_err();
    assert_eq!(error.to_string(), "the definitions form a cycle: a → b → a");
}

#[test]
fn instances_need_a_definition_and_a_sound_transform() {
    let (definitions, tile) = with_tile();
    assert_eq!(
        Model::new(at(tile, 0.0), Definitions::new()).unwrap_err(),
        ModelError::MissingDefinition(tile)
    );
    let error = Model::new(Instance::new(tile, Transform::from_rows([0.0; 16])), definitions).unwrap_err();
    assert_eq!(error, ModelError::BadTransform { definition: "tile".to_owned() });
}

#[test]
fn counting_expands_nothing() {
    let (model, tile) = pyramid(15, 10);
    assert_eq!((model.placements(tile), model.counts().triangles), (10_u64.pow(15), 10_u64.pow(15)));

    let (model, tile) = pyramid(30, 10);
    assert_eq!(model.placements(tile), u64::MAX);
    assert!(matches!(model.flatten(1 << 40), Err(ModelError::TooLarge { what: "triangles", .. })));
    assert_eq!(model.resolve(Units::Meters).meshes().next().unwrap().depth, 31);
}

#[test]
fn shared_objects_are_counted_without_expanding_them() {
    let doubled = |inner: Arc<Object>, _| Collection::new("", vec![inner.clone(), inner]).into();
    let model = Model::new((0..50).fold(tile().into(), doubled), Definitions::new()).unwrap();
    assert_eq!(model.counts().meshes, 1 << 50);
}

#[test]
fn a_long_chain_of_definitions_takes_no_stack() {
    assert_eq!(positions(&pyramid(20_000, 1).0), [20_001.0]);
}

#[test]
fn flattening_bakes_regions_whole_and_keeps_materials() {
    let mut definitions = Definitions::new();
    let region = Region::from_polygon(&[[0., 0.], [1., 0.], [0., 1.]], &[]).unwrap();
    let sign = definitions.add(Definition::new("sign", vec![region.into(), tile().into()]));
    let mut image = Instance::new(sign, Transform::scaling([-2.0, 1.0, 1.0]));
    image.base.material = Some(RenderMaterial::new("red", Color::rgb(255, 0, 0)).into());
    let model = Model::new(image, definitions).unwrap();

    let flat = model.flatten(100).unwrap();
    let counts = flat.counts();
    assert_eq!((counts.instances, counts.regions, counts.curves, counts.meshes), (0, 1, 1, 2));
    assert_eq!(flat.resolve(Units::Meters).bounds(), model.resolve(Units::Meters).bounds());
    for piece in flat.root().children() {
        assert_eq!(piece.base().material.as_ref().unwrap().name, "red");
        assert_eq!(piece.base().members.get("name"), Some(&"sign".into()));
    }
}
