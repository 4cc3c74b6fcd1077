//! What glTF files have besides triangles, and what becomes of it on the way through JSON and back.

mod common;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use common::{notes, read, solids, wedge, write, write_with};
use scadkit_converters::{Input, Limit, ReadOptions, format_named};
use scadkit_objects::{Color, Definitions, Mesh, Model, RenderMaterial, Transform, Units};
use serde_json::{Value, json};

/// Each of these files has a cube of one metre.
macro_rules! cube {
    ($name:literal) => {
        include_bytes!(concat!("data/gltf/", $name)).as_slice()
    };
}

fn edited(file: &[u8], change: impl FnOnce(&mut Value)) -> String {
    let mut document = serde_json::from_slice(file).unwrap();
    change(&mut document);
    document.to_string()
}

/// In cubic metres. Each mesh has to be closed.
fn volume(model: &Model) -> f64 {
    assert!(solids(model).iter().all(Mesh::is_closed));
    (solids(model).iter().map(Mesh::volume).sum::<f64>() / 1e3).round() / 1e6
}

fn material(file: impl AsRef<[u8]>) -> RenderMaterial {
    RenderMaterial::clone(solids(&read("gltf", file).unwrap())[0].base.material.as_ref().unwrap())
}

fn as_gltf(model: &Model) -> Value {
    serde_json::from_slice(&write("gltf", model)).unwrap()
}

fn round_trip(file: impl AsRef<[u8]>) -> Value {
    as_gltf(&read("json", write("json", &read("gltf", file).unwrap())).unwrap())
}

fn notes_of_writing(format: &str, model: &Model) -> String {
    write_with(format, model, |_| {}).unwrap().1.iter().map(ToString::to_string).collect()
}

/// Adds a buffer with an accessor of its own, and returns the index of that.
fn add_accessor<const N: usize>(document: &mut Value, elements: &[[f32; N]]) -> usize {
    let bytes: Vec<u8> = elements.as_flattened().iter().flat_map(|it| it.to_le_bytes()).collect();
    let mut push = |list: &str, item| {
        let list = document[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    };
    let uri = format!("data:application/gltf-buffer;base64,{}", BASE64_STANDARD.encode(&bytes));
    let buffer = push("buffers", json!({"uri": uri, "byteLength": bytes.len()}));
    let view = push("bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}));
    let kind = format!("VEC{N}");
    push(
        "accessors",
        json!({"bufferView": view, "componentType": 5126, "type": kind, "count": elements.len()}),
    )
}

/// The bytes of a buffer view in a file that we wrote.
fn view(document: &Value, index: &Value) -> Vec<u8> {
    let number = |value: &Value| value.as_u64().unwrap_or(0) as usize;
    let data = document["buffers"][0]["uri"].as_str().unwrap().split_once(',').unwrap().1;
    let view = &document["bufferViews"][number(index)];
    BASE64_STANDARD.decode(data).unwrap()[number(&view["byteOffset"])..][..number(&view["byteLength"])]
        .to_vec()
}

fn attribute(document: &Value, primitive: usize, name: &str) -> Vec<f32> {
    let accessor = document["meshes"][0]["primitives"][primitive]["attributes"][name].as_u64().unwrap();
    let bytes = view(document, &document["accessors"][accessor as usize]["bufferView"]);
    bytes.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it)).collect()
}

const IMAGE: &[u8] = b"\x89PNG and the rest of a picture";
const COORDINATES: [[f32; 2]; 3] = [[0.0, 0.25], [1.0, 0.25], [0.5, 2.0]];

