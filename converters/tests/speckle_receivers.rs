//! What Speckle's viewer, connectors and server need of the data, and that it still comes back unchanged.

mod common;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use common::{read, solids, wedge, write_with};
use scadkit_converters::SpeckleForm::{self, Blocks, Proxies};
use scadkit_objects::nalgebra::Matrix4;
use scadkit_objects::{
    Collection, Color, Definition, DefinitionId, Definitions, Element, Instance, Members, Mesh, Model,
    Object, Polyline, RenderMaterial, Transform, Value,
};
use serde_json::{Value as Json, json};

fn scene(objects: Vec<Arc<Object>>, definitions: Definitions) -> Model {
    Model::new(Collection::new("scene", objects), definitions).unwrap()
}

fn at(definition: DefinitionId, x: f64) -> Instance {
    Instance::new(definition, Transform::translation([x, 0.0, 0.0]))
}

/// The objects of the file, the root first.
fn written(form: SpeckleForm, model: &Model) -> Vec<Json> {
    serde_json::from_slice(&write_with("json", model, |options| options.speckle = form).unwrap().0).unwrap()
}

fn model_of(objects: &[Json]) -> Model {
    read("json", Json::from(objects).to_string()).unwrap()
}

fn of_type<'a>(objects: &'a [Json], suffix: &str) -> Vec<&'a Json> {
    objects.iter().filter(|object| object["speckle_type"].as_str().unwrap().ends_with(suffix)).collect()
}

fn items(list: &Json) -> &[Json] {
    list.as_array().unwrap()
}

fn numbers(list: &Json) -> Vec<f64> {
    items(list).iter().map(|number| number.as_f64().unwrap()).collect()
}

fn references(value: &Json) -> Vec<&str> {
    match value {
        Json::Array(items) => items.iter().flat_map(references).collect(),
        Json::Object(members) => match members.get("referencedId") {
            Some(id) => vec![id.as_str().unwrap()],
            None => members.values().flat_map(references).collect(),
        },
        _ => vec![],
    }
}

/// `value` as a server returns it: with short names first, and without a point in whole numbers.
fn stored(value: &Json) -> Json {
    match value {
        Json::Array(items) => items.iter().map(stored).collect(),
        Json::Object(members) => {
            let mut members: Vec<_> = members.iter().collect();
            members.sort_by_key(|(name, _)| (name.len(), *name));
            members.into_iter().map(|(name, member)| (name.clone(), stored(member))).collect()
        }
        Json::Number(number) => serde_json::from_str(&(number.as_f64().unwrap() + 0.0).to_string()).unwrap(),
        other => other.clone(),
    }
}

