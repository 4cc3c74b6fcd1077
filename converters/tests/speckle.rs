//! Speckle data in both directions.

mod common;

use std::sync::Arc;

use common::{read, solids, wedge, write, write_with};
use scadkit_converters::{Input, Limit, Limits, ReadOptions, WriteError, format_named, formats};
use scadkit_objects::{
    Collection, Color, Definition, Definitions, Element, Instance, Members, Mesh, Model, Object, Region,
    RenderMaterial, Source, Transform, Value,
};
use serde_json::{Value as Json, json};

/// Old member names, unknown types, mixed units and awkward numbers.
const FOREIGN: &str = include_str!("data/foreign.json");

fn rack() -> Model {
    let mut definitions = Definitions::new();
    let tinted = RenderMaterial::new("tinted", Color::from_argb(0x80ff_8000));
    let mut peg = Definition::new("peg", vec![wedge().with_material(tinted).into()]);
    peg.parameters = Members::from_iter([("size", Value::Float(6.0)), ("count", Value::Int(1))]);
    peg.source = Some(Source::new("rack.scad", 3));
    let peg = definitions.add(peg);

    let mut host = Instance::new(peg, Transform::scaling([-1.0, 1.0, 1.0]));
    host.hosted.push(Instance::new(peg, Transform::translation([0.1, 0.2, 0.3])).into());
    let label = Region::from_polygon(&[[0., 0.], [9., 0.], [0., 9.]], &[vec![[1., 1.], [1., 2.], [2., 1.]]]);
    let row = definitions.add(Definition::new("row", vec![host.into(), label.unwrap().into()]));
    let twin = || Instance::new(row, Transform::translation([0.0, 50.0, 0.0])).into();
    Model::new(Collection::new("rack", vec![twin(), twin()]), definitions).unwrap()
}

/// `levels` definitions, each of which places the one before it `copies` times.
fn pyramid(levels: usize, copies: u32) -> Model {
    let mut definitions = Definitions::new();
    let at = |id, x| Instance::new(id, Transform::translation([f64::from(x), 0.0, 0.0]));
    let wedge = definitions.add(Definition::new("wedge", vec![wedge().into()]));
    let top = (0..levels).fold(wedge, |below, _| {
        definitions.add(Definition::new("level", (0..copies).map(|x| at(below, x).into()).collect()))
    });
    Model::new(at(top, 0), definitions).unwrap()
}

fn alone(object: impl Into<Arc<Object>>) -> Model {
    Model::new(Collection::new("", vec![object.into()]), Definitions::new()).unwrap()
}

fn world_vertices(model: &Model) -> Vec<[f64; 3]> {
    solids(model).iter().flat_map(|solid| solid.vertices().to_vec()).collect()
}

fn objects(json: impl AsRef<[u8]>) -> Vec<Json> {
    serde_json::from_slice(json.as_ref()).unwrap()
}

fn inline(format: &str, model: &Model) -> Result<Vec<u8>, WriteError> {
    write_with(format, model, |options| options.inline = true).map(|(bytes, _)| bytes)
}

fn error_after(from: &str, to: &str) -> String {
    assert!(FOREIGN.contains(from));
    read("json", FOREIGN.replacen(from, to, 1)).unwrap_err().to_string()
}

/// `value` without computed members, and with each reference replaced by `["detached", object]`.
fn expanded(value: &Json, all: &[Json]) -> Json {
    match value {
        Json::Array(items) => items.iter().map(|item| expanded(item, all)).collect(),
        Json::Object(members) => match members.get("referencedId") {
            Some(id) => {
                json!(["detached", expanded(all.iter().find(|object| object["id"] == *id).unwrap(), all)])
            }
            None => (members.iter())
                .filter(|(name, _)| {
                    !["id", "__closure", "totalChildrenCount", "scadkitFormat"].contains(&name.as_str())
                })
                .map(|(name, member)| (name.clone(), expanded(member, all)))
                .collect(),
        },
        other => other.clone(),
    }
}

