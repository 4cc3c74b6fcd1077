//! Fills the table straight from a serde deserializer.

use std::borrow::Cow;
use std::fmt;

use indexmap::IndexMap;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::table::Table;
use crate::formats::speckle::names;
use crate::formats::speckle::record::{Field, ListBuilder, Node, Record};

const EXPECTED: &str = "Speckle data: an object with a `speckle_type`, or a list of such objects";

pub struct Parser<'a> {
    pub table: Table<'a>,
    /// Set when the error that serde returns is due to the limit on nesting.
    pub too_deep: bool,
    levels_left: usize,
    /// Empty lists to gather fields in, so that each record allocates once and no more than it needs.
    spare: Vec<Vec<Field<'a>>>,
}

impl<'a> Parser<'a> {
    pub fn new(table: Table<'a>, nesting: usize) -> Self {
        Self { table, too_deep: false, levels_left: nesting, spare: Vec::new() }
    }

    /// Reads a list of objects, or a single one.
    pub fn document<D: Deserializer<'a>>(&mut self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(TopLevel { parser: self, id: None, in_list: false })
    }

    /// Reads one object of a list, which has `id` unless it states its own.
    pub fn listed<D: Deserializer<'a>>(
        &mut self,
        id: Option<&'a str>,
        deserializer: D,
    ) -> Result<(), D::Error> {
        TopLevel { parser: self, id, in_list: true }.deserialize(deserializer)
    }

    fn nested<T, E: de::Error>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        if self.levels_left == 0 {
            self.too_deep = true;
            return Err(E::custom("nested too deeply"));
        }
        self.levels_left -= 1;
        let result = read(self);
        self.levels_left += 1;
        result
    }

    fn fields<A: MapAccess<'a>>(&mut self, mut map: A) -> Result<Vec<Field<'a>>, A::Error> {
        self.nested(|parser| {
            let mut fields = parser.spare.pop().unwrap_or_default();
            while let Some(key) = map.next_key_seed(AnyNode(parser))? {
                let Node::Text(name) = key else { return Err(de::Error::custom("a key is not text")) };
                // Closures can make up most of a file, and the references say the same.
                if name == names::CLOSURE {
                    map.next_value::<IgnoredAny>()?;
                } else {
                    fields.push((name, map.next_value_seed(AnyNode(parser))?));
                }
            }
            keep_last_of_each_name(&mut fields);
            Ok(fields)
        })
    }

    fn map_node(&mut self, mut fields: Vec<Field<'a>>) -> Result<Node<'a>, &'static str> {
        Ok(match take_text(&mut fields, names::TYPE) {
            None => Node::Map(self.keep(fields)),
            Some(type_chain) if type_chain == names::REFERENCE => {
                let id = take_text(&mut fields, names::REFERENCED_ID);
                fields.clear();
                self.spare.push(fields);
                Node::Link(self.table.refer_to(id.ok_or("a reference has no `referencedId`")?))
            }
            Some(type_chain) => {
                let (id, record) = self.typed(type_chain, fields);
                Node::Link(self.table.nest(id, record))
            }
        })
    }

    /// Parts a typed object into its id and its content.
    fn typed(
        &mut self,
        type_chain: Cow<'a, str>,
        mut fields: Vec<Field<'a>>,
    ) -> (Option<Cow<'a, str>>, Record<'a>) {
        let id = take_text(&mut fields, names::ID);
        fields.retain(|(name, node)| {
            name != names::CHILD_COUNT && !(name == names::ID && matches!(node, Node::Null))
        });
        (id, Record { type_chain, fields: self.keep(fields) })
    }

    fn keep(&mut self, mut gathered: Vec<Field<'a>>) -> Vec<Field<'a>> {
        let mut kept = Vec::with_capacity(gathered.len());
        kept.append(&mut gathered);
        self.spare.push(gathered);
        kept
    }
}

/// As the JSON parsers of Speckle's SDKs do.
fn keep_last_of_each_name(fields: &mut Vec<Field<'_>>) {
    const FEW: usize = 24;
    let is_repeated = |at: usize| fields[..at].iter().any(|(earlier, _)| *earlier == fields[at].0);
    if fields.len() > FEW || (1..fields.len()).any(is_repeated) {
        let distinct: IndexMap<_, _> = fields.drain(..).collect();
        fields.extend(distinct);
    }
}

fn take_text<'a>(fields: &mut Vec<Field<'a>>, name: &str) -> Option<Cow<'a, str>> {
    let position = fields.iter().position(|(own, node)| own == name && matches!(node, Node::Text(_)))?;
    match fields.remove(position) {
        (_, Node::Text(text)) => Some(text),
        _ => None,
    }
}

/// The whole file, or one object of its list.
struct TopLevel<'p, 'a> {
    parser: &'p mut Parser<'a>,
    id: Option<&'a str>,
    in_list: bool,
}

impl<'a> DeserializeSeed<'a> for TopLevel<'_, 'a> {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for TopLevel<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(EXPECTED)
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<(), A::Error> {
        if self.in_list {
            return Err(de::Error::invalid_type(de::Unexpected::Other("a list of lists"), &self));
        }
        while list.next_element_seed(TopLevel { parser: self.parser, id: None, in_list: true })?.is_some() {}
        match self.parser.table.root {
            Some(_) => Ok(()),
            None => Err(de::Error::custom(format_args!("the list is empty; expected {EXPECTED}"))),
        }
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Result<(), A::Error> {
        let mut fields = self.parser.fields(map)?;
        let type_chain = take_text(&mut fields, names::TYPE)
            .filter(|type_chain| type_chain != names::REFERENCE)
            .ok_or_else(|| de::Error::custom(format_args!("this is not a model; expected {EXPECTED}")))?;
        let (id, record) = self.parser.typed(type_chain, fields);
        self.parser.table.list(id.or(self.id.map(Cow::Borrowed)), record);
        self.parser.table.is_tree = !self.in_list;
        Ok(())
    }
}

/// Any value inside an object.
struct AnyNode<'p, 'a>(&'p mut Parser<'a>);

impl<'a> DeserializeSeed<'a> for AnyNode<'_, 'a> {
    type Value = Node<'a>;

    #[inline]
    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<Node<'a>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for AnyNode<'_, 'a> {
    type Value = Node<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value that JSON can hold")
    }

    fn visit_unit<E>(self) -> Result<Node<'a>, E> {
        Ok(Node::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Node<'a>, E> {
        Ok(Node::Bool(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Node<'a>, E> {
        Ok(Node::Int(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Node<'a>, E> {
        Ok(i64::try_from(number).map_or(Node::UInt(number), Node::Int))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Node<'a>, E> {
        Ok(Node::Float(number))
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Node<'a>, E> {
        Ok(Node::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node<'a>, E> {
        Ok(Node::Text(names::common(text).map_or_else(|| text.to_owned().into(), Cow::Borrowed)))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<Node<'a>, A::Error> {
        self.0.nested(|parser| {
            let mut list = ListBuilder::default();
            while let Some(item) = items.next_element_seed(AnyNode(parser))? {
                list.push(item);
            }
            Ok(list.finish())
        })
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Result<Node<'a>, A::Error> {
        let fields = self.0.fields(map)?;
        self.0.map_node(fields).map_err(de::Error::custom)
    }
}
