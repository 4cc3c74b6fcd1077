//! Brings the records of an earlier format up to the current one.

use super::table::Table;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::record::Node;

/// Format 1 and bundles have meshes as the model has them. Without this mark, the writer would take those
/// for the meshes of another program, and give them no normals.
pub fn mark_meshes_as_unsplit(table: &mut Table<'_>) {
    for entry in table.entries.iter_mut().filter(|entry| entry.kind == Some(RecordKind::Mesh)) {
        let has_normals = entry.record.field("vertexNormals").and_then(Node::list_len) > Some(0);
        if !has_normals && entry.record.position(names::COPIES).is_none() {
            entry.record.set(names::COPIES, Node::List(Vec::new()));
        }
    }
}
