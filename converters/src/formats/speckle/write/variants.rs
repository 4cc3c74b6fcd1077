//! Finds the [variants](crate::formats::speckle::family) among the instances of a model, and makes the records of
//! one when they are needed.

use std::sync::Arc;
use std::{mem, ptr};

use rustc_hash::FxHashMap;
use scadkit_objects::{Base, Instance, Members, Storage, Units, Value};

use crate::formats::speckle::adapt::aliases;
use crate::formats::speckle::family::{Fingerprint, VariantId};
use crate::formats::speckle::names::{self, APPLICATION_ID, TRANSFORM_MEMBER};
use crate::formats::speckle::record::{Link, Node, Record};

#[derive(Clone, Copy)]
pub struct Variant<'a> {
    instance: &'a Instance,
    /// The position of the record that stands for it.
    prototype: usize,
}

/// Sorts instances into families.
#[derive(Default)]
pub struct Families<'a> {
    fingerprint: Fingerprint,
    prototypes: FxHashMap<u128, Variant<'a>>,
    /// The variants that the model may hold in several places.
    shared: FxHashMap<*const Instance, VariantId>,
    pub variants: Vec<Variant<'a>>,
}

impl<'a> Families<'a> {
    /// Returns `None` if the instance needs records of its own.
    pub fn family_of(&mut self, instance: &Instance) -> Option<u128> {
        let (shared, base) = (&mut self.fingerprint, &instance.base);
        instance.hosted.is_empty().then(|| shared.clear())?;
        shared.add((instance.definition, instance.transform.units().map(Units::symbol)));
        shared.add((base.application_id.is_some(), base.material.as_ref().map(Arc::as_ptr)));
        add_base(shared, base, is_own)?;
        if let Some(base) = &instance.transform_base {
            base.material.is_none().then(|| shared.add(&base.application_id))?;
            add_base(shared, base, |_, _| false)?;
        }
        Some(shared.family())
    }

    /// Makes the instance that has this record the prototype of its family, unless that has one.
    pub fn found(&mut self, family: u128, instance: &'a Instance, record: usize) {
        self.prototypes.entry(family).or_insert(Variant { instance, prototype: record });
    }

    /// A reference to the instance as a variant, if another is the prototype of its family.
    pub fn join(&mut self, family: u128, instance: &'a Instance, is_shared: bool) -> Option<Link> {
        let prototype = self.prototypes.get(&family).filter(|it| !ptr::eq(it.instance, instance))?.prototype;
        let next = VariantId::new(self.variants.len())?;
        let id = if is_shared { *self.shared.entry(instance).or_insert(next) } else { next };
        if id == next {
            self.variants.push(Variant { instance, prototype });
        }
        Some(Link { variant: Some(id), ..Link::new(prototype, true) })
    }
}

/// Whether the instances of a family may differ in this member: a text or a number that is written under its name.
fn is_own(name: &str, value: &Value) -> bool {
    let typed =
        [names::DEFINITION, names::HOSTED, names::MATERIAL, &[TRANSFORM_MEMBER, APPLICATION_ID, "units"]];
    own_node(value).is_some()
        && !typed.into_iter().flatten().any(|typed| typed.eq_ignore_ascii_case(name))
        && !aliases::clashes_in_object(name, value)
}

fn own_node(value: &Value) -> Option<Node<'_>> {
    match *value {
        Value::String(ref text) => Some(Node::Text(text.into())),
        Value::Int(number) => Some(Node::Int(number)),
        Value::Float(number) if number.is_finite() => Some(Node::Float(number)),
        _ => None,
    }
}

fn add_base(shared: &mut Fingerprint, base: &Base, is_own: impl Fn(&str, &Value) -> bool) -> Option<()> {
    shared.add((&base.type_chain, base.units.map(Units::symbol), base.layout.is_some()));
    for (name, storage) in base.layout.iter().flat_map(|layout| layout.iter()) {
        // The matrix has to lie inside the instance.
        if storage == Storage::Chunked || (storage == Storage::Detached && name == TRANSFORM_MEMBER) {
            return None;
        }
        shared.add((true, name, storage as u8));
    }
    shared.add(false);
    add_members(shared, &base.members, &is_own)
}

fn add_members(
    shared: &mut Fingerprint,
    members: &Members,
    is_own: &dyn Fn(&str, &Value) -> bool,
) -> Option<()> {
    shared.add(members.len());
    members.iter().try_for_each(|(name, value)| {
        let is_own = is_own(name, value);
        shared.add((name, is_own));
        if is_own { Some(()) } else { add_value(shared, value) }
    })
}

/// Returns `None` for what the recorder has to meet each time: objects, and numbers that get a note.
fn add_value(shared: &mut Fingerprint, value: &Value) -> Option<()> {
    shared.add(mem::discriminant(value));
    match value {
        Value::Null => {}
        Value::Bool(truth) => shared.add(truth),
        Value::Int(number) => shared.add(number),
        Value::UInt(number) => shared.add(number),
        Value::Float(number) if number.is_finite() => shared.add(number.to_bits()),
        Value::String(text) => shared.add(text),
        Value::List(items) => {
            shared.add(items.len());
            items.iter().try_for_each(|item| add_value(shared, item))?;
        }
        Value::Map(members) => add_members(shared, members, &|_, _| false)?,
        _ => return None,
    }
    Some(())
}

/// Where a link to a variant has been turned to a changed copy of its prototype, makes it a variant of that.
pub fn follow_copies(records: &mut [Record<'_>], variants: &mut Vec<Variant<'_>>) {
    for record in records {
        record.for_each_link_mut(|link| {
            if let Some(variant) = link.variant.map(|id| variants[id.index()])
                && variant.prototype != link.record
            {
                link.variant = VariantId::new(variants.len());
                variants.push(Variant { prototype: link.record, ..variant });
            }
        });
    }
}

/// The records of one variant at a time. Going on to another of the same family allocates nothing.
#[derive(Default)]
pub struct Expansion<'a> {
    /// The position of the record that these are copies of.
    prototype: Option<usize>,
    pub instance: Record<'a>,
    pub transform: Record<'a>,
    /// The position that the link from `instance` to `transform` has.
    pub transform_position: usize,
}

impl<'a> Expansion<'a> {
    pub fn fill(&mut self, records: &[Record<'a>], Variant { instance, prototype }: Variant<'a>) {
        if self.prototype.replace(prototype) != Some(prototype) {
            self.instance = records[prototype].clone();
            let link = self.instance.field(TRANSFORM_MEMBER).and_then(Node::as_link);
            self.transform_position = link.map_or(prototype, |link| link.record);
            self.transform = records[self.transform_position].clone();
        }
        // The lists of dynamic members are never flat.
        for (_, node) in &mut self.transform.fields {
            if let Node::Floats(matrix) = node {
                matrix.to_mut().copy_from_slice(&instance.transform.to_rows());
            }
        }
        if let Some(id) = &instance.base.application_id {
            self.instance.set(APPLICATION_ID, Node::Text(id.into()));
        }
        let own = instance.base.members.iter().filter(|(name, value)| is_own(name, value));
        for (name, node) in own.filter_map(|(name, value)| Some((name, own_node(value)?))) {
            self.instance.set(name, node);
        }
    }
}
