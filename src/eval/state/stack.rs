//! What the evaluator knows about the calls that are in progress.
//!
//! The frames themselves live on the native stack. [`CallStack`] keeps only what has to be seen across
//! frames, such as the module names that `parent_module()` reads.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::cycles::CycleCollector;
use super::tail_calls::TailCalls;
use crate::eval::object::ObjectCollector;
use crate::eval::scope::Scope;
use crate::syntax::Symbol;

/// The scripts whose calls of `script()` have led to the running code, the main script first.
pub type ScriptChain = Rc<[PathBuf]>;

/// What the caller expects a call to return. A classic file may have a function and a module of the same
/// name, and when OpenSCAD2 calls that name, the expectation chooses between them.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Expected {
    #[default]
    Value,
    Geometry,
    /// The result is about to be applied to children, as `f(x)` is in `f(x) cube(1)`.
    Operator,
}

pub struct CallStack {
    modules: Vec<Symbol>,
    scripts: ScriptChain,
    expected: Expected,
    tail_calls: TailCalls,
    cycles: CycleCollector,
    objects: ObjectCollector,
    /// The lowest address that the native stack may reach. The stack grows downward.
    floor: usize,
}

impl CallStack {
    /// Allows calls to use `bytes` of the native stack below the present position.
    pub fn new(main: &Path, bytes: usize) -> CallStack {
        CallStack {
            modules: vec![],
            scripts: [main.to_owned()].into(),
            expected: Expected::Value,
            tail_calls: TailCalls::default(),
            cycles: CycleCollector::default(),
            objects: ObjectCollector::default(),
            floor: stack_position().saturating_sub(bytes),
        }
    }

    #[inline(always)]
    pub fn is_exhausted(&self) -> bool {
        stack_position() < self.floor
    }

    /// Returns the names of the modules that are being evaluated, outermost first.
    pub fn modules(&self) -> &[Symbol] {
        &self.modules
    }

    pub fn push_module(&mut self, name: Symbol) {
        self.modules.push(name);
    }

    pub fn pop_module(&mut self) {
        self.modules.pop();
    }

    pub fn scripts(&self) -> &ScriptChain {
        &self.scripts
    }

    /// Switches to another chain of scripts, and returns the old one for the caller to restore.
    pub fn replace_scripts(&mut self, scripts: ScriptChain) -> ScriptChain {
        std::mem::replace(&mut self.scripts, scripts)
    }

    /// Returns what the caller expects of the OpenSCAD2 function that is being entered. The next call
    /// overwrites it, so a function reads it first of all.
    #[inline(always)]
    pub fn expected(&self) -> Expected {
        self.expected
    }

    #[inline(always)]
    pub fn set_expected(&mut self, expected: Expected) {
        self.expected = expected;
    }

    #[inline(always)]
    pub fn tail_calls(&mut self) -> &mut TailCalls {
        &mut self.tail_calls
    }

    /// Has the scope of a new object freed once it is out of use, even if it is part of a reference cycle.
    pub fn watch_object(&mut self, scope: Rc<Scope>) {
        self.objects.watch(scope);
    }

    /// Gives up a scope, so that it is freed even if it is part of a reference cycle.
    #[inline]
    pub fn release_scope(&mut self, scope: Rc<Scope>) {
        self.cycles.release(scope);
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}
