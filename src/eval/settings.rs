//! TODO

use scadkit_converters::Limits;
use scadkit_objects::{Registry, Tolerance, Units};

use crate::syntax::Dialect;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Assignments that override the main file's, each as `name=expression`.
    pub definitions: Vec<String>,
    /// Whether a module call may take the result of an earlier, equal one.
    pub reuse_calls: bool,
    /// What `$preview` starts as.
    pub preview: bool,
    /// The main file's, if it is not to be found out.
    pub dialect: Option<Dialect>,
    /// The dotted path of a field to give instead of the whole script.
    pub selection: Option<String>,
    /// The elements that `scadkit.scad` has constructors for, if they are not the standard ones.
    pub registry: Option<Registry>,
    pub units: Units,
    pub limits: Limits,
    pub tolerance: Tolerance,
    /// Names and values from a set of the Customizer.
    pub customized: Vec<(String, String)>,
}

impl Settings {
    pub fn registry(&self) -> Registry {
        self.registry.clone().unwrap_or_else(Registry::standard)
    }
}
