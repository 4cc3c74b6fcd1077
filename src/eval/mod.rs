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

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scadkit_converters::{Camera, Limits};
use scadkit_objects::{Registry, Tolerance, Units};

use crate::diagnostic::{Diagnostic, Fault, Message, Severity};
use crate::syntax::{Dialect, Sources};
use crate::tree::{Data, NodeId, Parameters, Tree};
use crate::world::World;
use machine::{Machine, Outcome};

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
    pub camera: Option<Camera>,
    pub sources: Sources,
}

/// Evaluates the script at `path`, which the world has located.
pub fn evaluate(
    world: Arc<dyn World + Send>,
    path: PathBuf,
    settings: Settings,
    listener: Arc<dyn Fn(Message) + Send + Sync>,
) -> Result<Evaluation, Diagnostic> {
    let (sender, receiver) = std::sync::mpsc::channel();
    // Nobody waits for the machine to be dropped, which for a large library takes a quarter of the time.
    let thread = large_stack(&settings.limits).spawn(move || {
        let mut listener = |message| listener(message);
        let mut machine = Machine::new(&*world, &settings, &mut listener);
        _ = sender.send(run(&mut machine, &path).map_err(|halt| machine.explain(halt)));
    });
    let thread = thread.map_err(no_thread)?;
    receiver.recv().unwrap_or_else(|_| resume_unwind(thread.join().expect_err("only a panic sends nothing")))
}

fn run(machine: &mut Machine, path: &Path) -> Outcome<Evaluation> {
    let (main, span) = machine.main_object(path)?;
    let select::Product { root, parameters, data } = machine.produce(main.clone(), span)?;
    machine.note_unused_definitions();
    Ok(Evaluation {
        root: machine.tree.traits(root).root.unwrap_or(root),
        parameters,
        data,
        camera: machine.camera(&main)?,
        tree: std::mem::take(&mut machine.tree),
        sources: std::mem::take(&mut machine.sources),
    })
}

/// Runs something that walks what a script has made, which can be as deep as its recursion.
pub fn with_large_stack<T: Send>(limits: &Limits, work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    std::thread::scope(|scope| {
        let thread = large_stack(limits).spawn_scoped(scope, work).map_err(no_thread)?;
        Ok(thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// Room for the calls of a script, and for the deepest expression or tree inside the last of them.
/// Memory is taken only for the part that a script reaches.
fn large_stack(limits: &Limits) -> std::thread::Builder {
    const BYTES_PER_LEVEL: usize = 20_000;
    let levels = limits.source_nesting.max(Limits::default().source_nesting);
    let spare = levels.saturating_mul(BYTES_PER_LEVEL).max(limits.stack_bytes.saturating_mul(3));
    std::thread::Builder::new().stack_size(limits.stack_bytes.saturating_add(spare).min(isize::MAX as usize))
}

fn no_thread(error: std::io::Error) -> Diagnostic {
    let problem =
        "cannot start a thread with the stack that the limits on stack bytes and source nesting call for";
    Fault::new(format!("{problem}: {error}")).resolve(Severity::Error, &Sources::default())
}
