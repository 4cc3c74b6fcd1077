//! The members of an object as properties.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use scadkit_objects::{Base, Members, Object, Value};
use serde_json::Value as Json;

use crate::formats::speckle::bundle::properties::Properties;
use crate::formats::speckle::bundle::renaming;
use crate::formats::speckle::names;
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;

/// How deep values may lie inside each other; less than a JSON parser takes.
const DEPTH: usize = 64;

/// Converts members, and keeps account of what a bundle cannot carry.
pub struct Describer {
    pub losses: Losses,
    /// For the values that are made, since shared objects get repeated. Past it, all are left out.
    pub budget: Budget,
}

impl Describer {
    /// Adds the members that hold nothing of `drawn`.
    pub fn add_members<'o>(
        &mut self,
        properties: &mut Properties,
        members: &Members,
        drawn: impl Iterator<Item = &'o Arc<Object>>,
    ) {
        if members.is_empty() {
            return;
        }
        let drawn: FxHashSet<_> = drawn.map(Arc::as_ptr).collect();
        for (name, value) in members.iter().filter(|(_, value)| **value != Value::Null) {
            let mut is_drawn = false;
            for_each_object(value, &mut |object| is_drawn |= drawn.contains(&Arc::as_ptr(object)));
            if is_drawn && !is_data(name, value) {
                self.losses.add("the names of members that hold geometry");
            } else if let Some(value) = self.json(value, 0) {
                renaming::insert(properties, members, &["applicationId"], name, value);
            }
        }
    }

    /// The properties of something that is not an object of the bundle, and has its id among them.
    pub fn of_node<'o>(&mut self, base: &Base, drawn: impl Iterator<Item = &'o Arc<Object>>) -> Properties {
        let mut properties = Properties::new();
        properties.extend(base.type_chain.as_deref().map(|chain| (names::TYPE.to_owned(), chain.into())));
        properties.extend(base.application_id.as_deref().map(|id| ("applicationId".to_owned(), id.into())));
        properties.extend(base.units.map(|units| ("units".to_owned(), units.symbol().into())));
        self.add_members(&mut properties, &base.members, drawn);
        properties
    }

    pub fn parameters(&mut self, parameters: &Members) -> Option<Json> {
        (!parameters.is_empty()).then(|| self.map(Properties::new(), parameters, 0))
    }

    fn json(&mut self, value: &Value, depth: usize) -> Option<Json> {
        self.budget.spend(1 + value.as_str().map_or(0, |text| text.len() / size_of::<f64>()) as u64).ok()?;
        match value {
            _ if depth > DEPTH => self.lose("members that are nested very deeply"),
            Value::Null => Some(Json::Null),
            Value::Bool(truth) => Some((*truth).into()),
            Value::Int(number) => Some((*number).into()),
            Value::UInt(number) => Some((*number).into()),
            Value::Float(number) if number.is_finite() => Some((*number).into()),
            Value::Float(_) => self.lose("infinity and NaN"),
            Value::String(text) => Some(text.as_str().into()),
            Value::List(items) => {
                Some(items.iter().map(|item| self.json(item, depth + 1).unwrap_or_default()).collect())
            }
            Value::Map(members) => Some(self.map(Properties::new(), members, depth)),
            Value::Object(object) => self.attachment(object, depth),
            _ => self.lose("members that refer to definitions"),
        }
    }

    fn map(&mut self, mut map: Properties, members: &Members, depth: usize) -> Json {
        for (name, value) in members.iter() {
            if let Some(value) = self.json(value, depth + 1) {
                renaming::insert(&mut map, members, &[], name, value);
            }
        }
        map.into()
    }

    /// An object that only describes its owner, such as a level or a base line.
    fn attachment(&mut self, object: &Object, depth: usize) -> Option<Json> {
        let base = object.base();
        let mut map = Properties::new();
        let usual_type = match object {
            Object::Element(element) if element.display.is_empty() && element.hosted.is_empty() => {
                names::BASE
            }
            Object::Polyline(polyline) => {
                self.budget.spend(3 * polyline.points().len() as u64).ok()?;
                map.insert("value".to_owned(), polyline.points().as_flattened().into());
                map.insert("closed".to_owned(), polyline.is_closed().into());
                names::POLYLINE
            }
            _ => return self.lose("meshes and instances in members that are not drawn"),
        };
        map.shift_insert(0, names::TYPE.to_owned(), base.type_chain.as_deref().unwrap_or(usual_type).into());
        map.extend(base.application_id.as_deref().map(|id| ("applicationId".to_owned(), id.into())));
        map.extend(base.units.map(|units| ("units".to_owned(), units.symbol().into())));
        Some(self.map(map, &base.members, depth))
    }

    fn lose(&mut self, what: &'static str) -> Option<Json> {
        self.losses.add(what);
        None
    }
}

/// Whether a member only describes its owner: none of the objects in it has anything to show.
pub fn is_data(name: &str, value: &Value) -> bool {
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    for_each_object(value, &mut |object| pending.push(object));
    while let Some(object) = pending.pop() {
        match &**object {
            _ if !seen.insert(Arc::as_ptr(object)) => {}
            Object::Element(element) if element.display.is_empty() && element.hosted.is_empty() => {
                pending.extend(object.children());
            }
            _ => return false,
        }
    }
    !names::HOSTED.contains(&name)
}

/// Tells the children that [`Describer::add_members`] turns into properties.
pub fn is_property_of(members: &Members) -> impl Fn(&Object) -> bool {
    let mut objects = FxHashSet::default();
    for (_, value) in members.iter().filter(|(name, value)| is_data(name, value)) {
        for_each_object(value, &mut |object| _ = objects.insert(Arc::as_ptr(object)));
    }
    move |child| objects.contains(&std::ptr::from_ref(child))
}

pub fn for_each_object<'v>(value: &'v Value, visit: &mut impl FnMut(&'v Arc<Object>)) {
    match value {
        Value::Object(object) => visit(object),
        Value::List(items) => items.iter().for_each(|item| for_each_object(item, visit)),
        Value::Map(members) => members.iter().for_each(|(_, value)| for_each_object(value, visit)),
        _ => {}
    }
}
