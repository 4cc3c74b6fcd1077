//! The names and numbers of the bundle's schema.

use crate::formats::speckle::names::RecordKind;

pub const VERSION: &str = "1.2.0";
/// What the names of the files start with. Others choose other names.
pub const BASE_NAME: &str = "bundle";

/// A table, with its columns in Parquet's own notation.
pub struct Schema {
    pub name: &'static str,
    pub columns: &'static str,
}

macro_rules! values_by {
    ($owner:literal) => {
        concat!(
            "required int32 ",
            $owner,
            "; required int32 path_index; optional binary value_string (STRING); optional double value_double;
             optional boolean value_boolean; optional binary unit (STRING);
             optional binary internal_definition_name (STRING);"
        )
    };
}

pub const OBJECTS: Schema = Schema {
    name: "eav.objects",
    columns: "required int32 object_index; required binary application_id (STRING);",
};
pub const PATHS: Schema =
    Schema { name: "eav.paths", columns: "required int32 path_index; required binary path (STRING);" };
pub const OBJECT_VALUES: Schema = Schema { name: "eav.eav", columns: values_by!("object_index") };
pub const TYPE_VALUES: Schema = Schema { name: "eav.type_eav", columns: values_by!("type_index") };
pub const TYPES: Schema =
    Schema { name: "eav.types", columns: "required int32 type_index; required binary type_key (STRING);" };
pub const OBJECT_TYPES: Schema =
    Schema { name: "eav.object_type", columns: "required int32 object_index; required int32 type_index;" };
pub const MODEL_VALUES: Schema = Schema {
    name: "eav.model",
    columns: "required binary path (STRING); optional binary value_string (STRING);
        optional double value_double; optional boolean value_boolean; optional binary unit (STRING);",
};
pub const NODES: Schema = Schema {
    name: "envelope.nodes",
    columns: "required int32 id; required int32 kind; optional binary name (STRING); optional int32 def_ref;
        optional binary transform (STRING); optional binary units (STRING); optional binary subtype (STRING);
        optional int32 argb; optional double opacity; optional double metalness; optional double roughness;
        optional int32 emissive; optional double ior; optional double elevation;
        optional binary gh_topology (STRING);",
};
pub const RELATIONS: Schema = Schema {
    name: "envelope.relations",
    columns: "required int32 rel; required int32 src; required int32 dst; optional int32 ord;",
};
pub const RELATION_TYPES: Schema = Schema {
    name: "envelope.rel_types",
    columns: "required int32 rel; optional binary name (STRING); optional binary src_ns (STRING);
        optional binary dst_ns (STRING);",
};
pub const NODE_KINDS: Schema =
    Schema { name: "envelope.node_kinds", columns: "required int32 kind; optional binary name (STRING);" };
pub const META: Schema = Schema {
    name: "envelope.meta",
    columns: "required binary schema_version (STRING); required binary produced_by (STRING);
        optional binary producer_version (STRING); optional binary sdk_name (STRING);
        optional binary sdk_version (STRING); optional int32 migrated_from_schema_version;",
};
pub const SCENE_VIEWS: Schema = Schema {
    name: "envelope.scene_views",
    columns: "required int32 view; required binary name (STRING); required boolean is_default;
        required int32 ord; required binary source (STRING); required binary ref (STRING);",
};
pub const GEOMETRIES: Schema = Schema {
    name: "geometries",
    columns: "required int32 geometryIndex; required binary content; required binary id (STRING);
        required binary type (STRING);",
};

/// Tables that a model has no place for.
pub const UNREAD: &[&str] =
    &["envelope.camera_views", "eav.property_set_definitions", "eav.structural_results"];

/// The base name and the table of a file. Geometries may be in several: `x.geometries.1.parquet`.
pub fn split_file_name(name: &str) -> Option<(&str, &'static str)> {
    let stem = name.strip_suffix(".parquet")?;
    let is_shard =
        |(start, number): &(&str, &str)| start.ends_with(GEOMETRIES.name) && number.parse::<u32>().is_ok();
    let stem = stem.rsplit_once('.').filter(is_shard).map_or(stem, |(start, _)| start);
    let known = [
        OBJECTS,
        PATHS,
        OBJECT_VALUES,
        TYPE_VALUES,
        TYPES,
        OBJECT_TYPES,
        MODEL_VALUES,
        NODES,
        RELATIONS,
        RELATION_TYPES,
        NODE_KINDS,
        META,
        SCENE_VIEWS,
        GEOMETRIES,
    ];
    let mut tables = known.iter().map(|schema| schema.name).chain(UNREAD.iter().copied());
    tables.find_map(|table| Some((stem.strip_suffix(table)?.strip_suffix('.')?, table)))
}

