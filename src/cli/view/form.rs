//! The Customizer of the page: the script's parameters, its saved sets, and the values that the user has chosen.
//!
//! A value comes as text, and reaches the script only as the literal that [`Parameter::accept`] makes of it. So
//! nothing that the page sends is ever run.

use std::collections::{HashMap, HashSet};
use std::mem::discriminant;

use scadkit::customizer::{self, Parameter, ParameterValue};
use serde_json::{Value as Json, json};

use super::input::variable_of;
use crate::cli::convert::parameters;
use crate::cli::sets::{Set, Sets};

#[derive(Default)]
pub struct Form {
    parameters: Vec<Parameter>,
    /// The parameters that the script lacks just now. They stay in the form until it runs again, since a half-typed
    /// line can hide any of them.
    missing: HashSet<String>,
    pub sets: Sets,
    /// The chosen values, as a set spells them. One may outlast its parameter, and count again if that returns.
    values: Set,
    /// The initial value that each parameter had when it was last seen.
    initials: HashMap<String, ParameterValue>,
}

impl Form {
    /// Starts with the values of a set, except for the variables that `definitions` assign.
    pub fn new(mut values: Set, definitions: &[String]) -> Form {
        values.retain(|(name, _)| definitions.iter().all(|it| variable_of(it) != name));
        Form { values, ..Form::default() }
    }

    /// Takes the parameters from the text of the script, and their initial values also from `-D`.
    pub fn read(&mut self, script: &str, definitions: &[String]) {
        let earlier = std::mem::replace(&mut self.parameters, customizer::parameters(script));
        self.parameters.retain_mut(|parameter| {
            let Some(definition) = definitions.iter().rfind(|it| variable_of(it) == parameter.name) else {
                return true;
            };
            // The control can show neither an expression nor a value of another type.
            let literal = customizer::parameters(&format!("{definition};")).pop().map(|it| it.initial);
            let fitting = literal.filter(|it| discriminant(it) == discriminant(&parameter.initial));
            fitting.map(|value| parameter.initial = value).is_some()
        });
        self.missing.clear();
        for (place, parameter) in earlier.into_iter().enumerate() {
            if self.parameters.iter().all(|it| it.name != parameter.name) {
                self.missing.insert(parameter.name.clone());
                self.parameters.insert(place.min(self.parameters.len()), parameter);
            }
        }
        // Whoever edits a value in the script wants to see that one, whatever the form had.
        for Parameter { name, initial, .. } in &self.parameters {
            if self.initials.insert(name.clone(), initial.clone()).is_some_and(|old| old != *initial) {
                self.values.retain(|(chosen, _)| chosen != name);
            }
        }
    }

    /// Drops the parameters that are missing from a script that has run without an error.
    pub fn drop_missing(&mut self) {
        self.parameters.retain(|it| !self.missing.remove(&it.name));
    }

    /// Replaces all chosen values, unless one fits no parameter.
    pub fn choose(&mut self, values: Set) -> Result<(), String> {
        self.refusals(&values).into_iter().next().map_or(Ok(()), Err)?;
        self.values = values;
        Ok(())
    }

    /// A sentence for each of `values` that fits no parameter.
    pub fn refusals(&self, values: &Set) -> Vec<String> {
        let refused = values.iter().filter(|(name, text)| self.accept(name, text).is_none());
        refused.map(|(name, text)| format!("the Customizer does not take {text:?} for `{name}`")).collect()
    }

    /// An assignment for each value that differs from the script's.
    pub fn assignments(&self) -> Vec<String> {
        let present = self.changes(&self.values).filter(|(name, _)| !self.missing.contains(*name));
        present.map(|(name, value)| format!("{name}={value}")).collect()
    }

    pub fn to_json(&self) -> Json {
        let changes =
            |set| Json::from_iter(self.changes(set).map(|(name, it)| (name, parameters::value(&it))));
        let describe = |(name, set): (&String, _)| json!({ "name": name, "values": changes(set), "notes": self.refusals(set) });
        json!({
            "parameters": Json::from_iter(self.parameters.iter().map(parameters::describe)),
            "values": changes(&self.values),
            "sets": Json::from_iter(self.sets.iter().map(describe)),
        })
    }

    fn changes<'a>(&'a self, set: &'a Set) -> impl Iterator<Item = (&'a str, ParameterValue)> {
        let accepted = set.iter().filter_map(|(name, text)| self.accept(name, text));
        accepted
            .filter(|(parameter, value)| parameter.initial != *value)
            .map(|(it, value)| (&*it.name, value))
    }

    fn accept(&self, name: &str, text: &str) -> Option<(&Parameter, ParameterValue)> {
        // No command line can hold a zero byte.
        let parameter = self.parameters.iter().find(|it| it.name == name && !text.contains('\0'))?;
        Some((parameter, parameter.accept(text)?))
    }
}
