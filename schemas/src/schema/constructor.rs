//! Makes elements from plain data.

use std::fmt;
use std::sync::Arc;

use super::{Kind, Parameter, Schema, arguments};
use crate::{Element, Members, Units, Value};

pub(super) const PROPERTIES: &str = "properties";

/// The names that a property may not have, because every object has a typed field for them.
const RESERVED: [&str; 4] = ["units", "displayValue", "elements", "renderMaterial"];

/// An earlier form of a constructor, described by how it differs from the current one.
#[derive(Clone, Debug, PartialEq)]
pub struct Deprecated {
    name: &'static str,
    renamed: Vec<(&'static str, &'static str)>,
    filled: Members,
}

impl Deprecated {
    /// A constructor called `name` that takes what the current one does.
    pub fn new(name: &'static str) -> Self {
        Self { name, renamed: Vec::new(), filled: Members::new() }
    }

    /// Declares that the deprecated constructor has the name `old` for what is now `member`.
    #[must_use]
    pub fn renaming(mut self, old: &'static str, member: &'static str) -> Self {
        self.renamed.push((old, member));
        self
    }

    /// Declares that the deprecated constructor does not take `member`, and sets it to `value`.
    #[must_use]
    pub fn filling(mut self, member: &'static str, value: impl Into<Value>) -> Self {
        self.filled.insert(member, value);
        self
    }

    /// The names of the members that this deprecated form renames or fills.
    pub(super) fn members(&self) -> impl Iterator<Item = &str> {
        self.renamed.iter().map(|&(_, member)| member).chain(self.filled.iter().map(|(member, _)| member))
    }

    fn parameter_for(&self, member: &Parameter) -> Option<Parameter> {
        let mut parameter = member.clone();
        if let Some(&(old, _)) = self.renamed.iter().find(|(_, new)| *new == member.name) {
            parameter.name = old;
        }
        self.filled.get(member.name).is_none().then_some(parameter)
    }
}

/// A way to make an element of one type. Displays as its signature.
///
/// ```
/// # use scadkit_objects::*;
/// let arguments = Members::from_iter([
///     ("baseLine", Value::from(vec![vec![0, 0], vec![4000, 0]])),
///     ("height", 2700.into()),
/// ]);
/// let wall = Registry::standard().constructor("Wall").unwrap().build(arguments, Units::Millimeters)?;
/// assert_eq!(elements::Wall::of(&wall.base).unwrap().height()?, Some(2700.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Constructor {
    schema: Arc<Schema>,
    deprecated: Option<Deprecated>,
    parameters: Vec<Parameter>,
}

impl Constructor {
    /// The current constructor of a type and the deprecated ones; none if it has no category.
    pub(super) fn all_of(schema: &Arc<Schema>) -> Vec<Self> {
        let forms = std::iter::once(None).chain(schema.deprecated.iter().cloned().map(Some));
        forms.filter(|_| schema.category.is_some()).map(|form| Self::new(schema, form)).collect()
    }

    fn new(schema: &Arc<Schema>, deprecated: Option<Deprecated>) -> Self {
        let members = schema.members.iter().filter(|member| !member.is_stored());
        let parameters = match &deprecated {
            Some(form) => members.filter_map(|member| form.parameter_for(member)).collect(),
            None => members.cloned().collect(),
        };
        Self::taking(parameters, Arc::clone(schema), deprecated)
    }

    /// The constructor behind a typed builder, which also takes the members that only files have.
    pub(super) fn of_all_members(schema: Schema) -> Self {
        Self::taking(schema.members.clone(), Arc::new(schema), None)
    }

    fn taking(mut parameters: Vec<Parameter>, schema: Arc<Schema>, deprecated: Option<Deprecated>) -> Self {
        parameters.sort_by_key(|parameter| (!parameter.is_main(), !parameter.is_required()));
        if parameters.iter().all(|parameter| parameter.name != PROPERTIES) {
            parameters.push(Parameter::new(PROPERTIES, Kind::Map, "Further members, of any name."));
        }
        parameters.sort_by_key(Parameter::is_appended);
        Self { schema, deprecated, parameters }
    }

    /// Its name in a script, which no other constructor of its registry has.
    pub fn name(&self) -> &str {
        self.deprecated.as_ref().map_or(self.schema.name(), |form| form.name)
    }

    /// A description of the element that the constructor makes.
    pub fn description(&self) -> &str {
        self.schema.description()
    }

    /// Its group, such as `BIM`.
    pub fn category(&self) -> &str {
        self.schema.category.unwrap_or_default().0
    }

