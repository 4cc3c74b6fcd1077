//! Gives records their ids, lists the detached ones, and serializes them.

use std::io::{self, Write};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::closures::{Closures, Entry, References};
use crate::formats::speckle::hash::Hasher;
use crate::formats::speckle::names;
use crate::formats::speckle::order::writing_order;
use crate::formats::speckle::record::{Extent, Link, Node, Record};
use crate::{Limit, WriteError, WriteOptions};

/// A record at the top level of the file.
#[derive(Clone, Copy)]
struct Listed {
    record: usize,
    /// The fewest references that lead to it from the root.
    depth: u32,
}

pub struct Document<'a> {
    records: Vec<Record<'a>>,
    ids: Vec<u128>,
    /// By id, from the root outward. The order depends on nothing but the content.
    listed: IndexMap<u128, Listed, FxBuildHasher>,
    closures: Closures,
    inline: bool,
}

impl<'a> Document<'a> {
    pub fn new(records: Vec<Record<'a>>, root: usize, options: &WriteOptions) -> Result<Self, WriteError> {
        let order = writing_order(&records, root)?;
        check_limits(&records, &order, options)?;

        let mut hasher = Hasher::for_ids();
        let mut ids = vec![0; records.len()];
        for record in order {
            ids[record] = hasher.hash(&records[record], |linked| ids[linked]);
        }
        let (listed, references) = list(&records, &ids, root);
        Ok(Self { records, ids, listed, closures: Closures::new(references), inline: options.inline })
    }

    /// The ids of the objects at the top level, the root's first.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = String> {
        self.listed.keys().map(|id| format!("{id:032x}"))
    }

    /// Writes the object that has this position among the [`ids`](Self::ids) as JSON.
    pub fn write_object(&self, position: usize, out: &mut impl Write) -> io::Result<()> {
        Ok(serde_json::to_writer(out, &self.object(position))?)
    }

    /// One object to a line, so that line-based tools work on the file.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let (open, close) = if self.inline { ("", "\n") } else { ("[", "]\n") };
        for position in 0..self.ids().len() {
            out.write_all(if position == 0 { open } else { ",\n" }.as_bytes())?;
            self.write_object(position, out)?;
        }
        out.write_all(close.as_bytes())
    }

    pub fn write_message_pack(&self, out: &mut impl Write) -> io::Result<()> {
        let serializer = &mut rmp_serde::Serializer::new(out);
        let written = if self.inline {
            self.objects().try_for_each(|root| root.serialize(&mut *serializer))
        } else {
            serializer.collect_seq(self.objects())
        };
        written.map_err(|error| match error {
            rmp_serde::encode::Error::InvalidValueWrite(error) => error.into(),
            other => io::Error::other(other),
        })
    }

    fn objects(&self) -> impl Iterator<Item = ObjectView<'_>> {
        (0..self.listed.len()).map(|position| self.object(position))
    }

    fn object(&self, position: usize) -> ObjectView<'_> {
        let closure = match position {
            _ if self.inline => None,
            0 => Some(self.listed.values().zip(0..).skip(1).map(|(it, place)| (place, it.depth)).collect()),
            _ => Some(self.closures.of(position)).filter(|closure| !closure.is_empty()),
        };
        ObjectView { document: self, record: self.listed[position].record, is_root: position == 0, closure }
    }
}

