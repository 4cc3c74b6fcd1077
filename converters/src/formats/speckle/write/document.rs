//! Lists the detached records of a model, and serializes them.

use std::borrow::Cow;
use std::io::{self, Write};
use std::mem;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

use super::closures::{Closures, Entry, References};
use super::ids::{Id, Ids};
use super::variants::{Expansion, Variant};
use crate::formats::speckle::family::VariantId;
use crate::formats::speckle::names;
use crate::formats::speckle::order::writing_order;
use crate::formats::speckle::record::{Extent, Link, Node, Record};
use crate::shared::pipe::write_piped;
use crate::{Limit, WriteError, WriteOptions};

/// A record or a variant at the top level of the file.
#[derive(Clone, Copy)]
struct Listed {
    record: usize,
    variant: Option<VariantId>,
    /// The fewest references that lead to it from the root.
    depth: u32,
}

pub struct Document<'a> {
    records: Vec<Record<'a>>,
    variants: Vec<Variant<'a>>,
    ids: Ids,
    /// By id, from the root outward. The order depends on nothing but the content.
    listed: IndexMap<Id, Listed, FxBuildHasher>,
    closures: Closures,
    inline: bool,
    /// How deep the values of an object nest.
    depth: usize,
}

impl<'a> Document<'a> {
    pub fn new(
        records: Vec<Record<'a>>,
        variants: Vec<Variant<'a>>,
        root: usize,
        options: &WriteOptions,
    ) -> Result<Self, WriteError> {
        let order = writing_order(&records, root)?;
        let depth = check_limits(&records, variants.len(), &order, options)?;
        let ids = Ids::new(&records, &variants, &order);
        drop(order);
        let (listed, references) = list(&records, variants.len(), &ids, root);
        let closures = Closures::new(references);
        Ok(Self { records, variants, ids, listed, closures, inline: options.inline, depth })
    }

    /// The ids of the objects at the top level, the root's first.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = String> {
        self.listed.keys().map(Id::to_string)
    }

    /// Writes the object that has this position among the [`ids`](Self::ids) as JSON.
    pub fn write_object(&self, position: usize, out: &mut impl Write) -> io::Result<()> {
        Ok(serde_json::to_writer(out, &self.object(position, &mut Expansion::default()))?)
    }

    /// One object to a line, so that line-based tools work on the file.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (open, close) = if self.inline { ("", "\n") } else { ("[", "]\n") };
        write_piped(out, self.depth, |out| {
            let mut expansion = Expansion::default();
            for position in 0..self.listed.len() {
                out.write_all(if position == 0 { open } else { ",\n" }.as_bytes())?;
                serde_json::to_writer(&mut *out, &self.object(position, &mut expansion))?;
            }
            out.write_all(close.as_bytes())
        })
    }

    pub fn write_message_pack(&self, out: &mut dyn Write) -> io::Result<()> {
        write_piped(out, self.depth, |out| {
            let (serializer, mut expansion) = (&mut rmp_serde::Serializer::new(out), Expansion::default());
            let written = if self.inline {
                self.object(0, &mut expansion).serialize(serializer)
            } else {
                serializer.serialize_seq(Some(self.listed.len())).and_then(|mut list| {
                    for position in 0..self.listed.len() {
                        list.serialize_element(&self.object(position, &mut expansion))?;
                    }
                    SerializeSeq::end(list)
                })
            };
            written.map_err(io::Error::other)
        })
    }

    /// If the object is a variant, its records are made in `expansion`.
    fn object<'d>(&'d self, position: usize, expansion: &'d mut Expansion<'a>) -> ObjectView<'d> {
        let closure = match position {
            _ if self.inline => None,
            0 => Some(self.listed.values().zip(0..).skip(1).map(|(it, place)| (place, it.depth)).collect()),
            _ => Some(self.closures.of(position)).filter(|closure| !closure.is_empty()),
        };
        let (id, Listed { record, variant, .. }) = (self.listed.keys()[position], self.listed[position]);
        let (record, transform) = match variant {
            Some(variant) => {
                expansion.fill(&self.records, self.variants[variant.index()]);
                (&expansion.instance, Some((self.ids.of_transform(variant), &expansion.transform)))
            }
            None => (&self.records[record], None),
        };
        ObjectView { is_root: position == 0, closure, transform, ..ObjectView::nested(self, id, record) }
    }
}

