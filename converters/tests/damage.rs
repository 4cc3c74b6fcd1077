//! A damaged file gives a model or an error, and never a panic.

mod common;

use common::{read, solids, wedge, write};
use scadkit_objects::{Collection, Definition, Definitions, Instance, Model, Transform};

fn files() -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    let mut definitions = Definitions::new();
    let id = definitions.add(Definition::new("wedge", vec![wedge().into()]));
    let instance = Instance::new(id, Transform::translation([1.0, 2.0, 3.0]));
    let model = Model::new(Collection::new("a", vec![instance.into()]), definitions).unwrap();
    let formats = ["json", "msgpack", "stl", "off", "ply", "3mf", "glb", "gltf"];
    formats.into_iter().map(move |format| (format, write(format, &model)))
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_whole() {
    for (format, bytes) in files() {
        for length in 0..bytes.len() {
            if let Ok(model) = read(format, &bytes[..length]) {
                let volume: f64 = solids(&model).iter().map(|mesh| mesh.volume()).sum();
                assert!((volume - 36.0).abs() < 1e-4, "{format} at {length} has the volume {volume}");
            }
        }
    }
}

#[test]
fn a_changed_byte_gives_a_model_or_a_message() {
    for (format, bytes) in files() {
        for position in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[position] ^= 1 << (position % 8);
            if let Err(error) = read(format, damaged) {
                assert!(!error.to_string().is_empty(), "{format} at {position}");
            }
        }
    }
}
