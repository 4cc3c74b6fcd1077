//! Proxies: the form in which Speckle has kept instances and materials since its version 3.
//!
//! Lists on the root name the members of each definition, and the users of each material, by their
//! `applicationId`. Both directions rewrite records to or from block instances, so that the rest of
//! the reader and the writer know one form only.

mod identify;
mod matrices;
mod properties;
mod read;
mod shear;
mod write;

pub use read::to_blocks;
pub use write::from_blocks;

use scadkit_objects::{Collection, Model, Object, Value};

use super::names::{
    self, APPLICATION_ID, DEFINITION_PROXY as DEFINITION, INSTANCE_PROXY as INSTANCE,
    MATERIAL_PROXY as MATERIAL, PROXY_ERA_COLLECTION as COLLECTION, RecordKind,
};
use super::record::{Link, Node, Record};
use crate::{Limits, Note, WriteError};

const DEFINITION_ID: &str = "definitionId";
const MAX_DEPTH: &str = "maxDepth";
const OBJECTS: &str = "objects";
const TRANSFORM: &str = "transform";
const DEFINITION_LIST: &str = "instanceDefinitionProxies";
const MATERIAL_LIST: &str = "renderMaterialProxies";
const VERSION_MEMBER: &str = "version";
const VERSION: i64 = 3;

/// On a proxy: the type of the block, if that is not the usual one.
const BLOCK_TYPE: &str = "scadkitType";
/// On an instance proxy: the units that it passes on, if those of its translation are different.
const BLOCK_UNITS: &str = "scadkitUnits";
/// On an instance proxy: its true `transform` and perhaps `definitionId`, where receivers are given others.
const ORIGINAL: &str = "scadkitOriginal";
/// On a definition proxy: the shear that is baked into this copy of a definition, row by row.
const BAKED: &str = "scadkitBaked";
/// The `collectionType` of the collection that lists the members of all definitions.
const STORE: &str = "scadkitDefinitions";
/// Where a root without `elements` has that collection.
const STORE_MEMBER: &str = "@definitions";

/// The model in the shape that receivers of proxies need, or `None` if it has that already.
pub fn arrange(model: &Model, limits: &Limits, notes: &mut Vec<Note>) -> Result<Option<Model>, WriteError> {
    let baked = shear::baked(model, limits, notes)?;
    // The viewer does not look for proxies on a root that it can draw.
    match &**model.root() {
        Object::Collection(_) => return Ok(baked),
        Object::Element(root) if root.display.is_empty() => return Ok(baked),
        _ => {}
    }
    let (root, definitions) = baked.unwrap_or_else(|| model.clone()).into_parts();
    let mut collection = Collection::new("", vec![root]);
    collection.base.units = Some(model.units());
    Ok(Some(Model::new(collection, definitions)?))
}

/// Whether this form has its own use for the name of a dynamic member.
pub fn needs_name(kind: RecordKind, name: &str, value: &Value) -> bool {
    let own: &[&str] = match kind {
        RecordKind::Definition => &[OBJECTS, MAX_DEPTH, BLOCK_TYPE],
        RecordKind::Instance => &[DEFINITION_ID, MAX_DEPTH, BLOCK_TYPE, BLOCK_UNITS],
        _ => &[DEFINITION_LIST, MATERIAL_LIST],
    };
    own.contains(&name)
        || (name == properties::PROPERTIES
            && value.is_plain()
            && !matches!(value, Value::Map(_) | Value::Null))
}

/// Whether a member is one of the lists in which the members of definitions are looked for.
fn is_listing(name: &str) -> bool {
    names::ELEMENTS.contains(&name) || name == STORE_MEMBER
}

fn link(record: usize, detached: bool) -> Node<'static> {
    Node::Link(Link::new(record, detached))
}

impl Record<'_> {
    /// The records that it lists as its elements.
    fn elements(&self) -> impl Iterator<Item = usize> {
        self.fields
            .iter()
            .filter(|(name, _)| is_listing(name))
            .flat_map(|(_, list)| list.listed_links().map(|link| link.record))
    }

    fn remove_version(&mut self) {
        self.fields.retain(|(name, node)| name != VERSION_MEMBER || node.as_i64() != Some(VERSION));
    }
}
