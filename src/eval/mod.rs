//! Runs a script, giving its object tree.
//!
//! Syntax is compiled to closures in which every name is a slot. Variables of expressions live in
//! a [`scope::Frame`] on the stack, those of files and blocks in a chain of [`scope::Scope`]s.

mod builtins;
mod compile;
mod data;
mod files;
mod invoke;
mod kit;
mod link;
mod machine;
mod names;
mod object;
mod operators;
mod reuse;
mod routine;
mod scope;
mod select;
mod specials;
mod value;

use std::path::Path;

use scadkit_converters::Limits;
use scadkit_objects::{Registry, Tolerance, Units};

use crate::diagnostic::{Diagnostic, Fault, Message, Severity};
use crate::syntax::{Dialect, Sources};
use crate::tree::{Data, NodeId, Parameters, Tree};
use crate::world::World;
use machine::Machine;

pub use kit::script_library;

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

pub struct Evaluation {
    pub tree: Tree,
    pub root: NodeId,
    /// The main file's own top-level values.
    pub parameters: Parameters,
    /// The selected field, unless it is a shape.
    pub data: Option<Data>,
    pub sources: Sources,
}

/// Evaluates the script at `path`, which the world has located. To be called within [`with_large_stack`].
pub fn evaluate(
    world: &dyn World,
    path: &Path,
    settings: &Settings,
    listener: &mut dyn FnMut(Message),
) -> Result<Evaluation, Diagnostic> {
    let mut machine = Machine::new(world, settings, listener);
    match machine.main_object(path).and_then(|(main, span)| machine.produce(main, span)) {
        Ok(select::Product { root, parameters, data }) => Ok(Evaluation {
            root: machine.tree.traits(root).root.unwrap_or(root),
            parameters,
            data,
            tree: machine.tree,
            sources: machine.sources,
        }),
        Err(halt) => Err(machine.explain(halt)),
    }
}

/// Scripts recurse, and so does everything that walks what they make.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(machine::STACK_SIZE).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| {
            Fault::new(format!("cannot start a thread: {error}"))
                .resolve(Severity::Error, &Sources::default())
        })?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
