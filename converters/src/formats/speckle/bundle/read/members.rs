//! The properties of objects, nodes and the model, as members of records.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use crate::formats::speckle::bundle::properties::{self, Properties};
use crate::formats::speckle::bundle::tables::{Files, Row};
use crate::formats::speckle::bundle::{renaming, spec};
use crate::formats::speckle::names;
use crate::formats::speckle::read::Table;
use crate::formats::speckle::record::{ListBuilder, Node, Record};
use crate::interface::limits::Budget;
use crate::{Limit, Limits, ReadError};

pub struct Values<'f> {
    files: &'f Files,
    paths: BTreeMap<i32, Row<'f>>,
    by_object: FxHashMap<i32, Vec<Row<'f>>>,
    by_type: FxHashMap<i32, Vec<Row<'f>>>,
    /// Without the types that stand for nodes.
    type_of_object: FxHashMap<i32, i32>,
    type_of_node: FxHashMap<i32, i32>,
    /// For the values that are made. A row can serve many objects, and a text many rows.
    pub budget: Budget,
}

impl<'f> Values<'f> {
    pub fn new(files: &'f Files, limits: &Limits) -> Result<Self, ReadError> {
        let mut node_of_type = FxHashMap::default();
        for (number, row) in files.index(spec::TYPES, "type_index")? {
            let node = row.get::<&str>("type_key")?.strip_prefix(spec::NODE_TYPE_PREFIX);
            node_of_type.extend(node.and_then(|node| Some((number, node.parse::<i32>().ok()?))));
        }
        let mut type_of_object = FxHashMap::default();
        for row in files.rows(spec::OBJECT_TYPES.name) {
            let number = row.get("type_index")?;
            if !node_of_type.contains_key(&number) {
                type_of_object.insert(row.get("object_index")?, number);
            }
        }
        Ok(Self {
            files,
            paths: files.index(spec::PATHS, "path_index")?,
            by_object: files.groups(spec::OBJECT_VALUES, "object_index")?,
            by_type: files.groups(spec::TYPE_VALUES, "type_index")?,
            type_of_object,
            type_of_node: node_of_type.into_iter().map(|(number, node)| (node, number)).collect(),
            budget: limits.budget(Limit::RepeatedValues),
        })
    }

    /// Those of its type, and its own over them.
    pub fn of_object(&mut self, object: i32) -> Result<Properties, ReadError> {
        let shared = self.type_of_object.get(&object).and_then(|number| self.by_type.get(number));
        let rows: Vec<_> = shared.into_iter().chain(self.by_object.get(&object)).flatten().copied().collect();
        self.gather(&rows)
    }

    pub fn of_node(&mut self, node: i32) -> Result<Properties, ReadError> {
        let rows = self.type_of_node.get(&node).and_then(|number| self.by_type.get(number));
        let mut properties = self.gather(&rows.cloned().unwrap_or_default())?;
        if let Some(parameters) = properties
            .get_mut("properties")
            .and_then(Json::as_object_mut)
            .and_then(|inner| inner.shift_remove("parameters"))
        {
            properties.retain(|name, value| {
                name != "properties" || value.as_object().is_none_or(|rest| !rest.is_empty())
            });
            properties.insert("parameters".to_owned(), parameters);
        }
        Ok(properties)
    }

    pub fn of_model(&mut self) -> Result<Properties, ReadError> {
        let mut properties = Properties::new();
        for row in self.files.rows(spec::MODEL_VALUES.name) {
            self.budget.spend(row.weight())?;
            properties::insert(&mut properties, row.get("path")?, row)?;
        }
        Ok(properties)
    }

    /// The Speckle type that an object states itself.
    pub fn type_chain(&self, object: i32) -> Option<&'f str> {
        let mut rows = self.by_object.get(&object)?.iter();
        rows.find(|&&row| self.path(row).ok() == Some(names::TYPE))?.get("value_string").ok()
    }

    /// A bundle has the units of its first object that has any.
    pub fn first_units(&self) -> Option<&'f str> {
        let units =
            self.files.rows(spec::OBJECT_VALUES.name).filter(|&row| self.path(row).ok() == Some("units"));
        units.filter_map(|row| row.get::<&str>("value_string").ok()).find(|units| !units.is_empty())
    }

    fn path(&self, row: Row<'_>) -> Result<&'f str, ReadError> {
        let number: i32 = row.get("path_index")?;
        let missing = || row.error(format_args!("it refers to path {number}, which is not in the bundle"));
        self.paths.get(&number).ok_or_else(missing)?.get("path")
    }

    fn gather(&mut self, rows: &[Row<'_>]) -> Result<Properties, ReadError> {
        let mut properties = Properties::new();
        for &row in rows {
            let path = self.path(row)?;
            self.budget.spend(row.weight() + (path.len() / size_of::<f64>()) as u64)?;
            properties::insert(&mut properties, path, row)?;
        }
        Ok(properties)
    }
}

pub fn take_type(properties: &mut Properties) -> Option<String> {
    let type_chain = properties.get(names::TYPE)?.as_str()?.to_owned();
    properties.shift_remove(names::TYPE);
    Some(type_chain)
}

/// A property whose name the record already uses is added too, unless it says the same. The model takes
/// the first field of a name for the typed one, and keeps the second as a member.
pub fn add_members<'f>(record: &mut Record<'f>, properties: Properties, table: &mut Table<'f>) {
    let own = record.fields.len();
    for (name, value) in renaming::restored(properties) {
        let mut namesakes = record.fields[..own].iter().filter(|(taken, _)| *taken == name);
        if !namesakes.any(|(_, node)| node.as_str().is_some_and(|text| value == text)) {
            record.fields.push((name.into(), node(value, table)));
        }
    }
}

fn node<'f>(value: Json, table: &mut Table<'f>) -> Node<'f> {
    match value {
        Json::Null => Node::Null,
        Json::Bool(truth) => Node::Bool(truth),
        Json::Number(number) => (number.as_i64().map(Node::Int))
            .or_else(|| number.as_u64().map(Node::UInt))
            .or_else(|| number.as_f64().map(Node::Float))
            .unwrap_or(Node::Null),
        Json::String(text) => Node::Text(text.into()),
        Json::Array(items) => {
            let mut list = ListBuilder::default();
            items.into_iter().for_each(|item| list.push(node(item, table)));
            list.finish()
        }
        Json::Object(mut members) => {
            let type_chain = take_type(&mut members);
            let fields =
                renaming::restored(members).map(|(name, value)| (name.into(), node(value, table))).collect();
            match type_chain {
                Some(type_chain) => {
                    Node::Link(table.nest(None, Record { type_chain: type_chain.into(), fields }))
                }
                None => Node::Map(fields),
            }
        }
    }
}
