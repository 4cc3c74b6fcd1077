//! Speckle's names for types and members.

pub const BASE: &str = "Base";
pub const REFERENCE: &str = "reference";
pub const DATA_CHUNK: &str = "Speckle.Core.Models.DataChunk";
pub const COLLECTION: &str = "Speckle.Core.Models.Collection";
pub const MESH: &str = "Objects.Geometry.Mesh";
pub const POLYLINE: &str = "Objects.Geometry.Polyline";
pub const REGION: &str = "Objects.Geometry.Region";
pub const BLOCK_INSTANCE: &str = "Objects.Other.Instance:Objects.Other.BlockInstance";
pub const BLOCK_DEFINITION: &str = "Objects.Other.BlockDefinition";
pub const TRANSFORM: &str = "Objects.Other.Transform";
pub const RENDER_MATERIAL: &str = "Objects.Other.RenderMaterial";
pub const INSTANCE_PROXY: &str = "Speckle.Core.Models.Instances.InstanceProxy";
pub const DEFINITION_PROXY: &str = "Speckle.Core.Models.Instances.InstanceDefinitionProxy";
pub const MATERIAL_PROXY: &str = "Objects.Other.RenderMaterialProxy";
pub const PROXY_ERA_COLLECTION: &str = "Speckle.Core.Models.Collections.Collection";

pub const ID: &str = "id";
pub const TYPE: &str = "speckle_type";
pub const APPLICATION_ID: &str = "applicationId";
pub const REFERENCED_ID: &str = "referencedId";
pub const CLOSURE: &str = "__closure";
pub const CHILD_COUNT: &str = "totalChildrenCount";
pub const TRANSFORM_MEMBER: &str = "transform";
pub const FORMAT: &str = "scadkitFormat";

/// The names of the members that the writer has added, and the reader takes out.
pub const ADDED: &str = "scadkitAdded";
/// The real names of the members that are stored under an alias.
pub const ALIASES: &str = "scadkitNames";
/// On a mesh: the original of each vertex that is repeated for the sake of a sharp edge.
pub const COPIES: &str = "scadkitCopies";
/// On a host: how many of the objects that are listed after it belong to it.
pub const HOSTS: &str = "scadkitHosts";
/// On the root: the definitions that nothing places.
pub const UNUSED: &str = "scadkitUnused";
/// On a shape outside of all definitions. It changes the id, and is not written.
pub const LOOSE: &str = "scadkitLoose";
/// The members that tell our reader how to undo what the writer did for other programs.
pub const MARKERS: [&str; 6] = [ADDED, ALIASES, COPIES, HOSTS, UNUSED, LOOSE];

/// The ways in which files spell one member; the one to write first.
pub type Spellings = &'static [&'static str];

pub const DEFINITION: Spellings = &["definition", "@definition", "blockDefinition", "@blockDefinition"];
pub const GEOMETRY: Spellings = &["geometry", "@geometry"];
pub const DISPLAY_VALUE: Spellings = &["displayValue", "@displayValue"];
pub const ELEMENTS: Spellings = &["elements", "@elements"];
pub const HOSTED: Spellings = &["@elements", "elements"];
pub const MATERIAL: Spellings = &["renderMaterial", "@renderMaterial"];
pub const MATRIX: Spellings = &["matrix", "value"];

/// The constant that equals `text`, if that is one of the texts which fill a large file. It then needs no copy.
pub fn common(text: &str) -> Option<&'static str> {
    macro_rules! one_of {
        ($($known:tt)*) => {
            match text {
                $($known => Some($known),)*
                _ => None,
            }
        };
    }
    one_of! {
        ID TYPE APPLICATION_ID REFERENCED_ID CHILD_COUNT REFERENCE TRANSFORM_MEMBER
        MESH BLOCK_INSTANCE TRANSFORM INSTANCE_PROXY
        "name" "units" "mm" "m" "definition" "matrix" "definitionId" "maxDepth" "properties" "value"
    }
}

/// The types that mean something to the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Chunk,
    Collection,
    Mesh,
    Polyline,
    Region,
    Instance,
    Definition,
    Transform,
    Material,
    InstanceProxy,
    DefinitionProxy,
    MaterialProxy,
    Other,
}

impl RecordKind {
    /// The kind of the nearest known ancestor in a type chain.
    pub fn of(type_chain: &str) -> Self {
        // Most objects of a large file have this one.
        if type_chain == BLOCK_INSTANCE {
            return Self::Instance;
        }
        type_chain.rsplit(':').find_map(Self::named).unwrap_or(Self::Other)
    }

    fn named(type_name: &str) -> Option<Self> {
        Some(match type_name {
            DATA_CHUNK => Self::Chunk,
            COLLECTION | PROXY_ERA_COLLECTION => Self::Collection,
            MESH => Self::Mesh,
            POLYLINE => Self::Polyline,
            REGION => Self::Region,
            "Objects.Other.Instance"
            | "Objects.Other.BlockInstance"
            | "Objects.Other.Revit.RevitInstance" => Self::Instance,
            BLOCK_DEFINITION => Self::Definition,
            TRANSFORM => Self::Transform,
            RENDER_MATERIAL => Self::Material,
            INSTANCE_PROXY => Self::InstanceProxy,
            DEFINITION_PROXY => Self::DefinitionProxy,
            MATERIAL_PROXY => Self::MaterialProxy,
            _ => return None,
        })
    }

    /// The type that is written for an object without a type chain of its own.
    pub fn usual_type(self) -> &'static str {
        match self {
            Self::Chunk => DATA_CHUNK,
            Self::Collection => COLLECTION,
            Self::Mesh => MESH,
            Self::Polyline => POLYLINE,
            Self::Region => REGION,
            Self::Instance => BLOCK_INSTANCE,
            Self::Definition => BLOCK_DEFINITION,
            Self::Transform => TRANSFORM,
            Self::Material => RENDER_MATERIAL,
            Self::InstanceProxy | Self::DefinitionProxy | Self::MaterialProxy | Self::Other => BASE,
        }
    }
}

/// The member that holds the contents of a definition. Any displayable object can serve as one.
pub fn contents_member(type_chain: &str) -> Spellings {
    if RecordKind::of(type_chain) == RecordKind::Definition { GEOMETRY } else { DISPLAY_VALUE }
}

/// Whether a member lists objects that are drawn with its owner.
pub fn lists_drawn_objects(member: &str, is_of_definition: bool) -> bool {
    ELEMENTS.contains(&member)
        || DISPLAY_VALUE.contains(&member)
        || (is_of_definition && GEOMETRY.contains(&member))
}

/// What to call a definition that has no `name`: Revit gives a family and a type instead.
pub fn implied_name<'a>(text_of: impl FnMut(&'static str) -> Option<&'a str>) -> String {
    ["family", "type"].into_iter().filter_map(text_of).collect::<Vec<_>>().join(" ")
}