/// Refuses what would be too deep to read back, or too large once nested objects are repeated. Returns the depth.
fn check_limits(
    records: &[Record<'_>],
    variants: usize,
    order: &[usize],
    options: &WriteOptions,
) -> Result<usize, WriteError> {
    let limits = &options.limits;
    let mut extents = vec![Extent::default(); records.len()];
    let (mut is_used, mut is_variant_used) = (vec![false; records.len()], vec![false; variants]);
    let (mut budget, mut depth) = (limits.budget(Limit::RepeatedValues), 0);
    for &record in order {
        let extent = records[record]
            .extent(|link| if link.detached { Extent::REFERENCE } else { extents[link.record] });
        extents[record] = extent;
        let mut repeated = 0_u64;
        records[record].for_each_link(|link, _| {
            let nested = match link.variant {
                // A material is the only object that a variant repeats.
                Some(variant) if !mem::replace(&mut is_variant_used[variant.index()], true) => {
                    records[link.record].material().map(|(_, material)| material).filter(|it| !it.detached)
                }
                _ => Some(link).filter(|_| !link.detached && mem::replace(&mut is_used[link.record], true)),
            };
            repeated = repeated.saturating_add(nested.map_or(0, |nested| extents[nested.record].values));
        });
        depth = depth.max(extent.depth);
        limits.check(Limit::Nesting, extent.depth as u64)?;
        budget.spend(repeated)?;
    }
    Ok(depth)
}

/// The root and all detached records, breadth first, each id once; and which of them refer to which.
fn list(
    records: &[Record<'_>],
    variants: usize,
    ids: &Ids,
    root: usize,
) -> (IndexMap<Id, Listed, FxBuildHasher>, References) {
    let mut listed = IndexMap::with_capacity_and_hasher(variants + records.len(), FxBuildHasher);
    listed.insert(ids.of(Link::new(root, true)), Listed { record: root, variant: None, depth: 0 });
    let (mut references, mut first_variants) = (References::default(), FxHashMap::default());
    let (mut next, mut targets) = (0, Vec::new());
    while let Some((_, &Listed { record, variant, depth })) = listed.get_index(next) {
        // The variants of a prototype all refer to the same objects.
        let first = if variant.is_some() { *first_variants.entry(record).or_insert(next) } else { next };
        if first == next {
            for_each_reference(records, record, &mut |link| {
                let target = listed.entry(ids.of(link));
                targets.push(target.index() as u32);
                target.or_insert(Listed { record: link.record, variant: link.variant, depth: depth + 1 });
            });
            references.push(&mut targets);
        } else {
            references.push_like(first);
        }
        next += 1;
    }
    (listed, references)
}

fn for_each_reference(records: &[Record<'_>], record: usize, visit: &mut dyn FnMut(Link)) {
    records[record].for_each_link(|link, _| {
        if link.detached { visit(link) } else { for_each_reference(records, link.record, visit) }
    });
}

struct ObjectView<'d> {
    document: &'d Document<'d>,
    id: Id,
    record: &'d Record<'d>,
    /// What a variant has in place of the transform of its prototype.
    transform: Option<(Id, &'d Record<'d>)>,
    is_root: bool,
    closure: Option<Cow<'d, [Entry]>>,
}

impl<'d> ObjectView<'d> {
    fn nested(document: &'d Document<'d>, id: Id, record: &'d Record<'d>) -> Self {
        Self { document, id, record, transform: None, is_root: false, closure: None }
    }
}

impl Serialize for ObjectView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { document, record, .. } = *self;
        let computed = if self.closure.is_some() { 3 + usize::from(self.is_root) } else { 2 };
        let fields = record.fields.iter().filter(|(name, _)| name != names::LOOSE);
        let mut map = serializer.serialize_map(Some(fields.clone().count() + computed))?;
        map.serialize_entry(names::ID, &self.id)?;
        map.serialize_entry(names::TYPE, &record.type_chain)?;
        for (name, node) in fields {
            match self.transform.filter(|_| name == names::TRANSFORM_MEMBER) {
                Some((id, transform)) => map.serialize_entry(name, &Self::nested(document, id, transform))?,
                None => map.serialize_entry(name, &NodeView { document, node })?,
            }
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
        let id = |position: u32| self.document.listed.keys()[position as usize];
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
            &Node::Link(link) if link.detached => {
                let mut map = serializer.serialize_map(Some(2))?;
                map.serialize_entry(names::REFERENCED_ID, &document.ids.of(link))?;
                map.serialize_entry(names::TYPE, names::REFERENCE)?;
                map.end()
            }
            &Node::Link(link) => {
                ObjectView::nested(document, document.ids.of(link), &document.records[link.record])
                    .serialize(serializer)
            }
        }
    }
}
