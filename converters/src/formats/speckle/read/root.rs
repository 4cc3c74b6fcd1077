//! Finds the root of a file, and the definitions that nothing uses.

use super::table::Table;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::record::{Link, Node};

/// Of the objects that nothing refers to, the one that refers to the most; and of those, the first.
///
/// Any other such object that is a definition is attached to the root, so that the model keeps it.
pub fn find(table: &mut Table<'_>) -> Option<usize> {
    let first = table.root?;
    let (mut is_referred_to, mut links) =
        (vec![false; table.entries.len()], vec![0_usize; table.entries.len()]);
    // A nested object has its entry before the one that holds it, unless that was referred to earlier.
    for is_listed in [false, true] {
        for (position, entry) in table.entries.iter().enumerate().filter(|(_, it)| it.listed == is_listed) {
            entry.record.for_each_link(|link, _| {
                is_referred_to[link.record] = true;
                let further = if link.detached { 0 } else { links[link.record] };
                links[position] = links[position].saturating_add(further).saturating_add(1);
            });
        }
    }

    let loose = (0..table.entries.len()).filter(|&it| table.entries[it].listed && !is_referred_to[it]);
    let (definitions, others): (Vec<_>, Vec<_>) =
        loose.partition(|&it| table.entries[it].kind == Some(RecordKind::Definition));
    // Of equal ones, `max_by_key` takes the last.
    let root = others.into_iter().rev().max_by_key(|&it| links[it]);
    let root = root.or(definitions.first().copied()).unwrap_or(first);
    keep_unused(table, root, definitions.into_iter().filter(|&definition| definition != root));
    Some(root)
}

/// Adds definitions to those that the root keeps without placing them.
pub fn keep_unused(table: &mut Table<'_>, root: usize, definitions: impl Iterator<Item = usize>) {
    let root = &mut table.entries[root].record;
    let mut kept = Vec::new();
    if let Some(known) = root.remove(names::UNUSED) {
        known.for_each_link(0, &mut |link, _| kept.push(Node::Link(link)));
    }
    kept.extend(definitions.map(|record| Node::Link(Link::new(record, true))));
    if !kept.is_empty() {
        root.set(names::UNUSED, Node::List(kept));
    }
}
