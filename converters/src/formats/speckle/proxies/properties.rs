//! Repeats parameters and the members of elements in `properties`, the one place where the connectors of
//! Speckle 3 look for them.

use scadkit_objects::geometry::Solid;

use crate::formats::speckle::adapt::additions;
use crate::formats::speckle::adapt::aliases::{RealNames, is_unusable_in_map};
use crate::formats::speckle::names;
use crate::formats::speckle::record::{Field, Node, Record};

pub const PROPERTIES: &str = "properties";

/// The members that describe no property of an element.
const STRUCTURAL: [&str; 5] = [names::APPLICATION_ID, "units", "name", super::TRANSFORM, super::ORIGINAL];

/// The entries of `parameters`.
pub fn parameters<'a>(record: &Record<'a>) -> Vec<Field<'a>> {
    match record.position("parameters").map(|position| &record.fields[position].1) {
        Some(Node::Map(parameters)) => plain_entries(parameters, |_| true),
        _ => Vec::new(),
    }
}

/// The members of an element or an instance that hold plain data.
pub fn members<'a>(record: &Record<'a>) -> Vec<Field<'a>> {
    let is_geometry = ["Objects.Geometry.", "Objects.Primitive.", Solid::TYPE_NAME]
        .iter()
        .any(|it| record.type_chain.contains(it));
    plain_entries(&record.fields, |name| {
        !is_geometry && !STRUCTURAL.contains(&name) && !names::MARKERS.contains(&name)
    })
}

/// A map takes more names than an object does, so most entries get their real names back.
fn plain_entries<'a>(fields: &[Field<'a>], is_wanted: impl Fn(&str) -> bool) -> Vec<Field<'a>> {
    let real_names = RealNames::of(fields);
    let entries = fields.iter().filter(|(name, node)| is_wanted(name) && is_plain(node));
    let entry = |(stored, node): &Field<'a>| {
        let real = real_names.get(stored)?;
        let name = match real == stored || is_unusable_in_map(real) {
            true => stored.clone(),
            false => real.to_owned().into(),
        };
        Some((name, node.clone()))
    };
    entries.filter_map(entry).collect()
}

fn is_plain(node: &Node<'_>) -> bool {
    let mut is_plain = !matches!(node, Node::Null) && node.list_len() != Some(0);
    node.for_each_link(0, &mut |_, _| is_plain = false);
    is_plain
}

/// Adds `properties`, unless there are none or the record has its own. Of two with one name, the first counts.
pub fn add<'a>(record: &mut Record<'a>, properties: impl IntoIterator<Item = Field<'a>>) {
    let mut distinct = indexmap::IndexMap::new();
    for (name, node) in properties {
        distinct.entry(name).or_insert(node);
    }
    if !distinct.is_empty() {
        additions::add(record, PROPERTIES, Node::Map(distinct.into_iter().collect()));
    }
}
