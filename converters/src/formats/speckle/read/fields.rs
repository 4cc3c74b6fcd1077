//! Hands out the members of one record.
//!
//! A member moves into a typed field only if it fits there. Whatever is left stays a dynamic member,
//! which is how a round trip keeps what it does not understand.

use std::fmt::Display;
use std::sync::Arc;

use scadkit_objects::{Base, Members, Object, Storage, Units, Value};

use super::build::Builder;
use crate::ReadError;
use crate::formats::speckle::adapt::aliases::RealNames;
use crate::formats::speckle::names::{self, RecordKind, Spellings};
use crate::formats::speckle::record::{Field, Link, Node, Record, whole};

pub struct Fields<'b, 't> {
    pub builder: &'b mut Builder<'t>,
    position: usize,
    record: &'t Record<'t>,
    /// The positions of the members that have moved into typed fields.
    taken: Vec<usize>,
}

impl<'b, 't> Fields<'b, 't> {
    pub fn of(builder: &'b mut Builder<'t>, position: usize) -> Self {
        let record = &builder.table.entries[position].record;
        Self { builder, position, record, taken: Vec::new() }
    }

    pub fn kind(&self) -> RecordKind {
        self.builder.kind(self.position)
    }

    pub fn type_chain(&self) -> &'t str {
        &self.record.type_chain
    }

    pub fn error(&self, cause: impl Display) -> ReadError {
        self.builder.table.error(self.position, cause)
    }

    /// Whether there is a member `name` that is not null.
    pub fn has(&self, name: &str) -> bool {
        self.record.field(name).is_some_and(|node| !matches!(node, Node::Null))
    }

    /// Takes the first member with one of these spellings that `fit` accepts.
    pub fn take<T>(
        &mut self,
        spellings: &[&str],
        mut fit: impl FnMut(&'t Node<'t>) -> Option<T>,
    ) -> Option<T> {
        spellings.iter().find_map(|spelling| {
            let position = self.record.fields.iter().position(|(name, _)| name == spelling)?;
            let value = fit(&self.record.fields[position].1)?;
            self.taken.push(position);
            Some(value)
        })
    }

    pub fn text(&mut self, name: &str) -> Option<String> {
        self.take(&[name], Node::as_str).map(str::to_owned)
    }

    /// Takes a map of values.
    pub fn map(&mut self, name: &str) -> Result<Members, ReadError> {
        let fields =
            self.take(&[name], |node| if let Node::Map(fields) = node { Some(fields) } else { None });
        self.members(fields.map_or(&[], Vec::as_slice))
    }

    /// Takes a single object.
    pub fn object(&mut self, spellings: Spellings) -> Result<Option<Arc<Object>>, ReadError> {
        let Some(node) = self.find(spellings, |fields, node| fields.object_link(node).is_some()) else {
            return Ok(None);
        };
        self.object_link(node).map(|link| self.builder.linked_object(link)).transpose()
    }

    /// Takes a list that holds only objects.
    pub fn objects(&mut self, spellings: Spellings) -> Result<Vec<Arc<Object>>, ReadError> {
        let fits = |fields: &Self, node: &Node<'_>| match node {
            Node::List(items) if fields.chunks(node).is_none() => {
                items.iter().all(|item| fields.object_link(item).is_some())
            }
            _ => false,
        };
        let Some(list) = self.find(spellings, fits) else { return Ok(Vec::new()) };
        let mut objects = Vec::with_capacity(list.list_len().unwrap_or(0));
        for link in list.listed_links() {
            objects.push(self.builder.linked_object(link)?);
        }
        Ok(objects)
    }

    fn find(&mut self, spellings: &[&str], fits: impl Fn(&Self, &Node<'_>) -> bool) -> Option<&'t Node<'t>> {
        let fitting =
            spellings.iter().find(|name| self.record.field(name).is_some_and(|node| fits(self, node)))?;
        self.take(&[fitting], Some)
    }

    fn object_link(&self, node: &Node<'_>) -> Option<Link> {
        node.as_link().filter(|link| self.builder.mentioned_definition(link.record).is_none())
    }

    /// Takes a list of numbers, chunked or not, if `fit` accepts it.
    pub fn numbers<N: Number, T>(
        &mut self,
        spellings: &[&str],
        mut fit: impl FnMut(Vec<N>) -> Option<T>,
    ) -> Result<Option<T>, ReadError> {
        for spelling in spellings {
            let Some(node) = self.record.field(spelling) else { continue };
            if let Some(value) = join(&self.pieces(node)?).and_then(&mut fit) {
                self.take(&[spelling], Some);
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// The record and the data of each chunk, if `node` is a list of chunks.
    fn chunks(&self, node: &Node<'_>) -> Option<Vec<(usize, &'t Node<'t>)>> {
        let table = self.builder.table;
        let chunk = |item| {
            let record = table.linked(item, RecordKind::Chunk)?;
            let data = table.entries[record].record.field("data")?;
            data.list_len().map(|_| (record, data))
        };
        match node {
            Node::List(items) if !items.is_empty() => items.iter().map(chunk).collect(),
            _ => None,
        }
    }

    /// The lists that `node` is chunked into, or else itself.
    fn pieces(&mut self, node: &'t Node<'t>) -> Result<Vec<&'t Node<'t>>, ReadError> {
        let Some(chunks) = self.chunks(node) else { return Ok(vec![node]) };
        chunks.into_iter().map(|(record, data)| self.builder.count_copy(record).map(|()| data)).collect()
    }

    /// Takes the units of something that has lengths. Elsewhere, `units` may well name an area or a force.
    pub fn length_units(&mut self) -> Result<Option<Units>, ReadError> {
        let stated = |text: &&str| !["", "none", "null"].iter().any(|none| none.eq_ignore_ascii_case(text));
        let text = self.take(&["units"], |node| node.as_str().filter(stated));
        text.map(str::parse).transpose().map_err(|error| self.error(error))
    }

    /// The base of something that is drawn, from all members that have not been taken.
    pub fn into_base(mut self, kind: RecordKind, units: Option<Units>) -> Result<Base, ReadError> {
        let table = self.builder.table;
        let material = self.take(names::MATERIAL, |node| table.linked(node, RecordKind::Material));
        let material = material.map(|record| self.builder.material(record)).transpose()?;
        let mut base = self.into_bare_base(kind)?;
        base.units = units;
        base.material = material;
        Ok(base)
    }

    /// The base of something that has neither units nor a material.
    pub fn into_bare_base(mut self, kind: RecordKind) -> Result<Base, ReadError> {
        let record = self.record;
        let mut base = Base::default();
        if record.type_chain != kind.usual_type() {
            base.type_chain = Some(self.builder.shared_text(&record.type_chain));
        }
        base.application_id = self.text("applicationId");

        let real_names = RealNames::of(&record.fields);
        let mut layout = Vec::with_capacity(record.fields.len());
        for (position, (name, node)) in record.fields.iter().enumerate() {
            layout.push((&**name, self.storage(node)));
            if let Some(name) = real_names.get(name).filter(|_| !self.taken.contains(&position)) {
                let value = self.member_value(node)?;
                base.members.insert(self.builder.shared_text(name), value);
            }
        }
        base.layout = Some(self.builder.shared_layout(layout));
        Ok(base)
    }

    fn storage(&self, node: &Node<'_>) -> Storage {
        if self.builder.table.is_tree {
            return Storage::Unspecified;
        }
        let (mut inline, mut detached) = (node.list_len().is_some_and(|len| len > 0), false);
        node.for_each_link(0, &mut |link, _| if link.detached { detached = true } else { inline = true });
        match (detached, inline) {
            (true, _) if self.chunks(node).is_some() => Storage::Chunked,
            (true, _) => Storage::Detached,
            (false, true) => Storage::Inline,
            (false, false) => Storage::Unspecified,
        }
    }

    fn member_value(&mut self, node: &'t Node<'t>) -> Result<Value, ReadError> {
        if self.chunks(node).is_none() {
            return self.value(node);
        }
        let mut joined = Vec::new();
        for piece in self.pieces(node)? {
            if let Value::List(items) = self.value(piece)? {
                joined.extend(items);
            }
        }
        Ok(Value::List(joined))
    }

    fn value(&mut self, node: &'t Node<'t>) -> Result<Value, ReadError> {
        Ok(match node {
            Node::Null => Value::Null,
            Node::Bool(truth) => Value::Bool(*truth),
            Node::Int(number) => Value::Int(*number),
            Node::UInt(number) => Value::UInt(*number),
            Node::Float(number) => Value::Float(*number),
            Node::Text(text) => Value::String(text.to_string()),
            Node::Ints(numbers) => Value::List(numbers.iter().copied().map(Value::from).collect()),
            Node::Floats(numbers) => Value::List(numbers.iter().copied().map(Value::Float).collect()),
            Node::List(items) => {
                let mut values = Vec::with_capacity(items.len());
                for item in items {
                    values.push(self.value(item)?);
                }
                Value::List(values)
            }
            Node::Map(fields) => Value::Map(self.members(fields)?),
            Node::Link(link) => match self.builder.mentioned_definition(link.record) {
                Some(id) => Value::Definition(id),
                None => Value::Object(self.builder.linked_object(*link)?),
            },
        })
    }

    fn members(&mut self, fields: &'t [Field<'t>]) -> Result<Members, ReadError> {
        let (mut members, real_names) = (Members::new(), RealNames::of(fields));
        for (stored, node) in fields {
            if let Some(name) = real_names.get(stored) {
                members.insert(self.builder.shared_text(name), self.value(node)?);
            }
        }
        Ok(members)
    }
}

/// A type that the numbers of a list can be read as.
pub trait Number: Sized {
    fn from_int(number: i64) -> Option<Self>;

    fn from_float(number: f64) -> Option<Self> {
        Self::from_int(whole(number)?)
    }
}

impl Number for f64 {
    fn from_int(number: i64) -> Option<Self> {
        Some(number as f64)
    }

    fn from_float(number: f64) -> Option<Self> {
        Some(number)
    }
}

impl Number for u32 {
    fn from_int(number: i64) -> Option<Self> {
        number.try_into().ok()
    }
}

/// The numbers in all `lists`, if there is nothing else in them.
pub fn join<N: Number>(lists: &[&Node<'_>]) -> Option<Vec<N>> {
    let mut joined = Vec::with_capacity(lists.iter().map(|list| list.list_len()).sum::<Option<_>>()?);
    for list in lists {
        let mut push = |number: Option<N>| number.map(|number| joined.push(number));
        match list {
            Node::Ints(numbers) => numbers.iter().try_for_each(|&number| push(N::from_int(number.into()))),
            Node::Floats(numbers) => numbers.iter().try_for_each(|&number| push(N::from_float(number))),
            Node::List(items) => items.iter().try_for_each(|item| push(N::from_float(item.as_f64()?))),
            _ => None,
        }?;
    }
    Some(joined)
}