/// Two rooms with a shared peg. Each has a wall that hosts a peg, and one is placed with a shear.
fn rooms(peg_size: f64) -> Model {
    let mut definitions = Definitions::new();
    let red = RenderMaterial::new("red", Color::rgb(255, 0, 0));
    let shape = wedge().transformed(&Transform::scaling([peg_size; 3])).unwrap().with_material(red);
    let mut peg = Definition::new("peg", vec![shape.into()]);
    peg.parameters = Members::from_iter([("length", Value::Float(6.0)), ("id", Value::Float(1e18 + 1e3))]);
    let peg = definitions.add(peg);

    let [hall, den] = ["hall", "den"].map(|name| {
        let mut wall = Element::new("Objects.BuiltElements.Wall", vec![wedge().into()]);
        wall.base.members =
            Members::from_iter([("height", Value::Float(3.0)), ("U (W/m2K)", Value::Float(-0.0))]);
        wall.hosted.push(at(peg, 5.0).into());
        let mut host = at(peg, 7.0);
        host.hosted.push(wall.into());
        definitions.add(Definition::new(name, vec![at(peg, 0.0).into(), host.into()]))
    });
    let shear = [1.0, 0.5, 0.0, 50.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    let placed =
        [at(hall, 20.0), at(hall, 20.0), at(den, 7.0), Instance::new(den, Transform::from_rows(shear))];
    scene(placed.map(Into::into).into(), definitions)
}

#[test]
fn each_chunk_of_triangles_starts_with_a_face() {
    let vertices = (0..20_002).map(|i| [f64::from(i), f64::from(i % 2), 0.0]).collect();
    let strip = (0..20_000).map(|i| if i % 2 == 0 { [i, i + 2, i + 1] } else { [i, i + 1, i + 2] }).collect();
    let all = written(
        Blocks,
        &scene(vec![Mesh::from_triangles(vertices, strip).unwrap().into()], Definitions::new()),
    );
    let chunk = |id| all.iter().find(|object| object["id"] == id).unwrap();
    let lengths: Vec<_> =
        references(&all[1]["faces"]).into_iter().map(|id| items(&chunk(id)["data"]).len()).collect();
    assert_eq!(lengths, [62_500, 17_500]);
}

#[test]
fn sharp_edges_get_a_normal_for_each_side_and_the_mesh_comes_back_as_it_was() {
    // Two wedges that touch in one point, where each has a vertex of its own.
    let mirrored = wedge().transformed(&Transform::scaling([-1.0; 3])).unwrap();
    let vertices = [wedge().vertices(), mirrored.vertices()].concat();
    let shifted = mirrored.triangles().iter().map(|it| it.map(|index| index + 4)).collect::<Vec<_>>();
    let mut mesh = Mesh::from_triangles(vertices, [&wedge().triangles()[..], &shifted].concat()).unwrap();
    mesh.set_colors((0..8).map(|red| Color::rgb(red, 0, 0)).collect()).unwrap();

    let mut all = written(Blocks, &scene(vec![mesh.clone().into()], Definitions::new()));
    let (normals, faces) = (numbers(&all[1]["vertexNormals"]), numbers(&all[1]["faces"]));
    assert_eq!(
        (normals.len(), items(&all[1]["vertices"]).len(), items(&all[1]["colors"]).len()),
        (72, 72, 24)
    );
    assert!(faces[1..4].iter().all(|&corner| normals[3 * corner as usize..][..3] == [0.0, 0.0, -1.0]));

    let back = solids(&model_of(&all)).remove(0);
    assert_eq!(
        (back.vertices(), back.triangles(), back.colors()),
        (mesh.vertices(), mesh.triangles(), mesh.colors())
    );
    assert!(back.normals().is_empty() && back.is_closed());

    all[1]["vertices"][71] = json!(9);
    assert_eq!(solids(&model_of(&all))[0].vertices().len(), 24, "an edited copy is no longer joined");
}

#[test]
fn a_small_model_has_complete_closures() {
    for form in [Blocks, Proxies] {
        let all = written(form, &rooms(1.0));
        let by_id: HashMap<_, _> =
            all.iter().map(|object| (object["id"].as_str().unwrap(), object)).collect();
        for object in &all {
            let (mut expected, mut next) = (HashMap::new(), references(object));
            for depth in 1..10 {
                next.retain(|&id| *expected.entry(id.to_owned()).or_insert(depth) == depth);
                next = next.iter().flat_map(|id| references(by_id[id])).collect();
            }
            assert_eq!(object.get("__closure").unwrap_or(&json!({})), &json!(expected));
        }
    }
}

#[test]
fn the_closure_of_one_of_many_deep_instances_has_just_its_definition() {
    let mut definitions = Definitions::new();
    let first = definitions.add(Definition::new("wedge", vec![wedge().into()]));
    let deep = (0..100)
        .fold(first, |below, _| definitions.add(Definition::new("level", vec![at(below, 1.0).into()])));
    let all = written(Blocks, &scene((0..1_000).map(|x| at(deep, x.into()).into()).collect(), definitions));
    assert_eq!(all[0]["__closure"].as_object().unwrap().len(), all.len() - 1);
    for object in &all[1..] {
        let closure = object["__closure"].as_object().into_iter().flatten().map(|(id, _)| id);
        assert!(closure.eq(references(object)));
    }
}

#[test]
fn ids_survive_a_server() {
    let ids = |all: &[Json]| HashSet::<_>::from_iter(all.iter().map(|object| object["id"].to_string()));
    for form in [Blocks, Proxies] {
        let sent = written(form, &rooms(1.0));
        let received = model_of(&sent.iter().rev().map(stored).collect::<Vec<_>>());
        assert_eq!(ids(&written(form, &received)), ids(&sent), "{form:?}");
        let from_file = model_of(&written(Blocks, &received));
        assert_eq!(ids(&written(form, &from_file)), ids(&sent), "{form:?}");
    }
}

#[test]
fn a_changed_part_leaves_its_instances_as_they_are() {
    let [before, after] = [1.0, 2.0].map(|size| written(Proxies, &rooms(size)));
    let new: Vec<_> =
        after.into_iter().filter(|new| before.iter().all(|old| old["id"] != new["id"])).collect();
    // The peg and its sheared copy, the collection of members, and the root.
    assert_eq!((of_type(&new, "Mesh").len(), of_type(&new, "Collection").len(), new.len()), (2, 2, 4));
}

#[test]
fn each_member_and_instance_has_an_id_of_its_own_and_hosts_nothing() {
    let all = written(Proxies, &rooms(1.0));
    let definitions = items(&all[0]["instanceDefinitionProxies"]);
    let members: Vec<_> = definitions.iter().flat_map(|it| items(&it["objects"])).collect();
    assert_eq!(HashSet::<_>::from_iter(&members).len(), members.len());
    for member in members {
        let named: Vec<_> = all.iter().filter(|object| object["applicationId"] == *member).collect();
        assert!(named.len() == 1 && named[0].get("@elements").is_none(), "{named:?}");
    }
    assert_eq!(HashSet::<_>::from_iter(references(&all[0]["elements"])).len(), 4 + 1);
}

#[test]
fn hosted_objects_come_back_to_their_hosts() {
    for form in [Blocks, Proxies] {
        let back = model_of(&written(form, &rooms(1.0)));
        let (_, hall) = back.definitions_in_order().find(|(_, it)| it.name == "hall").unwrap();
        let [_, host] = &hall.contents[..] else { panic!("{hall:?}") };
        let Some(Object::Element(wall)) = host.children().next().map(|it| &**it) else { panic!("{host:?}") };
        assert!(matches!(&wall.hosted[..], [peg] if matches!(**peg, Object::Instance(_))));
        assert_eq!((back.counts(), back.definitions().len()), (rooms(1.0).counts(), 3));
    }
}

#[test]
fn a_shear_is_baked_for_others_and_comes_back() {
    let mut definitions = Definitions::new();
    let part = definitions.add(Definition::new("part", vec![wedge().into()]));
    let rows = [1.0, 2.0, 0.0, 50.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    let all =
        written(Proxies, &scene(vec![Instance::new(part, Transform::from_rows(rows)).into()], definitions));

    let proxy = of_type(&all, "InstanceProxy")[0];
    assert_eq!(numbers(&proxy["transform"]), Transform::translation([50.0, 0.0, 0.0]).to_rows());
    let mut definitions = items(&all[0]["instanceDefinitionProxies"]).iter();
    let baked = definitions.find(|it| it["applicationId"] == proxy["definitionId"]).unwrap();
    let mesh = all.iter().find(|it| it["applicationId"] == baked["objects"][0]).unwrap();
    assert_eq!(numbers(&mesh["vertices"])[6..9], [12.0, 6.0, 0.0]);

    let back = model_of(&all);
    let Some(Object::Instance(instance)) = back.root().children().next().map(|it| &**it) else { panic!() };
    assert_eq!((instance.transform.to_rows(), back.definitions().len()), (rows, 1));
    assert!(instance.base.members.is_empty());
}

#[test]
fn no_matrix_equals_one_around_it() {
    let mut definitions = Definitions::new();
    let first = definitions.add(Definition::new("link", vec![wedge().into()]));
    let chain =
        (0..3).fold(first, |rest, _| definitions.add(Definition::new("chain", vec![at(rest, 10.0).into()])));
    let all = written(Proxies, &scene(vec![at(chain, 10.0).into()], definitions));
    let moves: Vec<_> =
        of_type(&all, "InstanceProxy").iter().map(|it| numbers(&it["transform"])[3]).collect();
    assert!(moves.iter().all(|x| (x - 10.0).abs() < 1e-13));
    assert_eq!(HashSet::<_>::from_iter(moves.iter().map(|x| x.to_bits())).len(), 4);
    assert_eq!(solids(&model_of(&all))[0].vertices()[0], [40.0, 0.0, 0.0]);
}

#[test]
fn connectors_find_parameters_and_members_in_properties() {
    let all = written(Proxies, &rooms(1.0));
    let pegs = of_type(&all, "InstanceProxy").into_iter().chain(items(&all[0]["instanceDefinitionProxies"]));
    let lengths: Vec<_> =
        pegs.filter(|it| it["name"] == "peg").map(|it| &it["properties"]["length"]).collect();
    assert!(lengths.len() > 2 && lengths.iter().all(|&length| length == 6.0));
    assert_eq!(of_type(&all, "Wall")[0]["properties"], json!({"height": 3.0, "U (W/m2K)": -0.0}));
}

#[test]
fn any_name_comes_back_and_none_reaches_speckle_that_it_would_misread() {
    let misread = ["id", "referencedId", "speckle_type", "__closure", "scadkitNames", "a\0b"];
    let refused =
        ["hash", "a.b", "a/b", "", "@", "@@a", "elements", "displayValue", "renderMaterial", "ID", "Units"];
    let others = ["id_", "a_b", "units", "properties", "objects", "scadkitAdded", "scadkitHosts"];
    let all_names = misread.into_iter().chain(refused).chain(others);
    let members: Members = all_names.zip(100..).collect();
    let mut wall = Element::new("Objects.BuiltElements.Wall", vec![wedge().into()]);
    (wall.base.members, wall.base.units) = (members.clone(), Some(Default::default()));
    let mut root = Collection::new("", vec![wall.into()]);
    root.parameters = members.clone();
    let model = Model::new(root, Definitions::new()).unwrap();

    for form in [Blocks, Proxies] {
        let all = written(form, &model);
        let wall = of_type(&all, "Wall")[0];
        assert!(misread.iter().chain(&refused).all(|&name| !wall[name].is_number()), "{wall}");
        for map in [&all[0]["parameters"], &all[0]["properties"], &wall["properties"]] {
            assert!(misread.iter().all(|&name| !map[name].is_number()), "{map}");
        }
        let back = model_of(&all.iter().map(stored).collect::<Vec<_>>());
        let Object::Collection(root) = &**back.root() else { panic!() };
        assert_eq!((&root.parameters, &root.elements[0].base().members), (&members, &members));
    }
}

#[test]
fn materials_that_look_different_have_different_names() {
    let painted = |argb| wedge().with_material(RenderMaterial::new("red", Color::from_argb(argb))).into();
    let model = scene([0x33ff_0000, 0xffff_0000, 0xffff_0000].map(painted).into(), Definitions::new());
    for form in [Blocks, Proxies] {
        let back = solids(&model_of(&written(form, &model)));
        let names: Vec<_> = back.iter().map(|mesh| &mesh.base.material.as_ref().unwrap().name).collect();
        assert_eq!(names, ["red #ff000033", "red", "red"]);
    }
}

#[test]
fn a_curve_gets_a_domain() {
    let line = Polyline::open(vec![[0.0; 3], [1.0; 3]]).unwrap();
    let all = written(Blocks, &scene(vec![line.into()], Definitions::new()));
    assert_eq!((&all[1]["domain"]["start"], &all[1]["domain"]["end"]), (&json!(0.0), &json!(1.0)));
    assert!(model_of(&all).root().children().all(|line| line.base().members.is_empty()));
}

#[test]
fn a_mesh_has_one_id_inside_definitions_and_another_outside() {
    let (mut definitions, shared) = (Definitions::new(), Arc::<Object>::from(wedge()));
    let part = definitions.add(Definition::new("part", vec![shared.clone()]));
    let all = written(Blocks, &scene(vec![shared, at(part, 1.0).into()], definitions));
    assert_eq!(of_type(&all, "Mesh").len(), 2);
    assert!(all.iter().all(|object| object.get("scadkitLoose").is_none()));
    assert_eq!(written(Blocks, &model_of(&all)), all);
}

#[test]
fn what_a_foreign_mesh_leaves_unsaid_is_said_for_it() {
    let mesh = json!({
        "speckle_type": "Objects.Geometry.Mesh", "vertices": [0, 0, 0, 1, 0, 0, 0, 1, 0], "faces": [3, 0, 1, 2], "colors": null,
    });
    let instance = json!({
        "speckle_type": "My.Fitting", "definition": {"speckle_type": "Base", "displayValue": [mesh]},
        "transform": Transform::identity().to_rows(),
    });
    let model =
        read("json", json!({"speckle_type": "Base", "units": "cm", "elements": [instance]}).to_string())
            .unwrap();
    assert_eq!(of_type(&written(Blocks, &model), "Mesh")[0]["units"], "cm");
    let all = written(Proxies, &model);
    let mesh = of_type(&all, "Mesh")[0];
    assert_eq!((&mesh["units"], &mesh["colors"]), (&json!("cm"), &json!([])));
    assert_eq!(written(Proxies, &model_of(&all))[0]["id"], all[0]["id"]);
}

#[test]
fn a_sheared_tree_is_not_baked_without_end() {
    let mut definitions = Definitions::new();
    let mut top = definitions.add(Definition::new("leaf", vec![wedge().into()]));
    for level in 1..30 {
        let turned = |angle: f64| {
            let turn = Matrix4::from_euler_angles(angle, 0.1 * f64::from(level), 0.0);
            Instance::new(top, turn.into()).into()
        };
        top = definitions.add(Definition::new("branch", vec![turned(0.3), turned(-0.5)]));
    }
    let sheared = Transform::scaling([2.0, 1.0, 1.0]) * Matrix4::from_euler_angles(0.0, 0.0, 0.7).into();
    let model = scene(vec![Instance::new(top, sheared).into()], definitions);
    let (bytes, notes) = write_with("json", &model, |options| options.speckle = Proxies).unwrap();
    assert!(bytes.len() < 100_000);
    assert!(
        notes[0].to_string().contains("Blender will distort") && notes[1].to_string().contains("--depth 7")
    );
}
