//! The relations between objects and their rooms.

use scadkit_objects::{Base, Value};

use super::Writer;
use crate::WriteError;
use crate::formats::speckle::bundle::groupings::{BOUNDED_ROOMS, PROPERTIES, ROOM};
use crate::formats::speckle::bundle::spec::Relation;

/// The name of a room in the properties of an object. The room itself may be written later.
pub struct Mention<'m> {
    relation: Relation,
    object: i32,
    room: &'m str,
    place: i32,
}

impl<'m> Writer<'m> {
    /// An object is in the room that it names, or else in the room that hosts it.
    pub(super) fn note_rooms(&mut self, base: &'m Base, object: i32, hosting_room: Option<i32>) {
        match (property(base, ROOM).and_then(Value::as_str), hosting_room) {
            (Some(room), _) => {
                self.mentions.push(Mention { relation: Relation::InRoom, object, room, place: 0 })
            }
            (None, Some(room)) => self.tables.relate(Relation::InRoom, object, room, 0),
            (None, None) => {}
        }
        let bounded = property(base, BOUNDED_ROOMS).and_then(Value::as_list).unwrap_or_default();
        for (place, room) in (0..).zip(bounded.iter().filter_map(Value::as_str)) {
            self.mentions.push(Mention { relation: Relation::Bounds, object, room, place });
        }
    }

    /// A room that is not in the model gets no relation. The property still names it.
    pub(super) fn add_rooms(&mut self) -> Result<(), WriteError> {
        for Mention { relation, object, room, place } in std::mem::take(&mut self.mentions) {
            if let Some(&room) = self.application_ids.get(room) {
                self.tables.relate(relation, object, room, place);
            }
        }
        self.check_size()
    }
}

/// Scripts give an object properties as members of its own, and connectors put them into one map.
fn property<'b>(base: &'b Base, name: &str) -> Option<&'b Value> {
    base.members.get(name).or_else(|| match base.members.get(PROPERTIES)? {
        Value::Map(properties) => properties.get(name),
        _ => None,
    })
}
