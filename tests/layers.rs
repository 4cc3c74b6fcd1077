//! Imports go one way: a module may use only those that are listed before it.

use std::fs;
use std::path::{Path, PathBuf};

const SRC: &[&str] = &[
    "degrees",
    "number",
    "source",
    "diagnostic",
    "cancellation",
    "error",
    "syntax",
    "world",
    "tree",
    "native",
    "text",
    "eval",
    "solid",
    "structure",
    "csg",
    "summary",
    "document",
    "loader",
    "report",
    "outputs",
];
const CONVERTERS: &[&str] = &["interface", "shared", "formats"];

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter([path.with_extension("rs")].into_iter().filter(|file| file.exists())),
    }
}

fn modules_in(folder: &Path) -> Vec<String> {
    let stems =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().file_stem().unwrap().to_owned());
    stems.map(|stem| stem.into_string().unwrap()).collect()
}

/// Fails if the code of `module` names one of `forbidden` after `prefix`.
fn assert_free_of(module: &Path, prefix: &str, forbidden: &[&str]) {
    let files = rust_files(module);
    assert!(!files.is_empty(), "{module:?} does not exist");
    for file in files {
        let text = fs::read_to_string(&file).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        for path in code.flat_map(|line| line.split(prefix).skip(1)) {
            let name = path.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap();
            assert!(!forbidden.contains(&name), "{} imports {name}", file.display());
        }
    }
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

#[test]
fn each_layer_imports_only_earlier_ones() {
    for (root, layers) in [("src", SRC), ("converters/src", CONVERTERS)] {
        let root = folder(root);
        for (place, layer) in layers.iter().enumerate() {
            assert_free_of(&root.join(layer), "crate::", &layers[place + 1..]);
        }
        for module in modules_in(&root).iter().filter(|it| !["lib", "main", "cli"].contains(&it.as_str())) {
            assert!(layers.contains(&module.as_str()), "{module} has no place among the layers");
        }
    }
}

#[test]
fn geometry_is_built_without_the_evaluator() {
    for module in ["src/native", "src/solid", "src/structure"] {
        assert_free_of(&folder(module), "crate::", &["eval"]);
    }
}

#[test]
fn no_format_imports_another() {
    let formats = modules_in(&folder("converters/src/formats"));
    for format in formats.iter().filter(|&format| format != "mod") {
        let others: Vec<_> = formats.iter().filter(|&other| other != format).map(String::as_str).collect();
        assert_free_of(&folder("converters/src/formats").join(format), "crate::formats::", &others);
    }
}
