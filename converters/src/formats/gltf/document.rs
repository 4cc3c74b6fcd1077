//! The JSON of a glTF file, as far as we use it.

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

pub(super) const UNSIGNED_INT: u32 = 5125;
pub(super) const FLOAT: u32 = 5126;

/// The modes of a primitive.
pub(super) mod mode {
    pub const POINTS: u32 = 0;
    pub const LINES: u32 = 1;
    pub const LINE_LOOP: u32 = 2;
    pub const LINE_STRIP: u32 = 3;
    pub const TRIANGLES: u32 = 4;
    pub const TRIANGLE_STRIP: u32 = 5;
    pub const TRIANGLE_FAN: u32 = 6;
}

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
        extensions_used: IndexSet<String>,
        extensions_required: IndexSet<String>,
        scene: Option<usize>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        materials: Vec<Json>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        textures: Vec<Json>,
        samplers: Vec<Json>,
        images: Vec<Image>,
        animations: Vec<Json>,
        skins: Vec<Json>,
        cameras: Vec<Json>,
        extras: Json,
    }
    Asset {
        version: String,
        generator: String,
        copyright: String,
        extras: Json,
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
        weights: Vec<f64>,
        extensions: NodeExtensions,
        extras: Json,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Option<Instancing>,
        #[serde(rename = "KHR_node_visibility")]
        visibility: Visibility,
    }
    Visibility {
        visible: Option<bool>,
    }
    Instancing {
        attributes: IndexMap<String, usize>,
    }
    Mesh {
        name: String,
        primitives: Vec<Primitive>,
        weights: Vec<f64>,
        extras: Json,
    }
    Primitive {
        attributes: IndexMap<String, usize>,
        indices: Option<usize>,
        material: Option<usize>,
        mode: Option<u32>,
        targets: Vec<IndexMap<String, usize>>,
        extensions: PrimitiveExtensions,
        extras: Json,
    }
    PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")]
        draco: Option<Draco>,
    }
    Draco {
        buffer_view: usize,
        attributes: IndexMap<String, u32>,
    }
    Material {
        name: String,
        pbr_metallic_roughness: Surface,
        emissive_factor: [f64; 3],
        alpha_mode: Option<String>,
        alpha_cutoff: Option<f64>,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
        specular_glossiness: Option<SpecularGlossiness>,
        #[serde(rename = "KHR_materials_transmission")]
        transmission: Transmission,
    }
    SpecularGlossiness {
        diffuse_factor: Option<[f64; 4]>,
        diffuse_texture: Json,
        glossiness_factor: Option<f64>,
    }
    Transmission {
        transmission_factor: f64,
    }
    Surface {
        base_color_factor: Option<[f64; 4]>,
        metallic_factor: Option<f64>,
        roughness_factor: Option<f64>,
        base_color_texture: Json,
        metallic_roughness_texture: Json,
    }
    Image {
        name: String,
        uri: Option<String>,
        mime_type: String,
        buffer_view: Option<usize>,
        extras: Json,
    }
    Accessor {
        name: String,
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
        extensions: ViewExtensions,
    }
    ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: Option<Meshopt>,
    }
    Meshopt {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        count: usize,
        mode: String,
        filter: Option<String>,
    }
    Buffer {
        byte_length: usize,
        uri: Option<String>,
    }
}

impl Accessor {
    /// How many components an element has, unless it is a matrix.
    pub fn width(&self) -> Option<usize> {
        ["SCALAR", "VEC2", "VEC3", "VEC4"].iter().position(|name| *name == self.r#type).map(|it| it + 1)
    }
}
