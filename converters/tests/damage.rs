//! A damaged file gives a model or an error, and never a panic.

mod common;

use common::{read, solids, wedge, write};
use scadkit_objects::{Collection, Definition, Definitions, Instance, Mesh, Model, Transform};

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

#[test]
fn a_face_that_crosses_itself_is_written_so_that_it_can_be_read() {
    let mut state = 1_u32;
    let mut below = |limit: u32| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 16) % limit
    };
    let mut any_has_more = false;
    for _ in 0..300 {
        let vertices = (0..9).map(|_| [4, 4, 2].map(|limit| f64::from(below(limit)))).collect();
        let mesh = Mesh::from_faces(vertices, [Vec::from_iter(0..9)]).unwrap();
        any_has_more |= mesh.triangles().len() > mesh.triangle_count();
        let model = Model::new(mesh, Definitions::new()).unwrap();
        for format in ["stl", "off", "obj", "ply", "3mf", "glb"] {
            assert!(read(format, write(format, &model)).is_ok(), "{format}");
        }
    }
    assert!(any_has_more);
}