#[test]
fn the_root_comes_first_and_its_closure_lists_the_rest() {
    let all = objects(write("json", &rack()));
    let (root, rest) = all.split_first().unwrap();
    assert_eq!(root["speckle_type"], "Speckle.Core.Models.Collection");
    assert_eq!(root["scadkitFormat"], 2);
    let closure = root["__closure"].as_object().unwrap();
    assert!(closure.keys().eq(rest.iter().map(|object| object["id"].as_str().unwrap())));

    let pegs: Vec<_> = rest.iter().filter(|object| object["name"] == "peg").collect();
    assert_eq!(pegs.len(), 1);
    assert_eq!(closure[pegs[0]["id"].as_str().unwrap()], 4);
    assert!(all.iter().all(|object| object["units"] == "mm"));
}

#[test]
fn every_form_gives_the_same_model_and_bytes_back() {
    let model = rack();
    let json = write("json", &model);
    let lines: Vec<_> =
        objects(&json).iter().map(|o| format!("{}\t{o}", o["id"].as_str().unwrap())).collect();
    let forms = [
        ("json", json.clone()),
        ("json", inline("json", &model).unwrap()),
        ("json", format!("\u{feff}{}", lines.join("\r\n")).into_bytes()),
        ("msgpack", write("msgpack", &model)),
        ("msgpack", inline("msgpack", &model).unwrap()),
    ];
    for (format, bytes) in forms {
        let back = read(format, bytes).unwrap();
        assert_eq!(write("json", &back), json);
        assert_eq!((back.counts(), world_vertices(&back)), (model.counts(), world_vertices(&model)));
        assert_eq!(back.definitions().len(), 2);

        let (id, peg) = back.definitions_in_order().next().unwrap();
        assert_eq!((back.placements(id), peg.source.as_ref().unwrap().line), (4, 3));
        assert_eq!(peg.parameters.get("count"), Some(&Value::Int(1)));
        assert_eq!(peg.contents[0].base().material.as_ref().unwrap().diffuse.to_string(), "#ff800080");
    }
}

#[test]
fn long_lists_are_chunked() {
    let vertices: Vec<_> = (0..12_000).map(|i| [f64::from(i).sqrt(), 0.0, 1.0]).collect();
    let mut mesh = Mesh::from_faces(vertices, [[0, 1, 2, 11_999]]).unwrap();
    mesh.set_colors(vec![Color::rgb(1, 2, 3); 12_000]).unwrap();
    let model = alone(mesh.clone());

    let json = write("json", &model);
    let all = objects(&json);
    assert_eq!(all[1]["vertices"].as_array().unwrap().len(), 2);
    assert_eq!(all[1]["faces"], json!([4, 0, 1, 2, 11_999]));
    assert_eq!(all[2]["speckle_type"], "Speckle.Core.Models.DataChunk");
    let back = read("msgpack", write("msgpack", &read("json", &json).unwrap())).unwrap();
    assert_eq!((solids(&back)[0].vertices(), solids(&back)[0].colors()), (mesh.vertices(), mesh.colors()));
    assert_eq!(write("json", &back), json);
}

#[test]
fn foreign_data_resolves() {
    for json in [FOREIGN.to_owned(), FOREIGN.replace("[3,0,2,1,3,", "[0,0,2,1,0,")] {
        let model = read("json", json).unwrap();
        let measures =
            solids(&model).into_iter().map(|solid| (solid.volume(), solid.bounds().unwrap().min[0]));
        assert_eq!(measures.collect::<Vec<_>>(), [(36_000.0, 1000.0), (36_000.0, 0.0)]);
        assert_eq!(model.definitions_in_order().next().unwrap().1.name, "Hook small");
    }
}

