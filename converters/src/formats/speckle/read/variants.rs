//! The [variants](crate::formats::speckle::family) that have been read, and the objects that are made of them.

use std::mem;
use std::sync::Arc;

use scadkit_objects::{Object, Transform, Value};

use crate::formats::speckle::family::VariantId;
use crate::formats::speckle::names;
use crate::formats::speckle::record::{Node, Record};

/// What a variant does not share with its prototype.
pub struct Own {
    pub matrix: [f64; 16],
    /// The texts and numbers among the members that [may differ](may_differ), in the order of the record.
    pub values: Box<[Value]>,
}

/// Whether the instances of a family may have different texts or numbers in this member.
pub fn may_differ(name: &str) -> bool {
    name != "units" && name != names::CHILD_COUNT
}

enum State {
    /// Each has a box of its own, so that the memory of one can go into the object of the next.
    Read(Box<Own>),
    Built(Arc<Object>),
    Invalid,
}

#[derive(Default)]
pub struct Variants(Vec<State>);

impl Variants {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add(&mut self, own: Own) -> Option<VariantId> {
        VariantId::new(self.0.len()).inspect(|_| self.0.push(State::Read(Box::new(own))))
    }

    /// How many have the matrix of an earlier one, at most.
    pub fn repeated_matrices(&self) -> usize {
        let hash = |state: &State| match state {
            State::Read(own) => xxhash_rust::xxh3::xxh3_64(own.matrix.map(f64::to_ne_bytes).as_flattened()),
            _ => 0,
        };
        let mut hashes: Vec<_> = self.0.iter().map(hash).collect();
        hashes.sort_unstable();
        hashes.dedup();
        self.len() - hashes.len()
    }

    /// The object of a variant, given the object and the record of its prototype. Returns `None` if its matrix
    /// is not valid.
    pub fn object(&mut self, id: VariantId, prototype: &Object, record: &Record<'_>) -> Option<Arc<Object>> {
        let state = &mut self.0[id.index()];
        let object = match mem::replace(state, State::Invalid) {
            State::Read(own) => vary(prototype, record, *own)?,
            State::Built(object) => object,
            State::Invalid => return None,
        };
        *state = State::Built(Arc::clone(&object));
        Some(object)
    }
}

fn vary(prototype: &Object, record: &Record<'_>, own: Own) -> Option<Arc<Object>> {
    let Object::Instance(prototype) = prototype else { return None };
    let mut instance = prototype.clone();
    instance.transform = Transform::from_rows(own.matrix).with_units(prototype.transform.units());

    let is_scalar = |node: &Node<'_>| node.as_str().is_some() || node.as_f64().is_some();
    let fields = record.fields.iter().filter(|(name, node)| is_scalar(node) && may_differ(name));
    for (value, (name, _)) in own.values.into_iter().zip(fields) {
        match value {
            Value::String(id) if name == names::APPLICATION_ID => instance.base.application_id = Some(id),
            value => *instance.base.members.iter_mut().find(|(own, _)| own == name)?.1 = value,
        }
    }
    instance.transform.is_affine().then(|| instance.into())
}
