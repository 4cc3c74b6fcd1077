//! Puts one record together: typed fields and dynamic members, laid out as they were read.

use std::borrow::Cow;
use std::sync::Arc;

use scadkit_objects::{Base, Members, Object, Storage, Units, Value};

use super::recorder::Recorder;
use crate::SpeckleForm;
use crate::formats::speckle::adapt::{additions, aliases};
use crate::formats::speckle::names::{self, RecordKind, Spellings};
use crate::formats::speckle::proxies;
use crate::formats::speckle::record::{Field, Node, Record};

/// The members that are worked out when a record is written.
const COMPUTED: [&str; 4] = [names::ID, names::TYPE, names::CLOSURE, names::CHILD_COUNT];

/// A list of numbers with more items than this is chunked.
const LONG_LIST: usize = 1_000;
/// The most items in a chunk, as in the meshes of Speckle's own SDKs.
const CHUNK_SIZE: usize = 31_250;
/// The same for `faces` and `colors`. It has to be a multiple of four, because the viewer takes each chunk
/// of a mesh of triangles to start with a face.
const FACE_CHUNK_SIZE: usize = 62_500;

/// When a typed field is written although it is empty or has its default value.
#[derive(Clone, Copy, PartialEq)]
pub enum Presence {
    /// Unless the object was read without it.
    Usual,
    /// Only if the object was read with it.
    Optional,
}

pub struct Draft<'r, 'a> {
    recorder: &'r mut Recorder<'a>,
    kind: RecordKind,
    base: &'a Base,
    fields: Vec<Field<'a>>,
}

impl<'r, 'a> Draft<'r, 'a> {
    pub fn new(recorder: &'r mut Recorder<'a>, kind: RecordKind, base: &'a Base) -> Self {
        Self { recorder, kind, base, fields: Vec::new() }
    }

