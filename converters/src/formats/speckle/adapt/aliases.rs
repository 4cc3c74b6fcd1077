//! Stand-ins for names that Speckle would refuse, or take for its own.
//!
//! The server takes a member `hash` for the id of its object, the viewer takes a map with an `id` for an
//! object, and .NET refuses `.` and `/` in a member's name. Such a name is written as an alias, and a
//! table beside it has the real one:
//!
//! ```json
//! {"id_": 8, "U (W_m2K)": 0.2, "scadkitNames": {"U (W_m2K)": "U (W/m2K)", "id_": "id"}}
//! ```

use std::borrow::Cow;
use std::collections::BTreeMap;

use scadkit_objects::{Members, Value};

use crate::formats::speckle::names::{self, APPLICATION_ID};
use crate::formats::speckle::record::{Field, Node};

/// The members in which programs look for objects, with or without a leading `@`.
const OBJECT_HOLDERS: [&str; 5] =
    ["displayValue", "displayMesh", "elements", "renderMaterial", "displayStyle"];

/// The database of a server cannot store this character.
const NUL: char = '\0';

/// Whether a dynamic member of a typed object needs an alias.
pub fn clashes_in_object(name: &str, value: &Value) -> bool {
    let is_own = [names::ID, names::TYPE, names::REFERENCED_ID, names::CLOSURE, names::CHILD_COUNT];
    let misleads = || name == "hash" || (holds_objects(name) && value.is_plain());
    let says_nothing = *value == Value::Null || value.as_list().is_some_and(<[_]>::is_empty);
    // .NET matches the members of its types in any case.
    is_own.iter().any(|own| own.eq_ignore_ascii_case(name))
        || (name.eq_ignore_ascii_case(APPLICATION_ID) && name != APPLICATION_ID)
        || names::MARKERS.contains(&name)
        || is_refused_by_dotnet(name)
        || name.contains(NUL)
        || (misleads() && !says_nothing)
}

/// Whether an entry of a map needs an alias.
pub fn clashes_in_map(name: &str, value: &Value, map: &Members) -> bool {
    match (name, value) {
        (names::ID, Value::Null) => false,
        // Other programs write maps with such an id, and the viewer copes unless there is more to misread.
        (names::ID, Value::String(_)) => map.iter().any(|(name, _)| holds_objects(name)),
        _ => is_unusable_in_map(name),
    }
}

/// Whether `name` can mislead a reader of a map, with some value.
pub fn is_unusable_in_map(name: &str) -> bool {
    [names::ID, names::TYPE, names::REFERENCED_ID, names::CLOSURE, names::ALIASES].contains(&name)
        || name.contains(NUL)
}

fn holds_objects(name: &str) -> bool {
    OBJECT_HOLDERS.contains(&name.trim_start_matches('@'))
}

fn is_refused_by_dotnet(name: &str) -> bool {
    name.is_empty() || name == "@" || name.starts_with("@@") || name.contains(['.', '/'])
}

/// The aliases in one object or map, by real name.
pub struct Aliases<'a>(BTreeMap<&'a str, String>);

impl<'a> Aliases<'a> {
    /// Finds a free alias for each of `members` that `clashes`. The order of the members has no bearing.
    pub fn choose(members: &'a Members, clashes: impl Fn(&str, &Value) -> bool) -> Self {
        let clashing = members.iter().filter(|(name, value)| clashes(name, value));
        let mut aliases: BTreeMap<_, _> = clashing.map(|(name, _)| (name, String::new())).collect();
        let mut taken = std::collections::HashSet::new();
        for (name, alias) in &mut aliases {
            *alias = name.replace(['.', '/', NUL], "_");
            if alias.starts_with("@@") {
                alias.insert(0, '_');
            }
            while members.get(alias).is_some() || clashes(alias, &true.into()) || !taken.insert(alias.clone())
            {
                alias.push('_');
            }
        }
        Self(aliases)
    }

    /// The real names, each with its alias.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &str)> {
        self.0.iter().map(|(&name, alias)| (name, alias.as_str()))
    }

    pub fn stored_name(&self, name: &'a str) -> Cow<'a, str> {
        self.0.get(name).map_or(name.into(), |alias| alias.clone().into())
    }

    /// The member that lists the real names, if there are any aliases.
    pub fn into_table(self) -> Option<Field<'a>> {
        let entry = |(name, alias): (&'a str, String)| (alias.into(), Node::Text(name.into()));
        (!self.0.is_empty())
            .then(|| (names::ALIASES.into(), Node::Map(self.0.into_iter().map(entry).collect())))
    }
}

/// The real names of the members of one object or map, by alias.
pub struct RealNames<'t>(BTreeMap<&'t str, &'t str>);

impl<'t> RealNames<'t> {
    pub fn of(fields: &'t [Field<'t>]) -> Self {
        let entries = match fields.iter().find(|(name, _)| name == names::ALIASES) {
            Some((_, Node::Map(entries))) => entries.as_slice(),
            _ => &[],
        };
        Self(entries.iter().filter_map(|(alias, name)| Some((&**alias, name.as_str()?))).collect())
    }

    /// What the member that is stored as `stored` is called, or `None` for the table itself.
    pub fn get(&self, stored: &'t str) -> Option<&'t str> {
        let is_table = stored == names::ALIASES && !self.0.is_empty();
        (!is_table).then(|| self.0.get(stored).copied().unwrap_or(stored))
    }
}