/// Refuses what would be too deep to read back, or too large once nested objects are repeated.
fn check_limits(records: &[Record<'_>], order: &[usize], options: &WriteOptions) -> Result<(), WriteError> {
    let limits = &options.limits;
    let mut extents = vec![Extent::default(); records.len()];
    let mut is_used = vec![false; records.len()];
    let mut budget = limits.budget(Limit::RepeatedValues);
    for &record in order {
        let extent = records[record]
            .extent(|link| if link.detached { Extent::REFERENCE } else { extents[link.record] });
        extents[record] = extent;
        let mut repeated = 0_u64;
        records[record].for_each_link(|link, _| {
            if !link.detached && std::mem::replace(&mut is_used[link.record], true) {
                repeated = repeated.saturating_add(extents[link.record].values);
            }
        });
        limits.check(Limit::Nesting, extent.depth as u64)?;
        budget.spend(repeated)?;
    }
    Ok(())
}

/// The root and all detached records, breadth first, each id once; and which of them refer to which.
fn list(
    records: &[Record<'_>],
    ids: &[u128],
    root: usize,
) -> (IndexMap<u128, Listed, FxBuildHasher>, References) {
    let (mut listed, mut references) = (IndexMap::default(), References::default());
    listed.insert(ids[root], Listed { record: root, depth: 0 });
    let (mut next, mut targets) = (0, Vec::new());
    while let Some((_, &Listed { record, depth })) = listed.get_index(next) {
        for_each_reference(records, record, &mut |record| {
            let target = listed.entry(ids[record]);
            targets.push(target.index() as u32);
            target.or_insert(Listed { record, depth: depth + 1 });
        });
        references.push(&mut targets);
        next += 1;
    }
    (listed, references)
}

fn for_each_reference(records: &[Record<'_>], record: usize, visit: &mut dyn FnMut(usize)) {
    records[record].for_each_link(|link, _| {
        if link.detached { visit(link.record) } else { for_each_reference(records, link.record, visit) }
    });
}

struct Id(u128);

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:032x}", self.0))
    }
}

struct ObjectView<'d> {
    document: &'d Document<'d>,
    record: usize,
    is_root: bool,
    closure: Option<Vec<Entry>>,
}

impl Serialize for ObjectView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let document = self.document;
        let record = &document.records[self.record];
        let computed = if self.closure.is_some() { 3 + usize::from(self.is_root) } else { 2 };
        let fields = record.fields.iter().filter(|(name, _)| name != names::LOOSE);
        let mut map = serializer.serialize_map(Some(fields.clone().count() + computed))?;
        map.serialize_entry(names::ID, &Id(document.ids[self.record]))?;
        map.serialize_entry(names::TYPE, &record.type_chain)?;
        for (name, node) in fields {
            map.serialize_entry(name, &NodeView { document, node })?;
        }
        if let Some(entries) = &self.closure {
            if self.is_root {
                map.serialize_entry(names::CHILD_COUNT, &entries.len())?;
            }
            map.serialize_entry(names::CLOSURE, &ClosureView { document, entries })?;
        }
        map.end()
    }
}

struct ClosureView<'d> {
    document: &'d Document<'d>,
    entries: &'d [Entry],
}

impl Serialize for ClosureView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let id = |position: u32| Id(self.document.listed.keys()[position as usize]);
        serializer.collect_map(self.entries.iter().map(|&(position, depth)| (id(position), depth)))
    }
}

struct NodeView<'d> {
    document: &'d Document<'d>,
    node: &'d Node<'d>,
}

impl Serialize for NodeView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let document = self.document;
        let view = |node| NodeView { document, node };
        match self.node {
            Node::Null => serializer.serialize_unit(),
            Node::Bool(truth) => truth.serialize(serializer),
            Node::Int(number) => number.serialize(serializer),
            Node::UInt(number) => number.serialize(serializer),
            Node::Float(number) => number.serialize(serializer),
            Node::Text(text) => text.serialize(serializer),
            Node::Ints(numbers) => numbers.serialize(serializer),
            Node::Floats(numbers) => numbers.serialize(serializer),
            Node::List(items) => serializer.collect_seq(items.iter().map(view)),
            Node::Map(fields) => serializer.collect_map(fields.iter().map(|(name, node)| (name, view(node)))),
            &Node::Link(Link { record, detached: false }) => {
                ObjectView { document, record, is_root: false, closure: None }.serialize(serializer)
            }
            &Node::Link(Link { record, detached: true }) => {
                let mut map = serializer.serialize_map(Some(2))?;
                map.serialize_entry(names::REFERENCED_ID, &Id(document.ids[record]))?;
                map.serialize_entry(names::TYPE, names::REFERENCE)?;
                map.end()
            }
        }
    }
}