#[test]
fn foreign_data_keeps_members_order_numbers_and_detachment() {
    let model = read("msgpack", write("msgpack", &read("json", FOREIGN).unwrap())).unwrap();
    let [before, after] =
        [objects(FOREIGN), objects(write("json", &model))].map(|all| expanded(&all[0], &all));
    assert_eq!(after.to_string(), before.to_string());
}

#[test]
fn what_json_cannot_say_is_noted() {
    let mut element = Element::new("Maker.Gauge", vec![]);
    element.base.members.insert("range", f64::INFINITY);
    element.base.members.insert("id", 7);
    element.base.members.insert("trap", Members::from_iter([("speckle_type", "reference")]));
    let (json, notes) = write_with("json", &alone(element), |_| {}).unwrap();
    assert_eq!(notes.len(), 3);
    let gauge = &objects(&json)[1];
    assert_eq!((&gauge["range"], &gauge["id_"]), (&Json::Null, &json!(7)));
    assert_eq!(write("json", &read("json", &json).unwrap()), json);
}

#[test]
fn errors_name_the_object() {
    let cases = [
        (
            r#"{"id":"maker""#,
            r#"{"id":"other""#,
            "Shelf (id shelf): it refers to maker, which is not in the file",
        ),
        ("[3,0,2,1,", "[3,0,2,9,", "Mesh (id mesh): face 0 uses vertex 9, but there are only 4 vertices"),
        ("3,0,3,2]", "3,0,3]", "Mesh (id mesh): `faces` ends in the middle of a face"),
        ("[2.0,0.0,", "[", "BlockInstance (id hook): its matrix has 14 numbers instead of 16"),
        (r#""units":"m""#, r#""units":"ell""#, "Transform: unknown unit \"ell\""),
        (r#""zebra":1"#, r#""scadkitFormat":3"#, "scadkit format 3, but this version reads formats up to 2"),
        (r#""zebra":1"#, r#""zebra":NaN"#, "line 1, column 45: not valid JSON"),
        ("Maker.Company", "Speckle.Core.Models.Instances.InstanceProxy", "it has no `definitionId`"),
        (
            r#""name":"Oak & Sons""#,
            r#""owns":{"referencedId":"shelf","speckle_type":"reference"}"#,
            "cycle: Shelf",
        ),
        (r#"[{"referencedId":"mesh""#, r#"[{"referencedId":"hook""#, "cycle: Hook small → Hook small"),
    ];
    for (from, to, expected) in cases {
        let error = error_after(from, to);
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn other_json_is_told_what_was_expected() {
    for json in ["{}", "[]", "[1]", "[[]]", "null", r#"{"asset":{"version":"2.0"}}"#] {
        assert!(read("json", json).unwrap_err().to_string().contains("expected Speckle data"), "{json}");
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let model = read("json", FOREIGN).unwrap();
    for format in ["json", "msgpack"] {
        let bytes = write(format, &model);
        assert!((0..bytes.len() - 1).all(|end| read(format, &bytes[..end]).is_err()));
    }
}

#[test]
fn instances_are_never_expanded() {
    for model in [pyramid(30, 10), pyramid(3_000, 1)] {
        assert_eq!(read("msgpack", write("msgpack", &model)).unwrap().counts(), model.counts());
        assert!(matches!(inline("json", &model), Err(WriteError::Limit { .. })));
    }
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let limit = Limits::default().nesting;
    for open in [r#"{"speckle_type":"Base","in":"#, r#"{"in":"#] {
        let nested = |n| format!(r#"{{"speckle_type":"Base","in":{}0{}}}"#, open.repeat(n), "}".repeat(n));
        let model = read("json", nested(limit - 1)).unwrap();
        assert_eq!(write("json", &read("msgpack", write("msgpack", &model)).unwrap()), write("json", &model));
        assert_eq!(read("json", nested(100_000)).unwrap_err().limit(), Some(Limit::Nesting));
    }
    for key in [&b"\xa2in"[..], b"\xa9__closure"] {
        let lists = [&[0x81], key, &[0x91; 100_000]].concat();
        assert_eq!(read("msgpack", lists).unwrap_err().limit(), Some(Limit::Nesting));
    }
}

#[test]
fn chains_of_references_work_up_to_the_limit_and_are_refused_past_it() {
    let chain = |length: usize| {
        let link = |i: usize| {
            let next = (i < length)
                .then(|| json!({"referencedId": (i + 1).to_string(), "speckle_type": "reference"}));
            json!({"id": i.to_string(), "speckle_type": "Base", "@next": next})
        };
        (0..=length).map(link).collect::<Json>().to_string()
    };
    let limit = Limits::default().object_depth;
    assert_eq!(objects(write("json", &read("json", chain(limit)).unwrap())).len(), limit + 1);
    assert_eq!(read("json", chain(20_000)).unwrap_err().limit(), Some(Limit::ObjectDepth));
}

#[test]
fn of_two_members_with_one_name_the_last_counts() {
    let model =
        read("json", r#"{"speckle_type":"Speckle.Core.Models.Collection","units":"ell","units":"m"}"#)
            .unwrap();
    assert_eq!(read("json", write("json", &model)).unwrap().units().symbol(), "m");
}

#[test]
fn an_id_that_is_no_text_is_kept_under_another_name() {
    let model = read("json", r#"{"speckle_type":"Base","id":7}"#).unwrap();
    assert_eq!(objects(write("json", &model))[0]["id_"], 7);
}

#[test]
fn collections_that_share_their_contents_are_not_unfolded_without_end() {
    let twice = |inner: Arc<Object>, _| Collection::new("a", vec![inner.clone(), inner]).into();
    let model = Model::new((0..40).fold(wedge().into(), twice), Definitions::new()).unwrap();
    assert_eq!(read("json", write("json", &model)).unwrap().counts(), model.counts());
    for format in formats().map(|it| it.name()).filter(|name| !["json", "msgpack"].contains(name)) {
        assert_eq!(
            write_with(format, &model, |_| {}).unwrap_err().limit(),
            Some(Limit::Triangles),
            "{format}"
        );
    }
}

#[test]
fn proxies_that_multiply_their_members_are_refused() {
    let member = |number| json!({"speckle_type": "Base", "applicationId": "a", "number": number});
    let proxy = json!({"speckle_type": "Speckle.Core.Models.Instances.InstanceDefinitionProxy", "objects": vec!["a"; 50]});
    let root = json!({"speckle_type": "Base", "elements": (0..50).map(member).collect::<Json>(), "instanceDefinitionProxies": [proxy]});
    let mut options = ReadOptions::default();
    options.limits.repeated_values = 1_000;
    let json = format_named("json").unwrap();
    let refused = json.read(Input::new(root.to_string().as_bytes()), &options).unwrap_err();
    assert_eq!(refused.limit(), Some(Limit::RepeatedValues));
}

#[test]
fn a_box_has_its_plane_under_either_name() {
    let point = |kind: &str, [x, y, z]: [i32; 3]| json!({"speckle_type": format!("Objects.Geometry.{kind}"), "x": x, "y": y, "z": z});
    let size = json!({"speckle_type": "Objects.Primitive.Interval", "start": 0, "end": 2});
    for name in ["basePlane", "plane"] {
        let plane = json!({
            "speckle_type": "Objects.Geometry.Plane", "origin": point("Point", [0; 3]),
            "xdir": point("Vector", [1, 0, 0]), "ydir": point("Vector", [0, 1, 0]), "normal": point("Vector", [0, 0, 1]),
        });
        let solid = json!({"speckle_type": "Objects.Geometry.Box", name: plane, "xSize": size, "ySize": size, "zSize": size});
        let stl = write("stl", &read("json", solid.to_string()).unwrap());
        assert_eq!(solids(&read("stl", stl).unwrap())[0].volume(), 8.0);
    }
}
