//! Runs a script from start to end, and holds what the run produced.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{main_object, main_parameters, note_unused_definitions};
use super::machine::Machine;
use super::select::{ScriptOutput, ScriptView, script_view, select_output};
use super::settings::{Measure, Settings};
use super::state::Outcome;
use super::thread::{large_stack, no_thread};
use crate::diagnostic::{Diagnostic, Message};
use crate::syntax::{Parameter, Sources};
use crate::tree::{Data, NodeId, Parameters, Tree};
use crate::world::World;

/// The result of a script. It holds no values or code of the evaluator, so it can leave the evaluator's thread.
pub struct Evaluation {
    tree: Tree,
    root: NodeId,
    parameters: Parameters,
    data: Option<Data>,
    view: ScriptView,
    sources: Sources,
}

impl Evaluation {
    /// Returns the object tree, its root, and the main file's own top-level values. The tree is mutable
    /// because later stages add nodes to it.
    pub fn geometry_mut(&mut self) -> (&mut Tree, NodeId, &Parameters) {
        (&mut self.tree, self.root, &self.parameters)
    }

    /// Tells whether the script has any shapes, though they may yet come out empty.
    pub fn has_geometry(&self) -> bool {
        self.tree.traits(self.root).dimension.is_some()
    }

    /// Tells whether the script has parts that only steer a slicer.
    pub fn has_roles(&self) -> bool {
        self.tree.traits(self.root).has_roles
    }

    /// Returns the selected field as data, unless it is a shape.
    pub fn data(&self) -> Option<&Data> {
        self.data.as_ref()
    }

    /// Returns the view that the script sets with its `$vp…` variables.
    pub fn view(&self) -> &ScriptView {
        &self.view
    }

    /// Returns the source texts that the spans in the tree refer to.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }
}

/// Evaluates the script at `path`, which the world has located, on a thread with a large stack.
pub fn evaluate(
    world: Arc<dyn World + Send>,
    path: PathBuf,
    settings: Settings,
    measure: Box<Measure>,
    listener: Arc<dyn Fn(Message) + Send + Sync>,
) -> Result<Evaluation, Diagnostic> {
    with_machine(world, path, settings, measure, listener, run)
}

/// Parses the script at `path`, and lists the parameters that the Customizer offers.
pub fn parameters(
    world: Arc<dyn World + Send>,
    path: PathBuf,
    settings: Settings,
    listener: Arc<dyn Fn(Message) + Send + Sync>,
) -> Result<Vec<Parameter>, Diagnostic> {
    // No code runs, so nothing is measured.
    with_machine(world, path, settings, Box::new(|_, _| Ok(Default::default())), listener, main_parameters)
}

fn with_machine<T: Send + 'static>(
    world: Arc<dyn World + Send>,
    path: PathBuf,
    settings: Settings,
    measure: Box<Measure>,
    listener: Arc<dyn Fn(Message) + Send + Sync>,
    work: fn(&mut Machine, &Path) -> Outcome<T>,
) -> Result<T, Diagnostic> {
    // The result comes through a channel, so that the caller does not wait for the machine to be dropped.
    // With a large library, that takes a quarter of the time.
    let (sender, receiver) = std::sync::mpsc::channel();
    let thread = large_stack(&settings.limits).spawn(move || {
        let mut listener = |message| listener(message);
        let mut vm = Machine::new(&*world, &settings, &*measure, &path, &mut listener);
        _ = sender.send(work(&mut vm, &path).map_err(|halt| vm.reporter.take_error(halt)));
    });
    let thread = thread.map_err(no_thread)?;
    receiver.recv().unwrap_or_else(|_| resume_unwind(thread.join().expect_err("only a panic sends nothing")))
}

fn run(vm: &mut Machine, path: &Path) -> Outcome<Evaluation> {
    let (main, span) = main_object(vm, path)?;
    let ScriptOutput { root, parameters, data } = select_output(vm, main.clone(), span)?;
    note_unused_definitions(vm);
    Ok(Evaluation {
        // A shape with the `!` modifier takes the place of the whole model.
        root: vm.builder.tree().traits(root).root.unwrap_or(root),
        parameters,
        data,
        view: script_view(vm, &main)?,
        tree: std::mem::take(vm.builder.tree_mut()),
        sources: std::mem::take(vm.reporter.sources_mut()),
    })
}
