//! Proxies: the form in which Speckle has kept instances and materials since its version 3.
//!
//! Lists on the root name the members of each definition, and the users of each material, by their
//! `applicationId`. Both directions rewrite records to or from block instances, so that the rest of
//! the reader and the writer know one form only.

mod identify;
mod read;
mod write;

pub use read::to_blocks;
pub use write::from_blocks;

use super::names::{
    self, DEFINITION_PROXY as DEFINITION, INSTANCE_PROXY as INSTANCE, MATERIAL_PROXY as MATERIAL,
    PROXY_ERA_COLLECTION as COLLECTION,
};
use super::record::{Link, Node, Record};

const APPLICATION_ID: &str = "applicationId";
const DEFINITION_ID: &str = "definitionId";
const MAX_DEPTH: &str = "maxDepth";
const OBJECTS: &str = "objects";
const DEFINITION_LIST: &str = "instanceDefinitionProxies";
const MATERIAL_LIST: &str = "renderMaterialProxies";
const VERSION: i64 = 3;

/// On a proxy: the type of the block, if that is not the usual one.
const BLOCK_TYPE: &str = "scadkitType";
/// On an instance proxy: the units that it passes on, if those of its translation are different.
const BLOCK_UNITS: &str = "scadkitUnits";
/// The `collectionType` of the collection that lists the members of all definitions.
const STORE: &str = "scadkitDefinitions";
/// Where a root without `elements` has that collection.
const STORE_MEMBER: &str = "@definitions";

/// Whether a member is one of the lists in which the members of definitions are looked for.
fn is_listing(name: &str) -> bool {
    names::ELEMENTS.contains(&name) || name == STORE_MEMBER
}

fn links_in<'n>(list: &'n Node<'_>) -> impl Iterator<Item = usize> + 'n {
    let items = if let Node::List(items) = list { items.as_slice() } else { &[] };
    items.iter().filter_map(Node::as_link).map(|link| link.record)
}

fn link(record: usize, detached: bool) -> Node<'static> {
    Node::Link(Link { record, detached })
}

impl Record<'_> {
    /// The records that it lists as its elements.
    fn elements(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().filter(|(name, _)| is_listing(name)).flat_map(|(_, list)| links_in(list))
    }

    fn remove_version(&mut self) {
        self.fields.retain(|(name, node)| name != "version" || node.as_i64() != Some(VERSION));
    }
}
