//! The rooms that an object is in or bounds, as its properties.

use rustc_hash::FxHashSet;
use scadkit_objects::ElementType;
use scadkit_objects::elements::Room;
use serde_json::Value as Json;

use super::Reader;
use crate::ReadError;
use crate::formats::speckle::bundle::groupings::{BOUNDED_ROOMS, PROPERTIES, ROOM};
use crate::formats::speckle::bundle::properties::Properties;
use crate::formats::speckle::bundle::spec::Relation;

impl Reader<'_> {
    /// Adds what the properties of `object`, and its place inside `host`, do not say already.
    pub(super) fn add_rooms(
        &mut self,
        object: i32,
        host: Option<i32>,
        properties: &mut Properties,
    ) -> Result<(), ReadError> {
        let graph = self.graph;
        for (relation, name) in [(Relation::InRoom, ROOM), (Relation::Bounds, BOUNDED_ROOMS)] {
            let mut rooms = Vec::new();
            for room in graph.targets(relation, object) {
                if relation != Relation::InRoom || host != Some(room) || !self.is_room(room) {
                    rooms.push(Json::from(self.application_id(room)?));
                }
            }
            let Some(first) = rooms.first() else { continue };
            let value = if relation == Relation::InRoom { first.clone() } else { rooms.clone().into() };
            let stated = state(properties, name, value);
            let stated = stated.map(|it| it.as_array().map_or(std::slice::from_ref(it), Vec::as_slice));
            let stated: FxHashSet<_> = stated.into_iter().flatten().map(Json::as_str).collect();
            if !rooms.iter().all(|room| stated.contains(&room.as_str())) {
                self.unread.add("the rooms of an object other than those that its properties name");
            }
        }
        Ok(())
    }

    fn is_room(&self, object: i32) -> bool {
        self.values.type_chain(object).is_some_and(|chain| chain.split(':').any(|it| it == Room::TYPE_NAME))
    }
}

/// Sets the property `name` unless the object has it, and returns what it is now.
fn state<'p>(properties: &'p mut Properties, name: &str, value: Json) -> Option<&'p Json> {
    if properties.contains_key(name) {
        return properties.get(name);
    }
    let inner = properties.entry(PROPERTIES).or_insert_with(|| Properties::new().into()).as_object_mut()?;
    Some(inner.entry(name).or_insert(value))
}
