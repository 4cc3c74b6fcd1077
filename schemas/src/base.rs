//! What every object has.

use std::sync::Arc;

use crate::{Layout, Members, RenderMaterial, Units};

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

    /// Removes the members that describe a shape which has since changed.
    pub(crate) fn forget_measures(&mut self) {
        for name in ["length", "area", "volume", "bbox"] {
            self.members.remove(name);
        }
    }
}
