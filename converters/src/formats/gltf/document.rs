//! The JSON of a glTF file, as far as we use it.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

pub(super) const UNSIGNED_INT: u32 = 5125;
pub(super) const FLOAT: u32 = 5126;

/// Declares objects whose members may all be left out, and are not written where they are empty.
macro_rules! objects {
    ($($name:ident { $($(#[$attribute:meta])* $field:ident: $type:ty,)* })*) => {$(
        #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub(super) struct $name {
            $($(#[$attribute])* #[serde(skip_serializing_if = "is_default")] pub $field: $type,)*
        }
    )*};
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

objects! {
    Document {
        asset: Asset,
        extensions_required: Vec<String>,
        scene: Option<usize>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        materials: Vec<Material>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        textures: Vec<Json>,
        animations: Vec<Json>,
        skins: Vec<Json>,
        cameras: Vec<Json>,
    }
    Asset {
        version: String,
        generator: String,
    }
    Scene {
        name: String,
        nodes: Vec<usize>,
        extras: Json,
    }
    Node {
        name: String,
        mesh: Option<usize>,
        children: Vec<usize>,
        matrix: Option<[f64; 16]>,
        translation: Option<[f64; 3]>,
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        extensions: NodeExtensions,
        extras: Json,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Option<Instancing>,
    }
    Instancing {
        attributes: IndexMap<String, usize>,
    }
    Mesh {
        name: String,
        primitives: Vec<Primitive>,
    }
    Primitive {
        attributes: IndexMap<String, usize>,
        indices: Option<usize>,
        material: Option<usize>,
        mode: Option<u32>,
        targets: Vec<Json>,
    }
    Material {
        name: String,
        pbr_metallic_roughness: Surface,
        emissive_factor: [f64; 3],
        alpha_mode: Option<String>,
        double_sided: bool,
    }
    Surface {
        base_color_factor: Option<[f64; 4]>,
        metallic_factor: Option<f64>,
        roughness_factor: Option<f64>,
    }
    Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        r#type: String,
        min: Vec<f64>,
        max: Vec<f64>,
        sparse: Option<Sparse>,
    }
    Sparse {
        count: usize,
        indices: SparsePart,
        values: SparsePart,
    }
    SparsePart {
        buffer_view: usize,
        byte_offset: usize,
        component_type: u32,
    }
    BufferView {
        buffer: Option<usize>,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: Option<usize>,
        target: Option<u32>,
    }
    Buffer {
        byte_length: usize,
        uri: Option<String>,
    }
}
