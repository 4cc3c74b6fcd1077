//! Levels, groups and rooms.

use scadkit_objects::{Model, Object, Value};
use serde_json::{Value as Json, json};

use super::super::graph::Graph;
use super::super::spec::{self, NodeKind, Relation};
use super::super::tables::{Cell, Files, Rows, cells};
use super::{Folder, model_of};
use crate::Limits;

/// Each edge of a relation as `object → target`, where a level has its elevation and a group its parent.
fn edges(folder: &Folder, relation: Relation) -> Vec<String> {
    let files = Files::open(folder, &Limits::default()).unwrap();
    let graph = Graph::new(&files).unwrap();
    let id = |object| graph.objects[&object].get::<&str>("application_id").unwrap();
    let name = |node| graph.nodes[&node].get::<&str>("name").unwrap();
    let target = |number| match relation {
        Relation::InRoom | Relation::Bounds => id(number).to_owned(),
        Relation::OnLevel => {
            format!("{} at {}", name(number), graph.nodes[&number].get::<f64>("elevation").unwrap())
        }
        _ => match graph.nodes[&number].optional("def_ref").unwrap() {
            Some(parent) => format!("{}/{}", name(parent), name(number)),
            None => name(number).to_owned(),
        },
    };
    let edges =
        graph.all_edges(relation).map(|(from, edge)| format!("{} → {}", id(from), target(edge.target)));
    let mut edges: Vec<_> = edges.collect();
    edges.sort();
    edges
}

/// One member of each proxy in a list on the root.
fn of_proxies(model: &Model, list: &str, member: &str) -> Json {
    let of_proxy = |proxy: &Value| match proxy {
        Value::Object(proxy) => proxy.base().members.get(member).map_or(Json::Null, Value::to_json),
        _ => panic!("no proxy"),
    };
    model.root().base().members.get(list).unwrap().as_list().unwrap().iter().map(of_proxy).collect()
}

fn thing(id: &str) -> Json {
    let mesh = json!({
        "speckle_type": "Objects.Geometry.Mesh", "vertices": [0, 0, 0, 1, 0, 0, 0, 1, 0], "faces": [3, 0, 1, 2],
    });
    json!({ "speckle_type": spec::DATA_OBJECT, "applicationId": id, "displayValue": [mesh] })
}

fn with(mut object: Json, name: &str, value: Json) -> Json {
    object[name] = value;
    object
}

fn scene(elements: &[Json]) -> Json {
    json!({ "speckle_type": "Speckle.Core.Models.Collection", "units": "m", "elements": elements })
}

fn group(id: &str, objects: &[&str]) -> Json {
    let type_chain = "Speckle.Core.Models.Proxies.GroupProxy";
    json!({ "speckle_type": type_chain, "applicationId": id, "name": id, "objects": objects })
}

fn level(type_chain: &str, name: &str, millimetres: f64) -> Json {
    json!({ "speckle_type": type_chain, "name": name, "elevation": millimetres, "units": "mm" })
}

fn level_proxy(value: Json, objects: &[&str]) -> Json {
    json!([{ "speckle_type": "Objects.Other.LevelProxy", "value": value, "objects": objects }])
}

/// A bundle as Speckle writes one: a chair in a kitchen, and a group inside another.
fn foreign_house() -> Folder {
    let none = None::<i32>;
    let schemas =
        [spec::OBJECTS, spec::PATHS, spec::OBJECT_VALUES, spec::NODES, spec::RELATIONS, spec::GEOMETRIES];
    let mut tables = schemas.map(Rows::new);
    let [objects, paths, values, nodes, relations, _] = &mut tables;
    (0..).zip(["kitchen", "chair", "wall"]).for_each(|(number, id)| objects.push(cells![number, id]));
    paths.push(cells![0, "units"]);
    values.push(cells![0, 0, "m"]);
    let level = cells![0, NodeKind::Level as i32, "Upper"].into_iter().chain(vec![Cell::Null; 10]);
    nodes.push(level.chain(cells![2.75]));
    let containers = [("inner", Some(2), "Group"), ("outer", None, "Group"), ("air", None, "Network")];
    for (node, (name, parent, subtype)) in (1..).zip(containers) {
        nodes.push(cells![node, NodeKind::Container as i32, name, parent, none, none, subtype]);
    }
    for (relation, source, target) in [
        (Relation::OnLevel, 1, 0),
        (Relation::InGroup, 1, 1),
        (Relation::InGroup, 2, 2),
        (Relation::InSystem, 0, 3),
        (Relation::InRoom, 1, 0),
        (Relation::Bounds, 2, 0),
    ] {
        relations.push(cells![relation as i32, source, target]);
    }
    let mut folder = Folder::default();
    tables.iter().for_each(|rows| rows.save(&mut folder).unwrap());
    folder
}

#[test]
fn relations_become_proxies_and_properties() {
    let model = foreign_house().model();
    assert_eq!(of_proxies(&model, "levelProxies", "objects"), json!([["chair"]]));
    assert_eq!(of_proxies(&model, "groupProxies", "objects"), json!([["chair"], ["wall", "chair"]]));
    assert_eq!(of_proxies(&model, "systemProxies", "scadkitSubtype"), json!(["Network"]));

    let Object::Collection(root) = &**model.root() else { panic!("no collection") };
    let properties = |object: &Object| object.base().members.get("properties").map(Value::to_json);
    let expected =
        json!([null, { "roomApplicationId": "kitchen" }, { "boundedRoomApplicationIds": ["kitchen"] }]);
    assert_eq!(root.elements.iter().map(|it| properties(it)).collect::<Json>(), expected);
}

