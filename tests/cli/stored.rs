//! Files that a release has written. They never change, and every later version opens them whole.

use scadkit::objects::Object;

use crate::common::{Folder, assert_near, placements, volume};

fn stored(name: &str) -> String {
    format!("{}/tests/stored/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn format_1_opens_whole() {
    let bundle = cfg!(feature = "bundle").then_some("format-1.bundle");
    for name in ["format-1.json", "format-1.msgpack", "format-1-proxies.json"].into_iter().chain(bundle) {
        let model = scadkit::load(stored(name)).unwrap();
        assert_eq!(placements(&model), [("lid", 1), ("peg", 2), ("tray", 1)]);
        assert_near(volume(&model), 100.0 + 2.0 * 5.0 + 8.0 + 27.0);
        let Object::Collection(root) = &**model.root() else { panic!("{model:?}") };
        assert_eq!(root.parameters.get("height"), Some(&5.into()));

        let (_, peg) = model.definitions_in_order().find(|(_, it)| it.name == "peg").unwrap();
        assert_eq!((peg.parameters.get("h"), peg.source.as_ref().unwrap().line), (Some(&5.into()), 3));
        let placed: Vec<_> = model.resolve(model.units()).collect();
        assert!(placed.iter().any(|it| it.material.is_some_and(|it| it.name == "blue" && it.opacity == 0.5)));
        assert!(
            placed
                .iter()
                .any(|it| matches!(it.object, Object::Instance(instance) if instance.hosted.len() == 2))
        );
        assert!(placed.iter().any(|it| it.object.base().is_a("Objects.BuiltElements.Wall")));
    }
}

#[test]
fn format_1_gets_normals_when_it_is_written_again() {
    let folder = Folder::with(&[]);
    folder.ok(&["convert", &stored("format-1.json"), "new.json"]);
    assert_eq!(folder.text("new.json").matches("vertexNormals").count(), 4);
    folder.ok(&["diff", &stored("format-1.json"), "new.json"]);
}

#[test]
fn format_2_opens_whole() {
    for name in ["format-2.json", "format-2.msgpack", "format-2-proxies.json"] {
        let model = scadkit::load(stored(name)).unwrap();
        assert_eq!(placements(&model), [("bay", 1), ("peg", 3), ("tray", 2)]);
        assert_near(volume(&model), 2.0 * 100.0 + 27.0 + (2.0 + 2.0 + 1.0) * 5.0);
        assert!(model.resolve(model.units()).meshes().all(|it| it.object.vertices().len() == 8));
        let Object::Collection(root) = &**model.root() else { panic!("{model:?}") };
        assert_eq!(root.parameters, [("id", 5)].into_iter().collect());

        let (_, bay) = model.definitions_in_order().find(|(_, it)| it.name == "bay").unwrap();
        let wall = bay.contents[0].children().next().unwrap();
        assert_eq!(wall.base().members.get("U (W/m2K)"), Some(&0.2.into()));
    }
}

#[test]
fn a_newer_format_is_refused_with_both_versions() {
    let newer = include_str!("../stored/format-1.json").replace("\"scadkitFormat\":1", "\"scadkitFormat\":7");
    let outcome = Folder::with(&[("a.json", &newer)]).run(&["inspect", "a.json"]);
    outcome.assert_fails(1, "format 7, but this version reads formats up to 2");
}
