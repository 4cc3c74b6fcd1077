//! Captures the dynamic state in which an object is made, and restores it when the object is evaluated.
//!
//! `let ($fn = 6) {circle(1);}` is a hexagon, although the circle is evaluated long after the `let` has
//! ended.

use crate::eval::machine::Machine;
use crate::eval::state::{Outcome, ScriptChain, Snapshot};

/// The `$` variables and the chain of scripts at the place where an object was made.
#[derive(Clone)]
pub struct CapturedContext {
    pub specials: Snapshot,
    pub scripts: ScriptChain,
}

pub fn capture_context(vm: &mut Machine) -> CapturedContext {
    // The object reads `$` variables later, where the calls in progress cannot track it, so they depend on
    // all of them.
    vm.builder.cache().note_snapshot();
    CapturedContext { specials: vm.specials.snapshot(), scripts: vm.stack.scripts().clone() }
}

/// Runs `body` with the captured state in force.
pub fn in_context<T>(
    vm: &mut Machine,
    context: &CapturedContext,
    body: impl FnOnce(&mut Machine) -> Outcome<T>,
) -> Outcome<T> {
    let (mark, outer) = (vm.specials.mark(), vm.stack.replace_scripts(context.scripts.clone()));
    vm.specials.resume(&context.specials);
    let result = body(vm)?;
    vm.specials.unwind(mark);
    vm.stack.replace_scripts(outer);
    Ok(result)
}
