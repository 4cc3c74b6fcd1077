//! The options of one run, as the `Loader` collects them.

use scadkit_converters::{Limits, Viewport};
use scadkit_objects::{Registry, Tolerance, Units};

use crate::cancellation::Cancellation;
use crate::diagnostic::Fault;
use crate::syntax::Dialect;
use crate::tree::{Measurement, NodeId, Tree};

/// A function that builds the geometry under a node, and returns its measurement and any warnings. The
/// evaluator is handed one, because it knows nothing of solids.
pub type Measure = dyn Fn(&Tree, NodeId) -> Result<(Measurement, Vec<Fault>), Fault> + Send;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Assignments that override those of the main file, each written as `name=expression`.
    pub definitions: Vec<String>,
    /// Whether a call that gives geometry may take the result of an earlier, equal one.
    pub reuse_calls: bool,
    /// The initial value of `$preview`.
    pub preview: bool,
    /// The initial value of `$t`.
    pub time: f64,
    /// The initial values of the `$vp…` variables.
    pub viewport: Viewport,
    /// Whether each top-level statement is an object of its own for a slicer.
    pub lazy_union: bool,
    /// The dialect of the main file, or `None` to detect it.
    pub dialect: Option<Dialect>,
    /// The dotted path of a field to output instead of the whole script.
    pub selection: Option<String>,
    /// The element types that `scadkit.scad` has constructors for, or `None` for the standard ones.
    pub registry: Option<Registry>,
    pub units: Units,
    pub limits: Limits,
    pub tolerance: Tolerance,
    /// The names and values of a saved Customizer set.
    pub customized: Vec<(String, String)>,
    pub cancellation: Cancellation,
}

impl Settings {
    pub fn registry(&self) -> Registry {
        self.registry.clone().unwrap_or_else(Registry::standard)
    }
}
