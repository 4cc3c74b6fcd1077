//! The records of a file.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::variants::{Own, Variants};
use crate::formats::speckle::family::VariantId;
use crate::formats::speckle::hash::Hasher;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::record::{Extent, Link, Node, Record};
use crate::interface::limits::Budget;
use crate::{LimitError, Place, ReadError};

/// A record, and what else is known of it.
#[derive(Default)]
pub struct Entry<'a> {
    pub record: Record<'a>,
    pub id: Option<Cow<'a, str>>,
    /// `None` as long as the entry has only been referred to.
    pub kind: Option<RecordKind>,
    /// Whether the file lists it at its top level.
    pub listed: bool,
    /// Set for an entry that has no record, until [`Table::link_to_prototypes`] removes it.
    variant: Option<VariantId>,
}

/// What becomes of an entry when those of the variants are removed.
struct Move {
    position: usize,
    variant: Option<VariantId>,
    is_linked: bool,
}

/// Every typed object of a file, whether listed or nested.
#[derive(Default)]
pub struct Table<'a> {
    pub entries: Vec<Entry<'a>>,
    /// The first object of the file, which is the root unless another refers to it.
    pub root: Option<usize>,
    /// Whether the file is one nested tree, which says nothing about what to detach.
    pub is_tree: bool,
    pub variants: Variants,
    /// The position of the prototype of each variant.
    prototypes: Vec<usize>,
    /// The keys are hashes, so that growing and searching the map reads no text.
    by_id: FxHashMap<[u8; 16], usize>,
    nested_by_content: FxHashMap<u128, usize>,
    hasher: Hasher,
}

impl<'a> Table<'a> {
    /// A link to the listed object `id`, which may come later in the file.
    pub fn refer_to(&mut self, id: Cow<'a, str>) -> Link {
        let position = self.position_of(&id);
        self.entries[position].id.get_or_insert(id);
        Link::new(position, true)
    }

    /// The position of the listed object `id`, which gets an empty entry if it has none.
    pub fn position_of(&mut self, id: &str) -> usize {
        let hash = xxhash_rust::xxh3::xxh3_128(id.as_bytes()).to_ne_bytes();
        *self.by_id.entry(hash).or_insert_with(|| {
            self.entries.push(Entry::default());
            self.entries.len() - 1
        })
    }

    /// Adds an object from the top level. Of two with one id the first counts.
    pub fn list(&mut self, id: Option<Cow<'a, str>>, record: Record<'a>) -> Link {
        let position = match id {
            Some(id) => self.refer_to(id).record,
            None => {
                self.entries.push(Entry::default());
                self.entries.len() - 1
            }
        };
        let entry = &mut self.entries[position];
        if entry.kind.is_none() {
            entry.kind = Some(RecordKind::of(&record.type_chain));
            entry.record = record;
            entry.listed = true;
        }
        self.root.get_or_insert(position);
        Link::new(position, true)
    }

    /// Fills the empty entry at `position` with a variant. Returns `None` if there are too many.
    pub fn list_variant(&mut self, position: usize, prototype: usize, own: Own) -> Option<()> {
        let variant = Some(self.variants.add(own)?);
        self.entries[position] = Entry { kind: Some(RecordKind::Instance), variant, ..Entry::default() };
        self.prototypes.push(prototype);
        Some(())
    }

    /// Removes the entries of the variants, and turns their links to the prototypes. No object can be added
    /// afterwards. Returns `None` if the file has to be read without variants.
    pub fn link_to_prototypes(&mut self) -> Option<()> {
        if self.variants.is_empty() {
            return Some(());
        }
        (self.by_id, self.nested_by_content) = Default::default();
        let prototypes = std::mem::take(&mut self.prototypes);
        let mut kept = 0;
        let place = |entry: &Entry<'_>| {
            kept += usize::from(entry.variant.is_none());
            Move { position: kept.saturating_sub(1), variant: entry.variant, is_linked: false }
        };
        let mut places: Vec<_> = self.entries.iter().map(place).collect();
        self.entries.retain(|entry| entry.variant.is_none());
        self.entries.shrink_to_fit();
        self.root = self.root.map(|root| places[root].position);

        // Proxies name single instances, and these members use a record as something other than an instance.
        let mut is_sound = true;
        let reads_record = |name: &str| {
            [names::TRANSFORM_MEMBER, names::UNUSED].contains(&name) || names::DEFINITION.contains(&name)
        };
        for entry in &mut self.entries {
            use RecordKind::{DefinitionProxy, InstanceProxy, MaterialProxy};
            is_sound &= !matches!(entry.kind, Some(DefinitionProxy | InstanceProxy | MaterialProxy));
            for (name, node) in &mut entry.record.fields {
                let allows_variants = !reads_record(name);
                node.for_each_link_mut(&mut |link| {
                    places[link.record].is_linked = true;
                    link.variant = places[link.record].variant;
                    link.record =
                        places[link.variant.map_or(link.record, |id| prototypes[id.index()])].position;
                    is_sound &= allows_variants || link.variant.is_none();
                });
            }
        }
        // An instance that nothing refers to might be the root, or be counted in a note.
        let is_linked = places.iter().all(|place| place.is_linked || place.variant.is_none())
            && prototypes.iter().all(|&prototype| places[prototype].is_linked);
        (is_sound && is_linked).then_some(())
    }

    /// Adds an object from inside another. Copies become one entry, so that a definition which a tree
    /// repeats is shared again. They are told by content, since an edited file has stale ids.
    pub fn nest(&mut self, id: Option<Cow<'a, str>>, record: Record<'a>) -> Link {
        let content = self.hasher.hash(&record, |link| link.record as u128);
        let record = *self.nested_by_content.entry(content).or_insert_with(|| {
            self.entries.push(Entry {
                kind: Some(RecordKind::of(&record.type_chain)),
                record,
                id,
                ..Entry::default()
            });
            self.entries.len() - 1
        });
        Link::new(record, false)
    }

    /// Adds a copy of an entry, to be changed.
    pub fn copy(&mut self, record: usize, budget: &mut Budget) -> Result<usize, ReadError> {
        let Entry { record: content, id, kind, .. } = &self.entries[record];
        budget
            .spend(content.extent(|_| Extent::REFERENCE).values)
            .map_err(|it| self.past_limit(record, it))?;
        self.entries.push(Entry { record: content.clone(), id: id.clone(), kind: *kind, ..Entry::default() });
        Ok(self.entries.len() - 1)
    }

    /// The record that `node` links to, if that is of `kind`.
    pub fn linked(&self, node: &Node<'_>, kind: RecordKind) -> Option<usize> {
        node.as_link().map(|link| link.record).filter(|&record| self.entries[record].kind == Some(kind))
    }

    /// Names a record for a message, as in `Mesh "lid" (id 5fd2…)` with the whole id.
    pub fn describe(&self, record: usize) -> String {
        let Entry { record, id, .. } = &self.entries[record];
        let mut text =
            record.type_chain.rsplit(['.', ':']).next().unwrap_or_default().escape_debug().to_string();
        if let Some(name) = record.field("name").and_then(Node::as_str) {
            text += &format!(" {name:?}");
        }
        if let Some(id) = id {
            text += &format!(" (id {})", id.escape_debug());
        }
        text
    }

    pub fn past_limit(&self, record: usize, error: LimitError) -> ReadError {
        error.at(Place::Object(self.describe(record)))
    }

    pub fn error(&self, record: usize, cause: impl std::fmt::Display) -> ReadError {
        ReadError::invalid(Place::Object(self.describe(record)), cause)
    }
}
