//! Stand-ins for the member names that a bundle cannot store as they are.
//!
//! A dot would split the path of a property, and some names mean something to every reader. Such a member
//! is stored under a similar name, and the map [`NAMES`] beside it gives the real name for each stand-in.

use scadkit_objects::Members;
use serde_json::Value as Json;

use super::properties::Properties;
use crate::formats::speckle::names;

const NAMES: &str = crate::formats::speckle::names::ALIASES;

/// Adds the member `name` of `members`. The `reserved` names, and those already in use, are avoided too.
pub fn insert(properties: &mut Properties, members: &Members, reserved: &[&str], name: &str, value: Json) {
    let is_taken = |stored: &str| {
        [names::TYPE, NAMES].contains(&stored)
            || reserved.contains(&stored)
            || properties.contains_key(stored)
            || (stored != name && members.get(stored).is_some())
    };
    let mut stored = name.replace('.', "_");
    while is_taken(&stored) {
        stored.push('_');
    }
    if stored != name
        && let Json::Object(real_names) = properties.entry(NAMES).or_insert_with(|| Properties::new().into())
    {
        real_names.insert(stored.clone(), name.into());
    }
    properties.insert(stored, value);
}

/// The members under their real names. A name can occur twice, such as the `units` of an object and a
/// member that a user called so.
pub fn restored(mut properties: Properties) -> impl Iterator<Item = (String, Json)> {
    let lists_stand_ins = |listed: &Properties| {
        listed.iter().all(|(stored, real)| real.is_string() && properties.contains_key(stored))
    };
    let is_ours = properties.get(NAMES).and_then(Json::as_object).is_some_and(lists_stand_ins);
    let real_names = is_ours.then(|| properties.shift_remove(NAMES)).flatten().unwrap_or_default();
    properties.into_iter().map(move |(stored, value)| {
        (real_names.get(&stored).and_then(Json::as_str).map_or(stored, str::to_owned), value)
    })
}
