//! Defines [`Registry`], the set of element types and constructors that a program knows.

use std::sync::{Arc, LazyLock};

use super::{Constructor, Schema};
use crate::Base;

/// Types and their constructors, in the order of their registration. Clones are cheap.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    schemas: Arc<Vec<Arc<Schema>>>,
    constructors: Arc<Vec<Constructor>>,
}

impl Registry {
    /// The types of Speckle's Objects kit.
    pub fn standard() -> Self {
        static STANDARD: LazyLock<Registry> = LazyLock::new(|| {
            let mut registry = Registry::default();
            let geometry = crate::geometry::declarations()
                .map(|(name, description, members)| Schema::of_members(name, description, members));
            let declared = crate::elements::schemas().into_iter().chain(geometry);
            for schema in declared.chain(super::stored_types::schemas()) {
                registry.register(schema).expect("the standard types are well declared");
            }
            registry
        });
        STANDARD.clone()
    }

    /// Adds a type with its constructors.
    ///
    /// # Errors
    /// If a name is taken or is no identifier, or a deprecated constructor names an unknown member.
    pub fn register(&mut self, schema: Schema) -> Result<(), RegisterError> {
        if self.schema(schema.type_name()).is_some() {
            return Err(RegisterError::Taken(schema.type_name().to_owned()));
        }
        let mut named = schema.deprecated.iter().flat_map(|form| form.members());
        if let Some(name) = named.find(|name| schema.members.iter().all(|member| member.name() != *name)) {
            return Err(RegisterError::UnknownMember(name.to_owned()));
        }
        drop(named);

        let schema = Arc::new(schema);
        let constructors = Constructor::all_of(&schema);
        for (position, constructor) in constructors.iter().enumerate() {
            let name = constructor.name();
            if self.constructors.iter().chain(&constructors[..position]).any(|known| known.name() == name) {
                return Err(RegisterError::Taken(name.to_owned()));
            }
            let parameters = constructor.parameters().iter().map(|parameter| parameter.name());
            if let Some(name) = parameters.chain([name]).find(|name| !is_identifier(name)) {
                return Err(RegisterError::NotIdentifier(name.to_owned()));
            }
        }
        Arc::make_mut(&mut self.schemas).push(schema);
        Arc::make_mut(&mut self.constructors).extend(constructors);
        Ok(())
    }

    /// All types, with or without a constructor.
    pub fn schemas(&self) -> impl ExactSizeIterator<Item = &Schema> {
        self.schemas.iter().map(|schema| &**schema)
    }

    /// The type with this short name or type name.
    pub fn schema(&self, name: &str) -> Option<&Schema> {
        self.schemas().find(|schema| schema.name() == name || schema.type_name() == name)
    }

    /// The type of an object, or else its nearest ancestor that is known.
    pub fn schema_of(&self, base: &Base) -> Option<&Schema> {
        let mut links = base.type_chain.as_deref()?.rsplit(':');
        links.find_map(|link| self.schemas().find(|schema| schema.type_name() == link))
    }

    /// All constructors, deprecated ones included.
    pub fn constructors(&self) -> impl ExactSizeIterator<Item = &Constructor> {
        self.constructors.iter()
    }

    /// The constructor that scripts call `name`.
    pub fn constructor(&self, name: &str) -> Option<&Constructor> {
        self.constructors().find(|constructor| constructor.name() == name)
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
}

/// Why a type cannot be registered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegisterError {
    /// Another type or constructor has this name.
    #[error("the name `{0}` is already registered")]
    Taken(String),
    /// A script could not write the name of a constructor or a parameter.
    #[error("`{0}` is not an identifier")]
    NotIdentifier(String),
    /// A deprecated constructor renames or fills a member that the type does not have.
    #[error("a deprecated constructor sets `{0}`, which is not a member")]
    UnknownMember(String),
}
