//! Gives every object of a model one record, however often it is used.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::{Definition, Members, Model, Object, RenderMaterial, Units, Value};

use super::kinds;
use super::variants::{Families, Variant};
use crate::formats::speckle::FORMAT_VERSION;
use crate::formats::speckle::adapt::aliases::{self, Aliases};
use crate::formats::speckle::adapt::material_names::distinct_names;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::record::{Link, Node, Record};
use crate::{Note, SpeckleForm, WriteOptions};

/// How many aliases get a note each. The rest are counted.
const NOTED_ALIASES: usize = 3;

pub struct Recorder<'a> {
    model: &'a Model,
    pub inline: bool,
    pub form: SpeckleForm,
    /// The first records are the definitions, by index.
    records: Vec<Record<'a>>,
    shared_objects: FxHashMap<*const Object, usize>,
    materials: FxHashMap<*const RenderMaterial, (usize, &'a RenderMaterial)>,
    /// Objects that have a position but no record yet. Linking to them takes no recursion.
    pending: Vec<(usize, &'a Object)>,
    families: Families<'a>,
    non_finite_numbers: usize,
    /// Notes on what Speckle's viewer will get wrong.
    misreadings: BTreeSet<String>,
    /// An alias that has been chosen for each name.
    aliased: BTreeMap<&'a str, String>,
    is_in_definition: bool,
    /// A few numbers of each shape in a definition, by which to tell most other shapes from it.
    defined_shapes: FxHashSet<(usize, [[u64; 3]; 3])>,
}

impl<'a> Recorder<'a> {
    pub fn new(model: &'a Model, options: &WriteOptions) -> Self {
        Self {
            model,
            inline: options.inline,
            form: options.speckle,
            records: model.definitions().iter().map(|_| Record::default()).collect(),
            shared_objects: FxHashMap::default(),
            materials: FxHashMap::default(),
            pending: Vec::new(),
            families: Families::default(),
            non_finite_numbers: 0,
            misreadings: BTreeSet::new(),
            aliased: BTreeMap::new(),
            is_in_definition: true,
            defined_shapes: FxHashSet::default(),
        }
    }

    /// Records everything, and returns the position of the root.
    pub fn record_model(&mut self) -> usize {
        for (id, definition) in self.model.definitions().iter() {
            self.records[id.index()] = kinds::definition(self, definition);
        }
        self.record_pending();

        // An object that is both inside and outside of definitions is recorded once more.
        self.is_in_definition = false;
        self.shared_objects.clear();
        let mut root = kinds::object(self, self.model.root());
        root.remove(names::FORMAT);
        if let Some(unused) = self.unused_definitions() {
            root.set(names::UNUSED, unused);
        }
        root.set(names::FORMAT, Node::Int(FORMAT_VERSION.into()));
        self.record_pending();

        for (material, name) in distinct_names(self.materials.values().copied()) {
            self.records[material].set("name", Node::Text(name.into()));
        }
        self.add(root)
    }

    fn record_pending(&mut self) {
        while let Some((position, object)) = self.pending.pop() {
            self.records[position] = kinds::object(self, object);
        }
    }

    /// They are listed in a map, because the viewer draws what it finds in a list but looks into no map.
    fn unused_definitions(&self) -> Option<Node<'a>> {
        let used: FxHashSet<_> = self.model.definitions_in_order().map(|(id, _)| id).collect();
        let unused = self.model.definitions().iter().filter(|(id, _)| !used.contains(id));
        let unused = unused.filter(|(_, definition)| **definition != Definition::default());
        let links: Vec<_> = unused.map(|(id, _)| self.link(id.index(), true)).collect();
        (!links.is_empty()).then(|| Node::Map(vec![("definitions".into(), Node::List(links))]))
    }

    /// Whether `object` is a shape outside of all definitions that may equal one inside.
    pub fn is_outside_and_inside_definitions(&mut self, object: &Object) -> bool {
        let points = match object {
            Object::Mesh(mesh) => mesh.vertices(),
            Object::Polyline(polyline) => polyline.points(),
            _ => return false,
        };
        let sample =
            |index| points.get(index).map_or([0; 3], |it: &[f64; 3]| it.map(|x| (x + 0.0).to_bits()));
        let key = (points.len(), [0, points.len() / 2, points.len().saturating_sub(2)].map(sample));
        if self.is_in_definition {
            self.defined_shapes.insert(key);
        }
        !self.is_in_definition && self.defined_shapes.contains(&key)
    }

    pub fn finish(self) -> (Vec<Record<'a>>, Vec<Variant<'a>>, Vec<Note>) {
        let mut notes = Vec::new();
        if self.non_finite_numbers > 0 {
            let count = self.non_finite_numbers;
            notes.push(format!(
                "Speckle data has no infinity or NaN; such values are written as null ({count})"
            ));
        }
        notes.extend(self.misreadings);
        for (name, alias) in self.aliased.iter().take(NOTED_ALIASES) {
            notes.push(format!(
                "Speckle cannot take the name {name:?}, so other programs see it as {alias:?}"
            ));
        }
        if let Some(more @ 1..) = self.aliased.len().checked_sub(NOTED_ALIASES) {
            notes.push(format!("further names are changed for Speckle in the same way ({more})"));
        }
        (self.records, self.families.variants, notes.into_iter().map(Note::new).collect())
    }

    /// The units to state for an object that has none and was not read that way: Speckle's own
    /// programs do not look at its parents. In mixed units, the answer depends on the placement.
    pub fn implied_units(&self) -> Option<Units> {
        (!self.model.has_mixed_units()).then(|| self.model.units())
    }

    pub fn note_units(&mut self, units: Units) {
        if matches!(units, Units::Yards | Units::UsSurveyFeet) {
            self.misreadings.insert(format!(
                "Speckle's viewer does not know the unit `{units}`, and takes it for metres"
            ));
        }
    }

    pub fn note_instance_type(&mut self, type_chain: Option<&str>) {
        if self.form == SpeckleForm::Blocks
            && type_chain.is_some_and(|it| RecordKind::of(it) != RecordKind::Instance)
        {
            self.misreadings.insert(
                "Speckle's viewer misplaces instances of unknown types, unless they are written as proxies"
                    .into(),
            );
        }
    }

    pub fn add(&mut self, record: Record<'a>) -> usize {
        self.records.push(record);
        self.records.len() - 1
    }

    pub fn link(&self, record: usize, detached: bool) -> Node<'a> {
        Node::Link(Link::new(record, detached && !self.inline))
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

    /// A link to an object in a list. If that is an instance like an earlier one, it gets no record.
    pub fn item(&mut self, object: &'a Arc<Object>, detached: bool) -> Node<'a> {
        // Making proxies changes each instance in its own way.
        let allows_variants = detached && !self.inline && self.form == SpeckleForm::Blocks;
        if let (true, Object::Instance(instance)) = (allows_variants, &**object)
            && let Some(family) = self.families.family_of(instance)
        {
            if let Some(link) = self.families.join(family, instance, Arc::strong_count(object) > 1) {
                return Node::Link(link);
            }
            let record = self.object(object);
            self.families.found(family, instance, record);
            return self.link(record, detached);
        }
        let record = self.object(object);
        self.link(record, detached)
    }

    pub fn material(&mut self, material: &'a Arc<RenderMaterial>) -> usize {
        if let Some(&(position, _)) = self.materials.get(&Arc::as_ptr(material)) {
            return position;
        }
        let record = kinds::material(self, material);
        let position = self.add(record);
        self.materials.insert(Arc::as_ptr(material), (position, material));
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
            Value::Map(members) => {
                self.map(members, detached, |name, value| aliases::clashes_in_map(name, value, members))
            }
            Value::Object(object) => {
                let record = self.object(object);
                self.link(record, detached)
            }
            Value::Definition(id) => self.link(id.index(), detached),
            _ => Node::Null,
        }
    }

    pub fn parameters(&mut self, parameters: &'a Members, detached: bool) -> Node<'a> {
        self.map(parameters, detached, |name, _| aliases::is_unusable_in_map(name))
    }

    fn map(
        &mut self,
        members: &'a Members,
        detached: bool,
        clashes: impl Fn(&str, &Value) -> bool,
    ) -> Node<'a> {
        let aliases = self.aliases(members, clashes);
        let field = |(name, value)| (aliases.stored_name(name), self.value(value, detached));
        let mut fields: Vec<_> = members.iter().map(field).collect();
        fields.extend(aliases.into_table());
        Node::Map(fields)
    }

    /// Chooses aliases for those of `members` that `clashes` holds for, and remembers them for a note.
    pub fn aliases(&mut self, members: &'a Members, clashes: impl Fn(&str, &Value) -> bool) -> Aliases<'a> {
        let aliases = Aliases::choose(members, clashes);
        for (name, alias) in aliases.iter() {
            self.aliased.entry(name).or_insert_with(|| alias.to_owned());
        }
        aliases
    }
}
