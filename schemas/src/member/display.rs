//! Finds the objects that dynamic members hold, and the display values among them.

use std::sync::Arc;

use crate::{Members, Object, Value};

/// The type of an object that describes a storey, and whose members are never drawn.
pub(crate) const LEVEL_PROXY: &str = "Objects.Other.LevelProxy";

/// Whether a member of this name holds the display value of its owner.
pub(crate) fn holds_display(member: &str) -> bool {
    matches!(member.trim_start_matches('@'), "displayValue" | "displayMesh")
}

/// The objects in the members whose names are `wanted`, however deep in lists and maps they lie.
pub(crate) fn objects_in(members: &Members, wanted: impl Fn(&str) -> bool) -> Vec<&Arc<Object>> {
    let mut found = Vec::new();
    for (_, value) in members.iter().filter(|(name, _)| wanted(name)) {
        value.for_each_leaf(&mut |leaf| {
            if let Value::Object(object) = leaf {
                found.push(object);
            }
        });
    }
    found
}

/// The display values of an element: those in its typed field, or else those in its members.
pub(crate) fn display_values(object: &Object) -> Vec<&Arc<Object>> {
    match object {
        Object::Element(element) if element.display.is_empty() && !element.base.is_a(LEVEL_PROXY) => {
            objects_in(&element.base.members, holds_display)
        }
        Object::Element(element) => element.display.iter().collect(),
        _ => Vec::new(),
    }
}