/// Starts the key of a type that holds the members of a node, which has no room for any.
pub const NODE_TYPE_PREFIX: &str = "scadkit:node:";

/// The type of an object that has no other.
pub const DATA_OBJECT: &str = "Objects.Data.DataObject";

/// Whether an object of this type is complete with properties and display values alone.
pub fn can_have_display(type_chain: &str) -> bool {
    RecordKind::of(type_chain) == RecordKind::Other
}

/// The three tables whose rows relations join.
#[derive(Clone, Copy, PartialEq)]
pub enum Space {
    Object,
    Geometry,
    Node,
}

impl Space {
    pub fn name(self) -> &'static str {
        match self {
            Self::Object => "object",
            Self::Geometry => "geometry",
            Self::Node => "node",
        }
    }
}

macro_rules! catalog {
    ($(#[$doc:meta])* $type:ident { $($variant:ident = $number:literal $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $type {
            $($variant = $number,)*
        }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn numbered(number: i32) -> Option<Self> {
                Self::ALL.iter().copied().find(|&known| known as i32 == number)
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

catalog! {
    /// The kinds of node that a model has a place for.
    NodeKind {
        Definition = 1 "DEFINITION",
        Instance = 2 "INSTANCE",
        Material = 3 "MATERIAL",
        Color = 4 "COLOR",
        Level = 5 "LEVEL",
        Container = 7 "CONTAINER",
    }
}

catalog! {
    /// The relations that a model has a place for.
    Relation {
        Display = 1 "DISPLAY",
        Subelement = 3 "SUBELEMENT",
        Defines = 4 "DEFINES",
        HasMaterial = 5 "HAS_MATERIAL",
        HasColor = 6 "HAS_COLOR",
        OnLevel = 7 "ON_LEVEL",
        DisplayInstance = 8 "DISPLAY_INSTANCE",
        DefinesInstance = 9 "DEFINES_INSTANCE",
        InCollection = 10 "IN_COLLECTION",
        InModel = 11 "IN_MODEL",
        InRoom = 12 "IN_ROOM",
        InSystem = 14 "IN_SYSTEM",
        InGroup = 17 "IN_GROUP",
        HostedOn = 22 "HOSTED_ON",
        Bounds = 23 "BOUNDS",
        Places = 24 "PLACES",
        DefinesMember = 25 "DEFINES_MEMBER",
        ObjectHasMaterial = 26 "OBJECT_HAS_MATERIAL",
        ObjectHasColor = 27 "OBJECT_HAS_COLOR",
        NodeHasMaterial = 28 "NODE_HAS_MATERIAL",
        NodeHasColor = 29 "NODE_HAS_COLOR",
    }
}

/// What one end of a relation must be.
pub type End = (Space, Option<NodeKind>);

impl Relation {
    /// Its source and its target.
    pub fn ends(self) -> (End, End) {
        let (object, geometry) = ((Space::Object, None), (Space::Geometry, None));
        let node = |kind| (Space::Node, Some(kind));
        match self {
            Self::Display => (object, geometry),
            Self::Subelement | Self::HostedOn | Self::InRoom | Self::Bounds => (object, object),
            Self::OnLevel => (object, node(NodeKind::Level)),
            Self::Defines => (node(NodeKind::Definition), geometry),
            Self::HasMaterial => (geometry, node(NodeKind::Material)),
            Self::HasColor => (geometry, node(NodeKind::Color)),
            Self::DisplayInstance | Self::Places => (object, node(NodeKind::Instance)),
            Self::DefinesInstance => (node(NodeKind::Definition), node(NodeKind::Instance)),
            Self::InCollection | Self::InModel | Self::InSystem | Self::InGroup => {
                (object, node(NodeKind::Container))
            }
            Self::DefinesMember => (node(NodeKind::Definition), object),
            Self::ObjectHasMaterial => (object, node(NodeKind::Material)),
            Self::ObjectHasColor => (object, node(NodeKind::Color)),
            Self::NodeHasMaterial => ((Space::Node, None), node(NodeKind::Material)),
            Self::NodeHasColor => ((Space::Node, None), node(NodeKind::Color)),
        }
    }
}
