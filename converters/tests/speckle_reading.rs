//! Reading is no stricter than Speckle's own programs are.

mod common;

use common::{notes, read, solids, write, write_with};
use scadkit_converters::SpeckleForm;
use scadkit_objects::{Model, Value};
use serde_json::{Value as Json, json};

fn triangle(id: &str) -> Json {
    json!({
        "id": id, "speckle_type": "Objects.Geometry.Mesh", "applicationId": id,
        "vertices": [0, 0, 0, 1, 0, 0, 0, 1, 0], "faces": [3, 0, 1, 2],
    })
}

fn reference(id: &str) -> Json {
    json!({"speckle_type": "reference", "referencedId": id})
}

fn moved_by(x: i32) -> Json {
    json!([1, 0, 0, x, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
}

fn definition_proxy(id: &str, objects: &[&str]) -> Json {
    let proxy = "Speckle.Core.Models.Instances.InstanceDefinitionProxy";
    json!({"speckle_type": proxy, "applicationId": id, "name": id, "maxDepth": 0, "objects": objects})
}

fn instance_proxy(definition: &str) -> Json {
    let proxy = "Speckle.Core.Models.Instances.InstanceProxy";
    json!({"speckle_type": proxy, "applicationId": "i", "definitionId": definition, "transform": moved_by(0)})
}

fn through(form: SpeckleForm, model: &Model) -> Model {
    read("json", write_with("json", model, |options| options.speckle = form).unwrap().0).unwrap()
}

#[test]
fn the_root_is_what_nothing_refers_to() {
    let root = json!({"id": "r", "speckle_type": "Base", "@parts": [reference("m"), reference("n")]});
    for place in 0..=3 {
        let mut objects = vec![triangle("stray"), triangle("m"), triangle("n")];
        objects.insert(place, root.clone());
        let text = Json::from(objects).to_string();
        assert_eq!(read("json", &text).unwrap().counts().meshes, 2);
        assert!(notes("json", &text).contains("the root is Base (id r), and does not lead to 1 of"));
    }
}

#[test]
fn a_missing_member_gives_a_note() {
    let root = json!({
        "speckle_type": "Base", "elements": [triangle("m"), instance_proxy("d")],
        "instanceDefinitionProxies": [definition_proxy("d", &["m", "unconverted"])],
    });
    assert_eq!(read("json", root.to_string()).unwrap().counts().triangles, 1);
    assert!(notes("json", root.to_string()).contains(r#"not in the file (1), such as "unconverted""#));
}

#[test]
fn a_definition_and_a_transform_make_an_instance_of_any_type() {
    let definition = json!({"speckle_type": "Base", "displayValue": [triangle("m")]});
    for transform in
        [moved_by(10), json!({"speckle_type": "Objects.Other.Transform", "matrix": moved_by(10)})]
    {
        let instance =
            json!({"speckle_type": "My.Fitting", "definition": definition, "transform": transform});
        let model = read("json", instance.to_string()).unwrap();
        for model in [through(SpeckleForm::Blocks, &model), through(SpeckleForm::Proxies, &model), model] {
            assert_eq!(solids(&model)[0].bounds().unwrap().min, [10.0, 0.0, 0.0]);
            assert!(model.resolve(model.units()).any(|it| it.object.base().is_a("My.Fitting")));
        }
    }
    let other = json!({"speckle_type": "My.Rule", "definition": definition, "transform": "uppercase"});
    assert_eq!(read("json", other.to_string()).unwrap().counts().instances, 0);
}

#[test]
fn a_source_is_known_in_any_order_and_with_any_whole_number() {
    for source in [r#"{"line":5,"file":"box.scad"}"#, r#"{"file":"box.scad","line":5.0}"#] {
        let text = format!(r#"{{"speckle_type":"Objects.Other.BlockDefinition","source":{source}}}"#);
        let model = read("json", text).unwrap();
        let source = model.definitions_in_order().next().unwrap().1.source.as_ref().unwrap();
        assert_eq!((&*source.file, source.line), ("box.scad", 5));
    }
}

#[test]
fn unused_definitions_survive_and_are_not_drawn() {
    let proxies = json!({
        "speckle_type": "Base", "elements": [triangle("m"), triangle("n")],
        "instanceDefinitionProxies": [definition_proxy("spare", &["n"])],
    });
    let blocks = json!([
        {"id": "d", "speckle_type": "Objects.Other.BlockDefinition", "name": "spare", "geometry": [triangle("n")]},
        {"id": "r", "speckle_type": "Base", "elements": [triangle("m")]},
    ]);
    for text in [proxies.to_string(), blocks.to_string()] {
        assert_eq!(notes("json", &text), "");
        let mut model = read("json", text).unwrap();
        for form in [SpeckleForm::Blocks, SpeckleForm::Proxies, SpeckleForm::Blocks] {
            model = through(form, &model);
            let kept: Vec<_> =
                model.definitions().iter().map(|(_, it)| (&*it.name, it.contents.len())).collect();
            assert_eq!((kept, model.counts().meshes), (vec![("spare", 1)], 1));
        }
        assert_eq!(write("json", &through(SpeckleForm::Blocks, &model)), write("json", &model));
    }
}

#[test]
fn a_definition_that_a_member_mentions_comes_back_from_proxies() {
    let instance = json!({"speckle_type": "Objects.Other.BlockInstance", "definition": reference("d"), "transform": moved_by(3)});
    let text = json!([
        {"id": "r", "speckle_type": "Base", "elements": [instance], "@favourite": reference("d")},
        {"id": "d", "speckle_type": "Objects.Other.BlockDefinition", "name": "tile", "geometry": [triangle("m")]},
    ]);
    let model = through(SpeckleForm::Proxies, &read("json", text.to_string()).unwrap());
    assert_eq!((model.counts().instances, model.counts().meshes), (1, 1));
    let Some(&Value::Definition(id)) = model.root().base().members.get("@favourite") else {
        panic!("{model:?}")
    };
    assert_eq!((&*model.definitions()[id].name, model.definitions()[id].contents.len()), ("tile", 1));
}
