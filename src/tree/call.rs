//! Records a module call: which module was called, and with which arguments. `structure` makes definitions
//! from these records.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use scadkit_objects::printing::{ROLE, Role};

use super::data::{Data, Parameters};
use super::listing::Listing;
use crate::source::{Source, Span};

/// A call of a module, or of `part()`, with those of its arguments that are plain data.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub origin: Arc<Origin>,
    pub parameters: Parameters,
    pub listing: Option<Listing>,
}

impl Call {
    /// Whether the script says what this is, so that it has a row of its own in the bill of materials.
    pub fn is_item(&self) -> bool {
        self.listing.as_ref().is_some_and(|listing| !matches!(listing, Listing::Excluded | Listing::Detail))
    }

    /// Whether this part is put together from others, and so is not fused.
    pub fn is_assembly(&self) -> bool {
        self.text("kind") == Some("assembly")
    }

    /// What a slicer is to do with this part, in place of printing it.
    pub fn role(&self) -> Option<Role> {
        Role::named(self.text(ROLE)?)
    }

    /// Whether it has this parameter, with a value other than `undef` and `false`.
    pub fn asks_for(&self, parameter: &str) -> bool {
        let is_set = |value: &Data| !matches!(value, Data::Null | Data::Bool(false));
        self.parameters.iter().any(|(name, value)| **name == *parameter && is_set(value))
    }

    /// The value of a parameter, if it is a string.
    pub fn text(&self, parameter: &str) -> Option<&str> {
        self.parameters.iter().find_map(|(name, value)| match value {
            Data::Text(text) if **name == *parameter => Some(text.as_str()),
            _ => None,
        })
    }
}

impl Hash for Call {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.origin.name.hash(state);
        self.parameters.iter().for_each(|(_, value)| value.hash(state));
    }
}

/// The name of a module, and the place where it is defined.
#[derive(Debug, PartialEq, Hash)]
pub struct Origin {
    pub name: String,
    pub file: String,
    /// The line, counted from 1. It is 0 for a part that stands nowhere in the script.
    pub line: usize,
    pub in_library: bool,
}

impl Origin {
    pub fn new(name: &str, source: &Source, span: Span) -> Origin {
        Origin {
            name: name.into(),
            file: source.name.clone(),
            line: source.line(span),
            in_library: source.in_library,
        }
    }
}
