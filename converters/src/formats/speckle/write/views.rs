//! Shows records to serde as Speckle objects, with their ids and closures.

use serde::ser::{Serialize, SerializeMap, Serializer};
use smallvec::SmallVec;

use super::ids::{Id, Ids};
use crate::formats::speckle::names;
use crate::formats::speckle::record::{Node, Record};

/// The objects that one leads to, each with how many references away it is.
pub type Closure = SmallVec<[(Id, u32); 4]>;

/// What is needed to follow a link.
#[derive(Clone, Copy)]
pub struct Context<'d> {
    pub records: &'d [Record<'d>],
    pub ids: &'d Ids,
}

pub struct ObjectView<'d> {
    pub context: Context<'d>,
    pub id: Id,
    pub record: &'d Record<'d>,
    /// What a variant has in place of the transform of its prototype.
    pub transform: Option<(Id, &'d Record<'d>)>,
    pub is_root: bool,
    pub closure: Option<Closure>,
}

impl<'d> ObjectView<'d> {
    fn nested(context: Context<'d>, id: Id, record: &'d Record<'d>) -> Self {
        Self { context, id, record, transform: None, is_root: false, closure: None }
    }
}

impl Serialize for ObjectView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { context, record, .. } = *self;
        let computed = if self.closure.is_some() { 3 + usize::from(self.is_root) } else { 2 };
        let fields = record.fields.iter().filter(|(name, _)| name != names::LOOSE);
        let mut map = serializer.serialize_map(Some(fields.clone().count() + computed))?;
        map.serialize_entry(names::ID, &self.id)?;
        map.serialize_entry(names::TYPE, &record.type_chain)?;
        for (name, node) in fields {
            match self.transform.filter(|_| name == names::TRANSFORM_MEMBER) {
                Some((id, transform)) => map.serialize_entry(name, &Self::nested(context, id, transform))?,
                None => map.serialize_entry(name, &NodeView { context, node })?,
            }
        }
        if let Some(entries) = &self.closure {
            if self.is_root {
                map.serialize_entry(names::CHILD_COUNT, &entries.len())?;
            }
            map.serialize_entry(names::CLOSURE, &ClosureView(entries))?;
        }
        map.end()
    }
}

struct ClosureView<'d>(&'d Closure);

impl Serialize for ClosureView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

struct NodeView<'d> {
    context: Context<'d>,
    node: &'d Node<'d>,
}

impl Serialize for NodeView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let context = self.context;
        let view = |node| NodeView { context, node };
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
                map.serialize_entry(names::REFERENCED_ID, &context.ids.of(link))?;
                map.serialize_entry(names::TYPE, names::REFERENCE)?;
                map.end()
            }
            &Node::Link(link) => {
                ObjectView::nested(context, context.ids.of(link), &context.records[link.record])
                    .serialize(serializer)
            }
        }
    }
}
