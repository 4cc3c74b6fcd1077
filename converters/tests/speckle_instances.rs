//! Files with many like instances are streamed, and give what reading and writing them one by one gives.

mod common;

use std::io::{self, Write};
use std::sync::Arc;

use common::{notes, read, wedge, write, write_with};
use scadkit_converters::{Input, Limit, ReadOptions, Stream, WriteOptions, format_named};
use scadkit_objects::{
    Collection, Color, Definition, Definitions, Instance, Model, Object, RenderMaterial, Transform, Value,
};
use serde_json::{Value as Json, json};

fn streamed(format: &str, mut bytes: &[u8]) -> Option<Model> {
    Some(format_named(format).unwrap().read_stream(&mut bytes, &ReadOptions::default())?.model)
}

/// Only the reader that holds the whole text takes a no-break space for a space.
fn read_whole(json: &str) -> Model {
    let json = format!("\u{a0}{json}");
    assert!(streamed("json", json.as_bytes()).is_none());
    read("json", json).unwrap()
}

fn assert_streams_alike(json: &str) -> Model {
    let (model, expected) = (streamed("json", json.as_bytes()).unwrap(), read_whole(json));
    assert!(model.root() == expected.root() && model.definitions() == expected.definitions());
    // Equality overlooks the order of members and the sign of a zero.
    assert!(write("json", &model) == write("json", &expected));
    model
}

fn elements(model: &Model) -> Vec<&Instance> {
    let instances = model.root().children().map(|child| match &**child {
        Object::Instance(instance) => instance,
        other => panic!("{other:?} is no instance"),
    });
    instances.collect()
}

/// Instances of two definitions, some of which have a material, an id or members.
fn crowd(numbers: impl Iterator<Item = i32>) -> Model {
    let mut definitions = Definitions::new();
    let ids = ["a", "b"].map(|name| definitions.add(Definition::new(name, vec![wedge().into()])));
    let red = Arc::new(RenderMaterial::new("red", Color::from_argb(0xffff_0000)));
    let instance = |n: i32| {
        let mut instance =
            Instance::new(ids[n as usize % 2], Transform::translation([f64::from(n) / 7.0, 0.0, 0.0]));
        instance.base.material = (n % 3 == 0).then(|| Arc::clone(&red));
        instance.base.application_id = (n % 5 == 0).then(|| format!("id {n}"));
        if n % 7 < 2 {
            instance.base.members.insert("name", format!("\"ü\"\n{n}"));
            instance.base.members.insert("mark", if n % 7 == 0 { Value::from(n) } else { Value::from(0.5) });
            instance.base.members.insert("tags", vec![n % 4]);
        }
        if n % 11 == 0 {
            instance.base.members.insert("kg/m", n % 4);
        }
        instance.into()
    };
    Model::new(Collection::new("crowd", numbers.map(instance).collect()), definitions).unwrap()
}

fn reference(id: &str) -> Json {
    json!({"speckle_type": "reference", "referencedId": id})
}

