//! glTF files as other programs write them.

mod common;

use base64::Engine;
use common::{read, solids};
use scadkit_objects::Model;
use serde_json::{Value, json};

/// The corners of a square of one metre that stands upright, in the order of a strip, then two offsets.
const NUMBERS: [[f32; 3]; 6] =
    [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 0.], [0., 0., 2.], [0., 0., 4.]];

fn square(change: impl FnOnce(&mut Value)) -> Result<Model, String> {
    let bytes: Vec<u8> =
        NUMBERS.as_flattened().iter().flat_map(|it| it.to_le_bytes()).chain([0, 1, 3, 2]).collect();
    let uri =
        format!("data:application/gltf-buffer;base64,{}", base64::prelude::BASE64_STANDARD.encode(&bytes));
    let mut document = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": "pane", "mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5126, "type": "VEC3", "count": 2},
            {"bufferView": 0, "byteOffset": 72, "componentType": 5121, "type": "SCALAR", "count": 4},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"uri": uri, "byteLength": bytes.len()}],
    });
    change(&mut document);
    read("gltf", document.to_string()).map_err(|error| error.to_string())
}

/// The normal of each triangle, times twice its area in square metres.
fn normals(model: &Model) -> Vec<[f64; 3]> {
    let mesh = &solids(model)[0];
    let normal = |triangle: &[u32; 3]| {
        let [a, b, c] =
            triangle.map(|corner| nalgebra::Vector3::from(mesh.vertices()[corner as usize]) / 1000.0);
        (b - a).cross(&(c - a)).into()
    };
    mesh.triangles().iter().map(normal).collect()
}

#[test]
fn strips_and_fans_keep_their_front_and_y_becomes_z() {
    let fan = square(|it| {
        it["meshes"][0]["primitives"][0] = json!({"attributes": {"POSITION": 0}, "indices": 2, "mode": 6})
    });
    for model in [square(|_| ()), fan] {
        assert_eq!(normals(&model.unwrap()), [[0.0, -1.0, 0.0]; 2]);
    }
}

#[test]
fn gpu_instances_share_a_definition_and_follow_their_node() {
    let model = square(|it| {
        it["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
        it["nodes"][0]["translation"] = json!([5, 0, 0]);
        it["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}});
    });
    let corners: Vec<_> = solids(&model.unwrap()).iter().map(|mesh| mesh.bounds().unwrap().min).collect();
    assert_eq!(corners, [[5000.0, -2000.0, 0.0], [5000.0, -4000.0, 0.0]]);
}

#[test]
fn a_node_with_two_parents_is_placed_in_each() {
    let model = square(|it| {
        it["scenes"][0]["nodes"] = json!([1, 2]);
        it["nodes"] = json!([{"mesh": 0}, {"children": [0]}, {"children": [0], "translation": [5, 0, 0]}]);
    });
    let starts: Vec<_> = solids(&model.unwrap()).iter().map(|mesh| mesh.bounds().unwrap().min[0]).collect();
    assert_eq!(starts, [0.0, 5000.0]);
}

#[test]
fn faults_are_named() {
    for (pointer, value, message) in [
        ("/asset/version", json!("1.0"), "glTF \"1.0\""),
        ("/nodes/0", json!({"children": [0]}), "node 0: it lies within itself"),
        ("/nodes/0/mesh", json!(3), "mesh 3: it does not exist"),
        ("/accessors/0/count", json!(900), "accessor 0: its buffer view is too short"),
        ("/accessors/0/count", json!(1_u64 << 40), "the limit on repeated values"),
        ("/buffers/0/uri", json!("a.bin"), "buffer 0"),
    ] {
        let error = square(|it| *it.pointer_mut(pointer).unwrap() = value).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    let error = square(|it| it["extensionsRequired"] = json!(["EXT_unheard_of"])).unwrap_err();
    assert!(error.contains("EXT_unheard_of"));
}

#[test]
fn a_missing_scene_is_an_error_and_an_extension_for_textures_is_none() {
    assert_eq!(square(|it| it["scene"] = json!(7)).unwrap_err(), "scene 7: it does not exist");
    let model = square(|it| it["extensionsRequired"] = json!(["EXT_texture_webp"])).unwrap();
    assert_eq!(model.counts().triangles, 2);
}

#[test]
fn extras_nest_as_deep_as_the_limit_says() {
    let nested = |depth| (0..depth).fold(json!(1), |inner, _| json!([inner]));
    assert_eq!(square(|it| it["nodes"][0]["extras"] = nested(200)).unwrap().counts().triangles, 2);
    assert!(
        square(|it| it["nodes"][0]["extras"] = nested(300)).unwrap_err().contains("the limit on nesting")
    );
}
