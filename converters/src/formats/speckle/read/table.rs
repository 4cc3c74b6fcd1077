//! The records of a file.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::directory::Directory;
use super::variants::{Own, Variants};
use crate::formats::speckle::hash::Hasher;
use crate::formats::speckle::names::RecordKind;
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
    /// While there is one, it takes the place of `by_id`, and detached links do not lead to entries yet.
    directory: Option<Directory>,
    by_id: FxHashMap<Cow<'a, str>, usize>,
    nested_by_content: FxHashMap<u128, usize>,
    hasher: Hasher,
}

impl<'a> Table<'a> {
    /// A table that can take variants, and has to be [resolved](Self::resolve) once it is filled.
    pub fn with_directory() -> Self {
        Self { directory: Some(Directory::default()), ..Self::default() }
    }

    /// Returns `None` if the file has to be read into a table without a directory.
    pub fn resolve(&mut self) -> Option<()> {
        use RecordKind::{DefinitionProxy, InstanceProxy, MaterialProxy};

        // Proxies name single instances, and change their records.
        let is_proxy =
            |entry: &Entry<'_>| matches!(entry.kind, Some(DefinitionProxy | InstanceProxy | MaterialProxy));
        if !self.variants.is_empty() && self.entries.iter().any(is_proxy) {
            return None;
        }
        self.directory.take()?.resolve(self.entries.iter_mut().map(|entry| &mut entry.record))
    }

    /// A link to the listed object `id`, which may come later in the file.
    pub fn refer_to(&mut self, id: Cow<'a, str>) -> Link {
        if let Some(directory) = &mut self.directory {
            return directory.refer_to(&id);
        }
        let record = *self.by_id.entry(id).or_insert_with_key(|id| {
            self.entries.push(Entry { id: Some(id.clone()), ..Entry::default() });
            self.entries.len() - 1
        });
        Link::new(record, true)
    }

    /// Adds an object from the top level. Of two with one id the first counts.
    pub fn list(&mut self, id: Option<Cow<'a, str>>, record: Record<'a>) -> Link {
        let position = match id {
            Some(id) if self.directory.is_none() => self.refer_to(id).record,
            id => {
                if let (Some(directory), Some(id)) = (&mut self.directory, &id) {
                    directory.list(id, self.entries.len(), None);
                }
                self.entries.push(Entry { id, ..Entry::default() });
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

    /// Adds an instance from the top level as a variant. Returns `None` if the table cannot take it.
    pub fn list_variant(&mut self, id: &str, prototype: usize, own: Own) -> Option<()> {
        self.directory.as_mut()?.list(id, prototype, Some(self.variants.add(own)?));
        Some(())
    }

    /// Adds an object from inside another. Copies become one entry, so that a definition which a tree
    /// repeats is shared again. They are told by content, since an edited file has stale ids.
    pub fn nest(&mut self, id: Option<Cow<'a, str>>, record: Record<'a>) -> Link {
        let content = self.hasher.hash(&record, |link| match &self.directory {
            Some(directory) if link.detached => directory.identify(link),
            _ => link.record as u128,
        });
        let record = *self.nested_by_content.entry(content).or_insert_with(|| {
            self.entries.push(Entry {
                kind: Some(RecordKind::of(&record.type_chain)),
                record,
                id,
                listed: false,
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
        self.entries.push(Entry { record: content.clone(), id: id.clone(), kind: *kind, listed: false });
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
