//! C

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::data::Parameters;
use crate::syntax::{Source, Span};

#[derive(Debug, PartialEq)]
pub struct Call {
    pub origin: Arc<Origin>,
    pub parameters: Parameters,
}

impl Hash for Call {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.origin.name.hash(state);
        self.parameters.iter().for_each(|(_, value)| value.hash(state));
    }
}

/// A module's name and where it is defined.
#[derive(Debug, PartialEq, Hash)]
pub struct Origin {
    pub name: String,
    pub file: String,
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
