//! Gives every object of a model one record, however often it is used.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::{Members, Model, Object, RenderMaterial, Units, Value};

use super::kinds;
use crate::speckle::FORMAT_VERSION;
use crate::speckle::names;
use crate::speckle::record::{Link, Node, Record};
use crate::{Note, WriteOptions};

pub struct Recorder<'a> {
    model: &'a Model,
    pub inline: bool,
    /// The first records are the definitions, by index.
    records: Vec<Record<'a>>,
    shared_objects: FxHashMap<*const Object, usize>,
    materials: FxHashMap<*const RenderMaterial, usize>,
    /// Objects that have a position but no record yet. Linking to them takes no recursion.
    pending: Vec<(usize, &'a Object)>,
    non_finite_numbers: usize,
    renamed: BTreeSet<&'a str>,
}

impl<'a> Recorder<'a> {
    pub fn new(model: &'a Model, options: &WriteOptions) -> Self {
        Self {
            model,
            inline: options.inline,
            records: model.definitions().iter().map(|_| Record::default()).collect(),
            shared_objects: FxHashMap::default(),
            materials: FxHashMap::default(),
            pending: Vec::new(),
            non_finite_numbers: 0,
            renamed: BTreeSet::new(),
        }
    }

    /// Records everything, and returns the position of the root.
    pub fn record_model(&mut self) -> usize {
        for (id, definition) in self.model.definitions_in_order() {
            self.records[id.index()] = kinds::definition(self, definition);
        }
        let mut root = kinds::object(self, self.model.root());
        root.fields.retain(|(name, _)| name != names::FORMAT);
        root.fields.push((names::FORMAT.into(), Node::Int(FORMAT_VERSION.into())));
        while let Some((position, object)) = self.pending.pop() {
            self.records[position] = kinds::object(self, object);
        }
        self.add(root)
    }

    pub fn finish(self) -> (Vec<Record<'a>>, Vec<Note>) {
        let mut notes = Vec::new();
        let unused = self.model.definitions().len() - self.model.definitions_in_order().count();
        if unused > 0 {
            notes.push(format!("definitions that nothing uses are left out ({unused})"));
        }
        if self.non_finite_numbers > 0 {
            let count = self.non_finite_numbers;
            notes.push(format!(
                "Speckle data has no infinity or NaN; such values are written as null ({count})"
            ));
        }
        for name in self.renamed {
            notes.push(format!(
                "the member name {name:?} is taken in Speckle data; it is written with `_` added"
            ));
        }
        (self.records, notes.into_iter().map(Note::new).collect())
    }

    /// The units to state for an object that has none and was not read that way: Speckle's own
    /// programs do not look at its parents. In mixed units, the answer depends on the placement.
    pub fn implied_units(&self) -> Option<Units> {
        (!self.model.has_mixed_units()).then(|| self.model.units())
    }

    pub fn add(&mut self, record: Record<'a>) -> usize {
        self.records.push(record);
        self.records.len() - 1
    }

    pub fn link(&self, record: usize, detached: bool) -> Node<'a> {
        Node::Link(Link { record, detached: detached && !self.inline })
    }

    pub fn object(&mut self, object: &'a Arc<Object>) -> usize {
        let next = self.records.len();
        let is_shared = Arc::strong_count(object) > 1;
        let position =
            if is_shared { *self.shared_objects.entry(Arc::as_ptr(object)).or_insert(next) } else { next };
        if position == next {
            self.add(Record::default());
            self.pending.push((position, object));
        }
        position
    }

    pub fn material(&mut self, material: &'a Arc<RenderMaterial>) -> usize {
        if let Some(&position) = self.materials.get(&Arc::as_ptr(material)) {
            return position;
        }
        let record = kinds::material(self, material);
        let position = self.add(record);
        self.materials.insert(Arc::as_ptr(material), position);
        position
    }

    pub fn float(&mut self, number: f64) -> Node<'a> {
        if number.is_finite() {
            return Node::Float(number);
        }
        self.non_finite_numbers += 1;
        Node::Null
    }

    /// `detached` applies to the objects in `value`.
    pub fn value(&mut self, value: &'a Value, detached: bool) -> Node<'a> {
        match value {
            Value::Bool(truth) => Node::Bool(*truth),
            Value::Int(number) => Node::Int(*number),
            Value::UInt(number) => i64::try_from(*number).map_or(Node::UInt(*number), Node::Int),
            Value::Float(number) => self.float(*number),
            Value::String(text) => Node::Text(text.into()),
            Value::List(items) => Node::List(items.iter().map(|item| self.value(item, detached)).collect()),
            Value::Map(members) => self.map(members, detached),
            Value::Object(object) => {
                let record = self.object(object);
                self.link(record, detached)
            }
            Value::Definition(id) => self.link(id.index(), detached),
            _ => Node::Null,
        }
    }

    pub fn map(&mut self, members: &'a Members, detached: bool) -> Node<'a> {
        let field = |(name, value): (&'a str, &'a Value)| {
            // With a type, the map would be read back as an object, or as a reference.
            let is_taken = name == names::CLOSURE || (name == names::TYPE && value.as_str().is_some());
            let name = if is_taken { self.rename(name, members) } else { name.into() };
            (name, self.value(value, detached))
        };
        Node::Map(members.iter().map(field).collect())
    }

    /// A free name for one of `members` whose own name means something else in the file.
    pub fn rename(&mut self, name: &'a str, members: &Members) -> Cow<'a, str> {
        self.renamed.insert(name);
        let mut free = format!("{name}_");
        while members.get(&free).is_some() {
            free.push('_');
        }
        free.into()
    }
}
