//! TODO

use crate::eval::machine::Machine;
use crate::eval::state::{Outcome, ScriptChain, Snapshot};

/// What an object keeps of the place where it was made.
#[derive(Clone)]
pub struct CapturedContext {
    pub specials: Snapshot,
    pub scripts: ScriptChain,
}

pub fn capture_context(vm: &mut Machine) -> CapturedContext {
    // What is evaluated later reads `$` variables unseen by the calls under way.
    vm.builder.cache().note_effect();
    CapturedContext { specials: vm.specials.snapshot(), scripts: vm.stack.scripts().clone() }
}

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