/// A tetrahedron of 36 m³ with a primitive for each face, and two materials that share an image.
fn textured(change: impl FnOnce(&mut Value)) -> String {
    edited(cube!("glass.gltf"), |it| {
        let shared = json!({
            "NORMAL": add_accessor(it, &[[0.6, 0.8, 0.0]; 3]),
            "TANGENT": add_accessor(it, &[[0.0, 0.0, 1.0, -1.0]; 3]),
            "TEXCOORD_0": add_accessor(it, &COORDINATES),
            "TEXCOORD_1": add_accessor(it, &[[0.125, 0.75]; 3]),
        });
        let (wedge, mut primitives) = (wedge(), Vec::new());
        for (face, triangle) in wedge.triangles().iter().enumerate() {
            let corners = triangle.map(|corner| wedge.vertices()[corner as usize].map(|it| it as f32));
            let mut attributes = shared.clone();
            attributes["POSITION"] = add_accessor(it, &corners).into();
            primitives.push(json!({"attributes": attributes, "material": face % 2}));
        }
        it["meshes"][0]["primitives"] = primitives.into();
        it["images"] = json!([{"uri": format!("data:image/png;base64,{}", BASE64_STANDARD.encode(IMAGE))}]);
        it["samplers"] = json!([{"wrapS": 33071}]);
        it["textures"] = json!([{"source": 0, "sampler": 0}, {"source": 0}]);
        it["materials"] = json!([
            {"name": "label", "alphaMode": "OPAQUE", "extras": {"id": 7}, "pbrMetallicRoughness": {
                "baseColorFactor": [0.123, 0.5, 1, 1],
                "baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": {"scale": [2, 3]}}},
            }},
            {"name": "lacquer", "alphaMode": "MASK", "doubleSided": true, "extensions": {
                "KHR_materials_clearcoat": {"clearcoatTexture": {"index": 1, "texCoord": 1}},
            }},
        ]);
        change(it);
    })
}

#[test]
fn textures_and_attributes_survive_json_again_and_again() {
    let input: Value = serde_json::from_str(&textured(|_| ())).unwrap();
    assert_eq!(notes("gltf", input.to_string()), "");
    let once = round_trip(input.to_string());
    for output in [round_trip(once.to_string()), once] {
        for list in ["materials", "textures", "samplers"] {
            assert_eq!(output[list], input[list]);
        }
        assert_eq!(output["extensionsUsed"], json!(["KHR_texture_transform", "KHR_materials_clearcoat"]));
        assert_eq!(view(&output, &output["images"][0]["bufferView"]), IMAGE);
        assert_eq!(attribute(&output, 3, "TEXCOORD_0"), COORDINATES.as_flattened());
        assert_eq!(attribute(&output, 3, "TEXCOORD_1")[..2], [0.125, 0.75]);
        assert_eq!(attribute(&output, 3, "NORMAL")[..3], [0.6, 0.8, 0.0]);
        assert_eq!(attribute(&output, 3, "TANGENT")[..4], [0.0, 0.0, 1.0, -1.0]);
        let last = &output["meshes"][0]["primitives"][3];
        assert_eq!((&last["material"], &last["attributes"]["COLOR_0"]), (&json!(1), &Value::Null));
    }
}