/// A file in which the root lists three instances, which are the objects 1 to 3.
fn row() -> Vec<Json> {
    let instance = |x: i32| {
        let matrix = [1, 0, 0, x, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
        json!({
            "transform": {"matrix": matrix, "speckle_type": "Objects.Other.Transform"},
            "@definition": reference("d"), "speckle_type": "Objects.Other.BlockInstance", "id": format!("i{x}"),
        })
    };
    let elements = ["i1", "i2", "i3"].map(reference);
    let root = json!({"id": "r", "speckle_type": "Speckle.Core.Models.Collection", "elements": elements});
    let definition = json!({"id": "d", "speckle_type": "Objects.Other.BlockDefinition", "geometry": []});
    vec![root, instance(1), instance(2), instance(3), definition]
}

fn text(objects: &[Json]) -> String {
    serde_json::to_string(objects).unwrap()
}

fn offsets(model: &Model) -> Vec<f64> {
    elements(model).iter().map(|instance| instance.transform.to_rows()[3]).collect()
}

#[test]
fn an_instance_is_written_among_others_as_it_is_alone() {
    let objects = |model| serde_json::from_slice::<Vec<Json>>(&write("json", &model)).unwrap();
    let all = objects(crowd(0..1_500));
    for n in (0..1_500).step_by(13) {
        let mut alone = objects(crowd(n..n + 1)).remove(1);
        let mut among = all[n as usize + 1].clone();
        assert_eq!(among["__closure"].take(), alone["__closure"].take());
        assert_eq!(among.to_string(), alone.to_string());
    }
}

#[test]
fn each_instance_comes_back_with_its_own_values() {
    let model = crowd(0..1_500);
    let json = String::from_utf8(write("json", &model)).unwrap();
    let from_message_pack = streamed("msgpack", &write("msgpack", &model)).unwrap();
    for back in [assert_streams_alike(&json), from_message_pack] {
        assert_eq!(back.counts().instances, 1_500);
        for (back, original) in elements(&back).into_iter().zip(elements(&model)) {
            assert_eq!(back.transform.to_rows(), original.transform.to_rows());
            assert_eq!(back.base.application_id, original.base.application_id);
            assert_eq!(back.base.members, original.base.members);
            assert_eq!(back.base.material.is_some(), original.base.material.is_some());
        }
        assert!(write("json", &back) == json.as_bytes());
    }
}

#[test]
fn a_long_run_of_like_instances_keeps_its_order() {
    // All of these are of one family.
    let numbers = || (0..30_000).filter(|n| n % 2 == 0 && n % 3 > 0 && n % 5 > 0 && n % 7 > 1 && n % 11 > 0);
    let objects: Vec<Json> = serde_json::from_slice(&write("json", &crowd(numbers()))).unwrap();
    for (place, n) in numbers().enumerate() {
        assert_eq!(objects[place + 1]["transform"]["matrix"][3], f64::from(n) / 7.0);
        assert_eq!(objects[place + 1]["id"], objects[0]["elements"][place]["referencedId"]);
    }
    assert!(rmp_serde::from_slice::<Vec<Json>>(&write("msgpack", &crowd(numbers()))).unwrap() == objects);
}

#[test]
fn the_order_of_objects_and_the_spacing_make_no_difference() {
    let mut objects = row();
    objects.reverse();
    let pretty = serde_json::to_string_pretty(&objects).unwrap().replace('\n', "\r\n").replace("\":", "\" :");
    assert_eq!(offsets(&assert_streams_alike(&pretty)), [1.0, 2.0, 3.0]);
    assert!(streamed("json", format!("\u{feff}{pretty}").as_bytes()).is_some());
}

#[test]
fn of_two_instances_with_one_id_the_first_counts() {
    let mut objects = row();
    let mut second = objects[3].clone();
    second["id"] = "i2".into();
    objects.push(second);
    assert_eq!(offsets(&read("json", text(&objects)).unwrap()), [1.0, 2.0, 3.0]);
}

#[test]
fn an_instance_that_nothing_refers_to_is_counted() {
    for unlisted in 0..3 {
        let mut objects = row();
        objects[0]["elements"].as_array_mut().unwrap().remove(unlisted);
        assert!(notes("json", text(&objects)).contains("does not lead to 1 of the objects"));
    }
}

#[test]
fn a_flaw_is_reported_at_the_instance_that_has_it() {
    let mut objects = row();
    objects[3]["transform"]["matrix"][15] = 0.into();
    let message = read("json", text(&objects)).unwrap_err().to_string();
    assert!(message.starts_with("BlockInstance (id i3): its matrix"), "{message}");
}

#[test]
fn repeated_transforms_and_materials_count_against_the_limit() {
    let mut objects = row();
    objects[3]["transform"] = objects[2]["transform"].clone();
    let read_within = |limit| {
        let mut options = ReadOptions::default();
        options.limits.repeated_values = limit;
        format_named("json").unwrap().read(Input::new(text(&objects).as_bytes()), &options)
    };
    // A transform is a map with a list of 16 numbers.
    assert_eq!(read_within(17).unwrap_err().limit(), Some(Limit::RepeatedValues));
    assert!(read_within(18).is_ok());

    // A material is a map of six values, and 10 of the 30 instances have it.
    let write_within = |limit| write_with("json", &crowd(0..30), |it| it.limits.repeated_values = limit);
    assert_eq!(write_within(9 * 7 - 1).unwrap_err().limit(), Some(Limit::RepeatedValues));
    assert!(write_within(9 * 7).is_ok());
}

#[test]
fn values_are_scanned_alike_wherever_a_block_ends() {
    let values = r#"0, -0, -0.0, 7, -12.5, 0.1, 1E3, 2.5e-7, 1e+2, 1e-999, 123456789012345, 0.12345678901234,
        0.30000000000000004, 9007199254740993, 9223372036854775808, -9223372036854775808, -9223372036854775809,
        18446744073709551616, 2.2250738585072011e-308, true, false, null, "", "größe", "\"\\\u00e9\ud83d\ude00",
        [], {}, {"a\n": [1], "__closure": {"x": [1, {}]}, "b": 2}"#;
    let long = "\\\\ü".repeat(100_000);
    for padding in (0..values.len()).step_by(23) {
        let list = vec![values; 400].join(",");
        let json = format!(r#"{{{}"speckle_type": "Base", "v": [{list}]}}"#, " ".repeat(padding));
        assert_streams_alike(&json);
    }
    assert_streams_alike(&format!(r#"{{"speckle_type": "Base", "v": "{long}"}}"#));
}

#[test]
fn what_is_not_json_is_refused_even_in_a_closure() {
    let flawed = [
        "01",
        "-",
        "1.",
        ".5",
        "1e",
        "+1",
        "tru",
        "nulll",
        "[1,]",
        "[,1]",
        "[1 2]",
        "[1}",
        "{1: 2}",
        "{\"a\"}",
        "{\"a\":}",
        "{\"a\": 1,}",
        "\"\\x\"",
        "\"\t\"",
        "1}",
        "1} {\"a\": 1",
        "[",
    ];
    for (name, value) in ["v", "__closure"].into_iter().flat_map(|name| flawed.map(|value| (name, value))) {
        let json = format!(r#"{{"speckle_type": "Base", "{name}": {value}}}"#);
        let message = read("json", &json).unwrap_err().to_string();
        assert!(message.starts_with("line 1, column"), "{json}: {message}");
    }
}

#[test]
fn the_error_of_a_sink_is_passed_on() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is full"))
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    for format in ["json", "msgpack"].map(|name| format_named(name).unwrap()) {
        let error = format.write(&crowd(0..8_000), &mut Stream(Full), &WriteOptions::default()).unwrap_err();
        assert_eq!(error.to_string(), "the disk is full");
    }
}
