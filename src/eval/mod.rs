//! Runs a script, giving its object tree.
//!
//! Syntax is compiled to closures in which every name is a slot. Variables of expressions live in
//! a [`scope::Frame`] on the stack, those of files and blocks in a chain of [`scope::Scope`]s.

mod builtins;
mod compile;
mod data;
mod files;
mod invoke;
mod link;
mod machine;
mod names;
mod operators;
mod reuse;
mod routine;
mod scope;
mod specials;
mod value;

use std::path::Path;

use crate::diagnostic::{Diagnostic, Message};
use crate::syntax::Sources;
use crate::tree::{NodeId, Parameters, Tree};
use crate::world::World;
use machine::Machine;

pub use machine::STACK_SIZE;

#[derive(Clone, Debug)]
pub struct Settings {
    /// Assignments that override the main file's, each as `name=expression`.
    pub definitions: Vec<String>,
    /// Whether a module call may take the result of an earlier, equal one.
    pub reuse_calls: bool,
    /// What `$preview` starts as.
    pub preview: bool,
}

pub struct Evaluation {
    pub tree: Tree,
    pub root: NodeId,
    /// The main file's own top-level values.
    pub parameters: Parameters,
    pub sources: Sources,
}

/// Evaluates the script at `path`, which the world has located. The calling thread must have a stack of [`STACK_SIZE`].
pub fn evaluate(
    world: &dyn World,
    path: &Path,
    settings: &Settings,
    listener: &mut dyn FnMut(Message),
) -> Result<Evaluation, Diagnostic> {
    let mut machine = Machine::new(world, settings, listener);
    match machine.run_main(path) {
        Ok((root, parameters)) => Ok(Evaluation {
            root: machine.tree.traits(root).root.unwrap_or(root),
            parameters,
            tree: machine.tree,
            sources: machine.sources,
        }),
        Err(halt) => Err(machine.explain(halt)),
    }
}