#[test]
fn a_bundle_keeps_its_relations_when_it_is_written_again() {
    let model = foreign_house().model();
    let (folder, notes) = Folder::of(&model);
    assert_eq!(notes, "");
    assert_eq!(edges(&folder, Relation::OnLevel), ["chair → Upper at 2.75"]);
    assert_eq!(edges(&folder, Relation::InGroup), ["chair → outer/inner", "wall → outer"]);
    assert_eq!(edges(&folder, Relation::InSystem), ["kitchen → air"]);
    assert_eq!(edges(&folder, Relation::InRoom), ["chair → kitchen"]);
    assert_eq!(edges(&folder, Relation::Bounds), ["wall → kitchen"]);
    let again = folder.model();
    for member in ["objects", "name", "scadkitParent", "scadkitIndirect"] {
        assert_eq!(of_proxies(&again, "groupProxies", member), of_proxies(&model, "groupProxies", member));
    }
}

#[test]
fn a_proxy_keeps_its_order_and_the_ids_that_name_nothing() {
    let groups = json!([group("sorted", &["b", "a"]), group("stale", &["gone", "a"]), group("empty", &[])]);
    let (folder, _) = Folder::of(&model_of(&with(scene(&[thing("a"), thing("b")]), "groupProxies", groups)));
    assert_eq!(edges(&folder, Relation::InGroup), ["a → sorted", "a → stale", "b → sorted"]);
    assert_eq!(
        of_proxies(&folder.model(), "groupProxies", "objects"),
        json!([["b", "a"], ["gone", "a"], []])
    );
}

#[test]
fn an_object_stays_in_a_group_whose_inner_group_was_deleted() {
    let groups = json!([with(group("outer", &["a"]), "scadkitIndirect", json!(["a"]))]);
    let (folder, _) = Folder::of(&model_of(&with(scene(&[thing("a")]), "groupProxies", groups)));
    assert_eq!(edges(&folder, Relation::InGroup), ["a → outer"]);
}

#[test]
fn groups_that_lie_inside_each_other_are_kept_as_plain_data() {
    let inside = |id, parent| with(group(id, &["a"]), "scadkitParent", json!(parent));
    let groups = json!([inside("x", "y"), inside("y", "x")]);
    let (folder, _) = Folder::of(&model_of(&with(scene(&[thing("a")]), "groupProxies", groups)));
    assert_eq!(of_proxies(&folder.model(), "groupProxies", "scadkitParent"), json!(["y", "x"]));
}

#[test]
fn the_shape_in_a_level_proxy_is_not_drawn() {
    let storey = with(thing("storey"), "elevation", json!(3));
    let model =
        model_of(&with(scene(std::slice::from_ref(&storey)), "levelProxies", level_proxy(storey, &[])));
    let (folder, notes) = Folder::of(&model);
    assert_eq!(notes, "a bundle cannot carry: geometry inside level proxies");
    assert_eq!((model.counts().triangles, folder.model().counts().triangles), (1, 1));
}

#[test]
fn level_members_make_levels_and_no_proxies() {
    let wall = with(thing("wall"), "level", level("Objects.BuiltElements.Level", "Upper", 3000.0));
    let instance = json!({
        "speckle_type": "Objects.Other.BlockInstance",
        "applicationId": "placed",
        "definition": { "speckle_type": "Objects.Other.BlockDefinition", "geometry": [wall] },
        "transform": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
    });
    let (folder, _) = Folder::of(&model_of(&scene(&[instance])));
    assert_eq!(edges(&folder, Relation::OnLevel), ["placed → Upper at 3", "wall → Upper at 3"]);
    assert_eq!(folder.model().root().base().members.get("levelProxies"), None);
}

#[test]
fn a_level_proxy_counts_before_a_level_member() {
    let on = |id, name| with(thing(id), "level", level("Objects.BuiltElements.Level", name, 3000.0));
    let proxies = level_proxy(level(spec::DATA_OBJECT, "Upper", 3000.0), &["a"]);
    let model = model_of(&with(scene(&[on("a", "Other"), on("b", "Upper")]), "levelProxies", proxies));
    let (folder, _) = Folder::of(&model);
    assert_eq!(edges(&folder, Relation::OnLevel), ["a → Upper at 3", "b → Upper at 3"]);
    assert_eq!(of_proxies(&folder.model(), "levelProxies", "objects"), json!([["a"]]));
}

#[test]
fn what_a_room_hosts_is_in_it() {
    let room = json!({
        "speckle_type": "Objects.BuiltElements.Room", "applicationId": "office", "elements": [thing("desk")],
    });
    let (folder, _) = Folder::of(&model_of(&scene(&[room])));
    assert_eq!(edges(&folder, Relation::InRoom), ["desk → office"]);
    let model = folder.model();
    let desk = model.root().children().next().unwrap().children().next().unwrap();
    assert!(desk.base().members.is_empty());
}
