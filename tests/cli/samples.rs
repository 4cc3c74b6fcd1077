use crate::common::{Folder, sample, volume};

#[test]
fn every_sample_converts_without_a_warning() {
    let folder = Folder::with(&[]);
    for entry in std::fs::read_dir(sample("")).unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            let outcome = folder.ok(&["convert", path.to_str().unwrap(), "out.json"]);
            assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
            assert!(volume(&folder.model("out.json")) > 0.0, "{path:?}");
        }
    }
}

#[test]
fn the_shelf_stores_each_part_once() {
    let folder = Folder::with(&[]);
    folder.ok(&["convert", &sample("shelf.scad"), "shelf.json", "-D", "shelves=6"]);
    let model = folder.model("shelf.json");
    let mut counts: Vec<_> =
        model.definitions_in_order().map(|(id, it)| (it.name.as_str(), model.placements(id))).collect();
    counts.sort();
    assert_eq!(counts, [("screw", 24), ("shelf", 6), ("side", 2)]);
}