    /// Its group within the category, such as `Structure`.
    pub fn subcategory(&self) -> &str {
        self.schema.category.unwrap_or_default().1
    }

    /// The type that it makes.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The type chain of what it makes.
    pub fn type_chain(&self) -> &str {
        self.schema.type_chain()
    }

    /// The main parameter, the required ones, the rest, and last the [appended](Parameter::appended) ones.
    /// One is always called `properties`.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// If it is deprecated, the name of the constructor to use instead.
    pub fn replacement(&self) -> Option<&str> {
        self.deprecated.as_ref().map(|_| self.schema.name())
    }

    /// Makes an element without display values. A null argument counts as left out.
    ///
    /// # Errors
    /// If an argument is unknown, missing or of the wrong kind.
    pub fn build(&self, mut arguments: Members, units: Units) -> Result<Element, ConstructError> {
        let is_unknown = |name: &&str| self.parameters.iter().all(|parameter| parameter.name != *name);
        if let Some(name) = arguments.iter().map(|(name, _)| name).find(is_unknown) {
            return Err(self.error(name, "is not a parameter"));
        }

        let mut element = Element::new(self.type_chain(), Vec::new());
        element.base.units = Some(units);
        let mut span = None;
        for parameter in &self.parameters {
            let Parameter { name, .. } = *parameter;
            let given = arguments.remove(name).filter(|value| *value != Value::Null);
            let measured = span.filter(|_| parameter.kind() == Kind::Span).map(Value::Float);
            let Some(given) = given.or(measured).or_else(|| parameter.default().cloned()) else {
                if parameter.is_required() {
                    return Err(self.error(name, "is missing"));
                }
                continue;
            };
            let value = arguments::convert(parameter.kind(), given, units)
                .ok_or_else(|| self.misfit(name, parameter.kind()))?;
            if parameter.is_main() {
                span = arguments::span(&value, units);
            }
            if parameter.is_appended() && element.base.member(name).is_some() {
                return Err(self.error(name, "is also set by `properties`"));
            }
            match (self.member_for(name), value) {
                (None, Value::Map(properties)) => self.add_properties(&mut element, &properties)?,
                (member, value) => drop(element.base.members.insert(member.unwrap_or(name), value)),
            }
        }
        for (member, value) in self.deprecated.iter().flat_map(|form| form.filled.iter()) {
            element.base.members.insert(member, value.clone());
        }
        Ok(element)
    }

    /// The declared member that a parameter sets.
    fn member_for(&self, parameter: &str) -> Option<&'static str> {
        let renamed = self.deprecated.iter().flat_map(|form| &form.renamed);
        let declared = self.schema.members.iter().map(|member| (member.name, member.name));
        renamed.copied().chain(declared).find(|&(name, _)| name == parameter).map(|(_, member)| member)
    }

    fn add_properties(&self, element: &mut Element, properties: &Members) -> Result<(), ConstructError> {
        for (name, value) in properties.iter() {
            let bare = name.trim_start_matches('@');
            let is_appended = self.parameters.iter().any(|it| it.name == bare && it.is_appended());
            if RESERVED.contains(&bare) || self.member_for(bare).is_some() && !is_appended {
                return Err(self.error(PROPERTIES, format_args!("cannot set the type's own member `{name}`")));
            }
            match (name, value) {
                ("applicationId", Value::String(id)) => element.base.application_id = Some(id.clone()),
                ("applicationId", _) => return Err(self.error(name, "must be a string")),
                _ => drop(element.base.members.insert(name, value.clone())),
            }
        }
        Ok(())
    }

    /// The error for an argument that is no value of this kind.
    pub(super) fn misfit(&self, parameter: &str, kind: Kind) -> ConstructError {
        self.error(parameter, format_args!("must be {}", kind.expectation()))
    }

    fn error(&self, parameter: &str, problem: impl fmt::Display) -> ConstructError {
        ConstructError {
            parameter: parameter.to_owned(),
            problem: format!("{}: `{parameter}` {problem}", self.name()),
            signature: self.to_string(),
        }
    }
}

impl fmt::Display for Constructor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters: Vec<_> = self.parameters.iter().map(Parameter::to_string).collect();
        write!(f, "{}({})", self.name(), parameters.join(", "))
    }
}

/// An argument that a constructor cannot use. Displays as the problem, then the signature.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem}; the constructor is {signature}")]
#[non_exhaustive]
pub struct ConstructError {
    /// The name of the argument.
    pub parameter: String,
    /// What is wrong, as in ``Wall: `height` is missing``.
    pub problem: String,
    /// The constructor with its parameters.
    pub signature: String,
}
