//! Describes element types: what a type is called, which members it has, and how a script makes one.
//!
//! | file | job |
//! |---|---|
//! | `parameter` | one member of a type |
//! | `view` | typed views of objects, and the `element!` macro that declares them |
//! | `arguments` | converts a script's data to the values of members |
//! | `constructor` | makes an element from a script's arguments |
//! | `write_as` | the Rust type that sets a member of each kind |
//! | `builder` | typed builders and setters |
//! | `stored_types` | the schemas of the types that the model has fields for |
//! | `registry` | the set of known types |
//! | `bake` | applies a transform to an element and its members |
//! | `json` | writes a type as a JSON Schema |
//!
//! These files may import the data types, `member`, `geometry` and `elements`, but never `model`.

mod arguments;
mod bake;
mod builder;
mod constructor;
mod json;
mod parameter;
mod registry;
mod stored_types;
pub(crate) mod view;
pub mod write_as;

pub use builder::{AnyBuilder, AnyEditor, Buildable};
pub use constructor::{ConstructError, Constructor, Deprecated};
pub use parameter::Parameter;
pub use registry::{RegisterError, Registry};
pub use view::{AnyElement, ElementType};

use crate::Kind;

/// The description of one type. [`element!`](crate::element) writes one beside a typed view.
#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    type_chain: String,
    description: String,
    category: Option<(&'static str, &'static str)>,
    members: Vec<Parameter>,
    deprecated: Vec<Deprecated>,
}

impl Schema {
    /// A type without ancestors, members or constructor. `type_name` is as `Objects.BuiltElements.Wall`.
    pub fn new(type_name: &str, description: &str) -> Self {
        Self {
            type_chain: type_name.to_owned(),
            description: description.trim().to_owned(),
            category: None,
            members: Vec::new(),
            deprecated: Vec::new(),
        }
    }

    /// Makes it a subtype of `parent`, whose members come before its own.
    #[must_use]
    pub fn extending(mut self, parent: Self) -> Self {
        self.type_chain = format!("{}:{}", parent.type_chain, self.type_chain);
        let own = std::mem::replace(&mut self.members, parent.members);
        own.into_iter().fold(self, Self::with_member)
    }

    /// Adds a member, or replaces the one with that name.
    #[must_use]
    pub fn with_member(mut self, member: Parameter) -> Self {
        // A subtype that declares an appended member itself keeps the position that it had without it.
        self.members.retain(|known| !(known.is_appended() && known.name() == member.name()));
        match self.members.iter_mut().find(|known| known.name() == member.name()) {
            Some(known) => *known = member,
            None => self.members.push(member),
        }
        self
    }

    /// Gives it a constructor, which has its [`name`](Self::name) and takes its members.
    #[must_use]
    pub fn with_constructor(self, category: &'static str, subcategory: &'static str) -> Self {
        Self { category: Some((category, subcategory)), ..self }
    }

    /// Keeps an earlier form of its constructor working.
    #[must_use]
    pub fn with_deprecated(mut self, constructor: Deprecated) -> Self {
        self.deprecated.push(constructor);
        self
    }

    /// Its short name, such as `RevitWall`.
    pub fn name(&self) -> &str {
        self.type_chain.rsplit(['.', ':']).next().unwrap_or_default()
    }

    /// The last link of its type chain.
    pub fn type_name(&self) -> &str {
        self.type_chain.rsplit(':').next().unwrap_or_default()
    }

    /// Its ancestors and itself, with `:` between: the `speckle_type` of its objects.
    pub fn type_chain(&self) -> &str {
        &self.type_chain
    }

    /// What it is.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Its members, inherited ones first.
    pub fn members(&self) -> &[Parameter] {
        &self.members
    }

    /// A type that scripts do not construct, from the name, kind and description of each member.
    pub(crate) fn of_members(
        type_name: &str,
        description: &str,
        members: &[(&'static str, Kind, &'static str)],
    ) -> Self {
        let members = members.iter().map(|&(name, kind, text)| Parameter::new(name, kind, text));
        members.fold(Self::new(type_name, description), Self::with_member)
    }
}