    pub fn type_chain(&self) -> &'a str {
        self.base.type_chain.as_deref().unwrap_or(self.kind.usual_type())
    }

    /// Whether the object was made by a program, rather than read from Speckle data.
    pub fn is_new(&self) -> bool {
        self.base.layout.is_none()
    }

    /// Adds a typed field that may have nothing to say. `make` is told whether to detach objects.
    pub fn field(
        &mut self,
        spellings: Spellings,
        presence: Presence,
        is_default: bool,
        make: impl FnOnce(&mut Recorder<'a>, Option<bool>) -> Node<'a>,
    ) {
        let is_free = |name: &str| self.base.members.get(name).is_none();
        let as_read = self.base.layout.as_ref().and_then(|layout| {
            spellings.iter().copied().find(|name| is_free(name) && layout.find(name).is_some())
        });
        let name = as_read.unwrap_or(spellings[0]);
        let is_expected =
            as_read.is_some() || (self.is_new() && presence == Presence::Usual && is_free(name));
        if !is_default || is_expected {
            let storage = self.storage(name);
            let node = make(self.recorder, detaches(storage));
            self.push(name.into(), storage, node);
        }
    }

    /// Adds a typed field that holds no objects.
    pub fn plain(&mut self, spellings: Spellings, presence: Presence, is_default: bool, node: Node<'a>) {
        self.field(spellings, presence, is_default, |_, _| node);
    }

    pub fn list(&mut self, spellings: Spellings, presence: Presence, list: Node<'a>) {
        self.plain(spellings, presence, list.list_len() == Some(0), list);
    }

    pub fn objects(&mut self, spellings: Spellings, presence: Presence, objects: &'a [Arc<Object>]) {
        self.field(spellings, presence, objects.is_empty(), |recorder, detached| {
            Node::List(objects.iter().map(|object| recorder.item(object, detached.unwrap_or(true))).collect())
        });
    }

    pub fn parameters(&mut self, parameters: &'a Members) {
        self.field(&["parameters"], Presence::Optional, parameters.is_empty(), |recorder, detached| {
            recorder.parameters(parameters, detached.unwrap_or(false))
        });
    }

    fn storage(&self, name: &str) -> Storage {
        let found = self.base.layout.as_ref().and_then(|layout| layout.find(name));
        found.map_or(Storage::Unspecified, |(_, storage)| storage)
    }

    fn push(&mut self, name: Cow<'a, str>, storage: Storage, node: Node<'a>) {
        let is_chunked = match (storage, node.list_len()) {
            (Storage::Chunked, Some(_)) => true,
            (Storage::Unspecified, Some(len)) => len > LONG_LIST && holds_numbers(&node),
            _ => false,
        };
        let size = if ["faces", "colors"].contains(&&*name) { FACE_CHUNK_SIZE } else { CHUNK_SIZE };
        let node = if is_chunked && !self.recorder.inline { self.chunked(node, size) } else { node };
        self.fields.push((name, node));
    }

    fn chunked(&mut self, list: Node<'a>, size: usize) -> Node<'a> {
        let pieces = match list {
            short if short.list_len() <= Some(size) => vec![short],
            Node::Floats(Cow::Borrowed(all)) => {
                all.chunks(size).map(|part| Node::Floats(part.into())).collect()
            }
            Node::Floats(all) => all.chunks(size).map(|part| Node::Floats(part.to_vec().into())).collect(),
            Node::Ints(all) => all.chunks(size).map(|part| Node::Ints(part.into())).collect(),
            Node::List(all) => all.chunks(size).map(|part| Node::List(part.into())).collect(),
            other => vec![other],
        };
        let link = |data| {
            let chunk = Record { type_chain: names::DATA_CHUNK.into(), fields: vec![("data".into(), data)] };
            let chunk = self.recorder.add(chunk);
            self.recorder.link(chunk, true)
        };
        Node::List(pieces.into_iter().map(link).collect())
    }

    /// Finishes something that has lengths.
    pub fn finish(self) -> Record<'a> {
        let is_unstated = self.is_new() && self.base.members.get("units").is_none();
        let units = self.base.units.or(self.recorder.implied_units().filter(|_| is_unstated));
        self.finish_in(units)
    }

    /// Adds `units` and the rest of the base.
    pub fn finish_in(mut self, units: Option<Units>) -> Record<'a> {
        let base = self.base;
        if let Some(material) = &base.material {
            self.field(names::MATERIAL, Presence::Usual, false, |recorder, detached| {
                let record = recorder.material(material);
                recorder.link(record, detached.unwrap_or(false))
            });
        }
        if let Some(units) = units {
            self.recorder.note_units(units);
            self.plain(&["units"], Presence::Usual, false, Node::Text(units.symbol().into()));
        }
        if let Some(id) = &base.application_id {
            self.plain(&["applicationId"], Presence::Usual, false, Node::Text(id.into()));
        }
        self.add_dynamic_members();
        if let Some(layout) = &base.layout {
            self.fields
                .sort_by_cached_key(|(name, _)| layout.find(name).map_or(usize::MAX, |(place, _)| place));
        }
        let mut record = Record { type_chain: self.type_chain().into(), fields: self.fields };
        if additions::lacks_domain(&record) {
            let interval = self.recorder.add(additions::unit_interval());
            additions::add(&mut record, additions::DOMAIN, self.recorder.link(interval, false));
        }
        record
    }

    fn add_dynamic_members(&mut self) {
        let members = &self.base.members;
        if members.is_empty() {
            return;
        }
        let typed: Vec<_> = self.fields.iter().map(|(name, _)| name.clone()).collect();
        // A null stood for a typed field that has since been set.
        let is_stale = |name: &str, value: &Value| {
            *value == Value::Null && (COMPUTED.contains(&name) || typed.iter().any(|typed| typed == name))
        };
        let is_proxies = self.recorder.form == SpeckleForm::Proxies;
        let aliases = self.recorder.aliases(members, |name, value| {
            let clashes = typed.iter().any(|typed| typed.eq_ignore_ascii_case(name))
                || aliases::clashes_in_object(name, value)
                || (is_proxies && proxies::needs_name(self.kind, name, value));
            clashes && !is_stale(name, value)
        });
        for (name, value) in members.iter().filter(|(name, value)| !is_stale(name, value)) {
            let name = aliases.stored_name(name);
            let storage = self.storage(&name);
            let node = self.recorder.value(value, detaches(storage).unwrap_or(name.starts_with('@')));
            self.push(name, storage, node);
        }
        self.fields.extend(aliases.into_table());
    }
}

fn detaches(storage: Storage) -> Option<bool> {
    match storage {
        Storage::Detached => Some(true),
        Storage::Inline | Storage::Chunked => Some(false),
        _ => None,
    }
}

fn holds_numbers(list: &Node<'_>) -> bool {
    match list {
        Node::List(items) => items.iter().all(|item| item.as_f64().is_some()),
        _ => true,
    }
}
