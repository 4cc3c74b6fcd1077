//! The members of a type, which are also the parameters of its constructor.

use std::fmt;

use crate::{Kind, Value};

#[derive(Clone, Debug, PartialEq)]
enum ParameterRole {
    Main,
    Required,
    Optional(Option<Value>),
    Appended,
    Stored,
}

/// One member of a type. Displays as in a signature: `height: length`, `level?: level`.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub(super) name: &'static str,
    kind: Kind,
    description: &'static str,
    role: ParameterRole,
}

impl Parameter {
    /// A member that may be left out.
    pub fn new(name: &'static str, kind: Kind, description: &'static str) -> Self {
        Self { name, kind, description: description.trim(), role: ParameterRole::Optional(None) }
    }

    /// Makes it the geometry that defines the element. It is required.
    #[must_use]
    pub fn main(self) -> Self {
        Self { role: ParameterRole::Main, ..self }
    }

    /// Makes the constructor insist on it.
    #[must_use]
    pub fn required(self) -> Self {
        Self { role: ParameterRole::Required, ..self }
    }

    /// Makes the constructor fill in `default` when it is left out.
    #[must_use]
    pub fn or(self, default: impl Into<Value>) -> Self {
        Self { role: ParameterRole::Optional(Some(default.into())), ..self }
    }

    /// Makes it an optional parameter that comes after all others, even those of subtypes, and that
    /// `properties` may set too. A type can gain such a member without changing the meaning of any call.
    #[must_use]
    pub fn appended(self) -> Self {
        Self { role: ParameterRole::Appended, ..self }
    }

    /// Makes it a member that files may have, but that the constructor does not take.
    #[must_use]
    pub fn stored(self) -> Self {
        Self { role: ParameterRole::Stored, ..self }
    }

    /// Its name, as Speckle spells it.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The kind of value that the member holds.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// A sentence that explains the member.
    pub fn description(&self) -> &str {
        self.description
    }

    /// Whether it is the geometry that defines the element.
    pub fn is_main(&self) -> bool {
        self.role == ParameterRole::Main
    }

    /// Whether the constructor insists on it.
    pub fn is_required(&self) -> bool {
        matches!(self.role, ParameterRole::Main | ParameterRole::Required)
    }

    /// What the constructor fills in when it is left out.
    pub fn default(&self) -> Option<&Value> {
        match &self.role {
            ParameterRole::Optional(default) => default.as_ref(),
            _ => None,
        }
    }

    pub(super) fn is_appended(&self) -> bool {
        self.role == ParameterRole::Appended
    }

    pub(super) fn is_stored(&self) -> bool {
        self.role == ParameterRole::Stored
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, kind, .. } = self;
        match self.default() {
            Some(default) => write!(f, "{name}: {kind} = {}", default.to_json()),
            None if self.is_required() => write!(f, "{name}: {kind}"),
            None => write!(f, "{name}?: {kind}"),
        }
    }
}
