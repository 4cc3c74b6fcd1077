//! Models that are folders, on the disk.

#![cfg(feature = "bundle")]

use std::fs;
use std::path::Path;

use scadkit::{Loader, Memory, Outputs, Structure};
use scadkit_converters::{WriteOptions, format_named};

fn stage(folder: &Path) -> Result<Outputs, scadkit::Error> {
    let script = Memory::default()
        .file("row.scad", "module peg() cube(1); for (x = [0, 2, 4]) translate([x, 0]) peg();");
    let model = Loader::new().world(script).open("row.scad")?.model(Structure::Kept)?;
    let mut outputs = Outputs::new();
    outputs.add_model(&model, folder, format_named("bundle").unwrap(), &WriteOptions::default())?;
    Ok(outputs)
}

fn instances_in(folder: &Path) -> u64 {
    Loader::new().open(folder).unwrap().model(Structure::Kept).unwrap().counts().instances
}

#[test]
fn the_folder_appears_whole_or_not_at_all() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("row");
    drop(stage(&folder).unwrap());
    assert_eq!(fs::read_dir(&parent).unwrap().count(), 0);

    stage(&folder).unwrap().commit().unwrap();
    assert_eq!(fs::read_dir(&parent).unwrap().count(), 1);
    assert_eq!(instances_in(&folder), 3);
}

#[test]
fn only_the_files_of_the_old_bundle_are_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let [shard, others @ ..] = ["bundle.geometries.1.parquet", "notes.txt", "bundle.prices.parquet"]
        .map(|name| folder.path().join(name));
    others.iter().chain([&shard]).for_each(|file| fs::write(file, "old").unwrap());

    stage(folder.path()).unwrap().commit().unwrap();
    assert!(!shard.exists());
    assert!(others.iter().all(|file| fs::read(file).unwrap() == b"old"));
    assert_eq!(instances_in(folder.path()), 3);
}

#[test]
fn a_file_is_not_replaced_by_a_folder() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let error = stage(file.path()).unwrap_err().to_string();
    assert!(error.contains("` is not a folder"), "{error}");
}
