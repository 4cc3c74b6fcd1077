//! Defines [`Base`], the fields that every object has: its type, id, units, material and dynamic members.

use std::sync::Arc;

use crate::{Layout, Members, RenderMaterial, Units, Value};

/// The part that all objects have in common.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Base {
    /// The Speckle type chain, from ancestor to subtype with `:` between. Without one, the object
    /// has the usual type of its kind.
    pub type_chain: Option<Arc<str>>,
    /// The identity that the authoring application gave the object.
    pub application_id: Option<String>,
    /// The units of its lengths. Without any, those of the nearest parent apply.
    pub units: Option<Units>,
    /// Its material. Without one, that of the nearest parent applies.
    pub material: Option<Arc<RenderMaterial>>,
    /// Every member that has no typed field.
    pub members: Members,
    /// How the members were laid out, if the object was read from a file that has a layout.
    pub layout: Option<Layout>,
}

impl Base {
    /// Whether `type_name`, such as `Objects.BuiltElements.Wall`, is a link of the type chain.
    pub fn is_a(&self, type_name: &str) -> bool {
        self.type_chain.as_deref().is_some_and(|chain| chain.split(':').any(|link| link == type_name))
    }

    /// The last word of the type chain, such as `Wall`.
    pub fn short_type(&self) -> Option<&str> {
        self.type_chain.as_deref()?.rsplit(['.', ':']).next()
    }

    /// The member `name`, unless it is empty or no text.
    pub fn name(&self) -> Option<&str> {
        self.members.get("name")?.as_str().filter(|name| !name.is_empty())
    }

    /// The members that go stale when a shape changes.
    pub(crate) const MEASURES: [&str; 4] = ["length", "area", "volume", "bbox"];

    /// The member `name`, detached or not, unless it is null.
    pub(crate) fn member(&self, name: &str) -> Option<&Value> {
        let value = self.members.get(name).or_else(|| self.members.get(&format!("@{name}")));
        value.filter(|value| !matches!(value, Value::Null))
    }

    /// Names the object for a message, as in `Arc "rim"`.
    pub(crate) fn describe(&self) -> String {
        let kind = self.short_type().unwrap_or("object").escape_debug();
        let name = self.members.get("name").and_then(Value::as_str).or(self.application_id.as_deref());
        name.map_or_else(|| kind.to_string(), |name| format!("{kind} {name:?}"))
    }

    pub(crate) fn forget_measures(&mut self) {
        for name in Self::MEASURES {
            self.members.remove(name);
        }
    }
}