#[test]
fn an_image_is_stored_once() {
    // Without its last face, the tetrahedron is three meshes.
    let open = textured(|it| _ = it["meshes"][0]["primitives"].as_array_mut().unwrap().pop());
    for file in [textured(|_| ()), open] {
        let json = String::from_utf8(write("json", &read("gltf", &file).unwrap())).unwrap();
        assert_eq!(json.matches(&BASE64_STANDARD.encode(IMAGE)).count(), 1);
        assert_eq!(round_trip(file)["images"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_solid_with_seams_stays_closed_and_other_formats_name_its_textures() {
    let model = read("gltf", textured(|_| ())).unwrap();
    assert_eq!(volume(&model), 36.0);
    for format in ["stl", "3mf", "ply", "off"] {
        assert_eq!(volume(&read(format, write(format, &model)).unwrap()), 36.0, "{format}");
        assert!(notes_of_writing(format, &model).contains("textures"), "{format}");
    }
    assert_eq!(solids(&read("3mf", write("3mf", &model)).unwrap())[0].triangle_count(), 4);
    assert_eq!(notes_of_writing("glb", &model), "");
}

#[test]
fn a_mirror_that_is_baked_in_turns_normals_and_tangents() {
    let mesh = solids(&read("gltf", textured(|_| ())).unwrap()).remove(0);
    let output = as_gltf(
        &Model::new(mesh.transformed(&Transform::scaling([-1.0; 3])).unwrap(), Definitions::new()).unwrap(),
    );
    assert_eq!(attribute(&output, 0, "NORMAL")[..3], [-0.6, -0.8, 0.0]);
    assert_eq!(attribute(&output, 0, "TANGENT")[..4], [0.0, 0.0, -1.0, 1.0]);
}

#[test]
fn a_texture_that_cannot_be_kept_gives_a_note() {
    for uri in ["gone.png", "data:image/png;base64,AAAA"] {
        let file = textured(|it| it["images"][0]["uri"] = uri.into());
        assert!(
            notes("gltf", &file).contains("textures are left out, because these cannot be read: image 0")
        );
        assert_eq!(round_trip(file)["textures"], Value::Null);
    }
    let label = material(textured(|it| it["meshes"][0]["primitives"].as_array_mut().unwrap().truncate(1)));
    let model = Model::new(wedge().with_material(label), Definitions::new()).unwrap();
    assert!(notes_of_writing("glb", &model).contains("shapes that have no texture coordinates"));
    assert_eq!(as_gltf(&model)["textures"], Value::Null);
}

#[test]
fn a_colour_that_is_changed_in_the_model_wins() {
    let mut material = material(cube!("spec-gloss.gltf"));
    (material.name, material.diffuse) = ("blue".into(), Color::rgb(0, 0, 255));
    let output = as_gltf(&Model::new(wedge().with_material(material), Definitions::new()).unwrap());
    let back = self::material(output.to_string());
    assert_eq!((&*back.name, back.diffuse), ("blue", Color::rgb(0, 0, 255)));
}

#[test]
fn copyright_extras_and_empty_nodes_survive() {
    let file = edited(cube!("copyright.gltf"), |it| {
        it["extras"] = json!({"tool": 1});
        it["scenes"][0]["extras"] = json!([1, 2]);
        it["nodes"][0]["extras"] = json!("text");
    });
    let model = read("gltf", &file).unwrap();
    assert_eq!(model.root().base().members.get("Copyright"), Some(&"CC-BY Example".into()));
    let output = round_trip(file);
    assert_eq!(output["asset"]["copyright"], "CC-BY Example");
    assert_eq!(output["asset"]["extras"], json!({"license": "CC-BY"}));
    assert_eq!((&output["extras"], &output["scenes"][0]["extras"]), (&json!({"tool": 1}), &json!([1, 2])));
    assert_eq!(output["meshes"][0]["extras"], json!({"sku": "A1"}));
    assert_eq!(output["nodes"][0], json!({"name": "box", "mesh": 0, "extras": "text"}));
    let anchor = &output["nodes"][1];
    assert_eq!((&anchor["name"], &anchor["extras"]), (&json!("anchor"), &json!({"kind": "mount"})));
    assert_eq!((&anchor["mesh"], &anchor["matrix"][13]), (&Value::Null, &json!(1.0)));
}

#[test]
fn lines_and_points_survive() {
    for (mode, length, points) in [(0, 0.0, 4), (1, 6.0, 4), (2, 14.0, 4), (3, 10.0, 4)] {
        let file = edited(cube!("glass.gltf"), |it| {
            let corners = add_accessor(it, &[[0., 0., 0.], [3., 0., 0.], [3., 4., 0.], [0., 4., 0.]]);
            it["meshes"][0]["primitives"][0] = json!({"attributes": {"POSITION": corners}, "mode": mode});
        });
        let model = read("gltf", round_trip(file).to_string()).unwrap();
        let found: f64 = model.resolve(Units::Meters).polylines().map(|it| it.object.length()).sum();
        assert_eq!((found, model.counts().points), (length, points), "mode {mode}");
        assert_eq!(model.resolve(Units::Meters).bounds().unwrap().max, [3.0, 0.0, 4.0]);
    }
}

#[test]
fn the_edges_of_a_flat_shape_are_not_written_as_lines() {
    let model = read("svg", r#"<svg xmlns="http://www.w3.org/2000/svg"><rect width="4" height="3"/></svg>"#);
    let counts = read("glb", write("glb", &model.unwrap())).unwrap().counts();
    assert_eq!((counts.triangles, counts.curves), (2, 0));
}

#[test]
fn materials_look_as_their_extensions_and_masks_say() {
    let red = material(cube!("spec-gloss.gltf"));
    assert_eq!((red.diffuse, red.metalness), (Color::rgb(255, 0, 0), 0.0));
    let fallback = &round_trip(cube!("spec-gloss.gltf"))["materials"][0]["pbrMetallicRoughness"];
    assert_eq!(fallback["baseColorFactor"], json!([1.0, 0.0, 0.0, 1.0]));
    assert_eq!(material(cube!("glass.gltf")).opacity, 0.25);
    assert_eq!(material(round_trip(cube!("glass.gltf")).to_string()).opacity, 0.25);
    assert_eq!(material(cube!("mask.gltf")).opacity, 0.0);
    assert_eq!(
        material(edited(cube!("mask.gltf"), |it| it["materials"][0]["alphaCutoff"] = json!(0))).opacity,
        1.0
    );
}

#[test]
fn hidden_nodes_are_left_out_and_morph_weights_applied() {
    assert_eq!(volume(&read("gltf", cube!("hidden-node.gltf")).unwrap()), 1.0);
    assert!(notes("gltf", cube!("hidden-node.gltf")).contains("hidden nodes"));
    assert_eq!(volume(&read("gltf", cube!("morph.gltf")).unwrap()), 2.0);
    let both = edited(cube!("morph.gltf"), |it| {
        it["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "weights": [0.5]}]);
        it["scenes"][0]["nodes"] = json!([0, 1]);
    });
    assert_eq!(volume(&read("gltf", both).unwrap()), 3.5);
}

#[test]
fn a_file_without_geometry_names_the_cause() {
    for (pointer, value, cause) in [
        ("/scenes/0/nodes", json!([1]), "hidden by KHR_node_visibility"),
        ("/meshes/0/primitives/0/attributes", json!({}), "no positions"),
        ("", json!({"asset": {"version": "2.0"}, "animations": [{}]}), "animations but no meshes"),
        ("", json!({"asset": {"version": "2.0"}, "meshes": [{}]}), "no node of its scene places one"),
        ("", json!({"asset": {"version": "2.0"}, "extensionsUsed": ["X_voxels"]}), "X_voxels"),
    ] {
        let file = edited(cube!("hidden-node.gltf"), |it| *it.pointer_mut(pointer).unwrap() = value);
        let error = read("gltf", file).unwrap_err().to_string();
        assert!(error.contains("there is no geometry") && error.contains(cause), "{error}");
    }
}

#[test]
fn meshopt_is_read() {
    assert_eq!(volume(&read("glb", cube!("meshopt.glb")).unwrap()), 1.0);
    let mut options = ReadOptions::default();
    options.limits.unpacked_bytes = 150;
    let error = format_named("glb").unwrap().read(Input::new(cube!("meshopt.glb")), &options).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::UnpackedBytes));
}

#[test]
fn draco_is_read_whether_required_or_not() {
    for file in [cube!("draco.glb"), cube!("draco-not-required.gltf")] {
        match read("gltf", file) {
            Ok(model) => assert_eq!(volume(&model), 1.0),
            Err(error) => {
                assert!(!cfg!(feature = "draco") && error.to_string().contains("`draco`"), "{error}")
            }
        }
    }
}

#[test]
fn damaged_compressed_data_gives_a_model_or_an_error_with_its_place() {
    for (file, packed_bytes) in [(cube!("draco.glb"), 80), (cube!("meshopt.glb"), 108)] {
        for position in file.len() - packed_bytes..file.len() {
            for bit in 0..8 {
                let mut damaged = file.to_vec();
                damaged[position] ^= 1 << bit;
                if let Err(error) = read("glb", damaged).map_err(|error| error.to_string()) {
                    assert!(
                        ["mesh 0", "buffer view", "no geometry"].iter().any(|it| error.contains(it)),
                        "{error}"
                    );
                }
            }
        }
    }
}

#[test]
fn geometry_far_from_the_origin_keeps_its_shape() {
    let model = read("json", cube!("far-from-origin.json")).unwrap();
    assert_eq!(notes_of_writing("glb", &model), "");
    let bounds = read("glb", write("glb", &model)).unwrap().resolve(Units::Meters).bounds().unwrap();
    let errors = [bounds.min, bounds.size()].concat().into_iter().zip([
        512_345.678,
        6_712_345.678,
        30.0,
        0.1,
        0.1,
        0.1,
    ]);
    assert!(errors.into_iter().all(|(found, right)| (found - right).abs() < 1e-7), "{bounds:?}");
}

#[test]
fn details_that_no_translation_saves_give_a_note() {
    let corners = vec![[0.0; 3], [1e9, 0.0, 0.0], [1e9 + 1.0, 1.0, 0.0]];
    let model =
        Model::new(Mesh::from_triangles(corners, vec![[0, 1, 2]]).unwrap(), Definitions::new()).unwrap();
    assert!(notes_of_writing("glb", &model).contains("single precision"));
}
