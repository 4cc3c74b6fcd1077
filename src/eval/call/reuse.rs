//! Memoizes module calls that have no children.
//!
//! In `for (x = [0:99]) translate([x, 0]) screw(3);` the body of `screw` runs once. The other 99 calls
//! find that the arguments and the `$` variables that it read are unchanged, and take the same node.

use std::rc::Rc;

use crate::eval::machine::Machine;
use crate::eval::routine::ModuleId;
use crate::eval::scope::Scope;
use crate::eval::state::{CachedCall, CallKey, Outcome, Tracked};
use crate::eval::value::Value;
use crate::tree::NodeId;

/// Runs `body` and records what its result depends on. `body` must leave the `$` variables as it found them.
pub fn track_dependencies<T>(
    vm: &mut Machine,
    body: impl FnOnce(&mut Machine) -> Outcome<T>,
) -> Outcome<Tracked<T>> {
    let (mark, outer) = (vm.builder.cache().begin_tracking(), vm.specials.begin_tracking());
    let result = body(vm)?;
    let inputs = vm.specials.end_tracking(outer);
    Ok(vm.builder.cache().end_tracking(mark, result, inputs))
}

/// Returns the node of an earlier, equal call, or else that which `instantiate` makes.
pub fn reuse_call(
    vm: &mut Machine,
    module: ModuleId,
    home: &Rc<Scope>,
    arguments: &[Value],
    instantiate: impl FnOnce(&mut Machine) -> Outcome<NodeId>,
) -> Outcome<NodeId> {
    // Look for a call that saw the same of everything that it read.
    let key = CallKey::new(module, vm.stack.modules().len(), arguments);
    let known = vm.builder.cache().find(key, |known| {
        Rc::ptr_eq(&known.home, home)
            && known.arguments.iter().zip(arguments).all(|(a, b)| a.is_identical(b))
            && vm.stack.modules().ends_with(&known.callers_seen)
            && vm.specials.revalidate(&known.inputs)
    });
    if let Some(node) = known {
        return Ok(node);
    }

    // Run the call, and keep its node unless it had an effect that the next call must repeat.
    let Tracked { result: node, inputs, callers_seen, had_effect } = track_dependencies(vm, instantiate)?;
    if !had_effect {
        let callers = vm.stack.modules();
        let callers_seen = callers[callers.len().saturating_sub(callers_seen)..].to_vec();
        let call =
            CachedCall { home: home.clone(), arguments: arguments.to_vec(), inputs, callers_seen, node };
        vm.builder.cache().insert(key, call);
    }
    Ok(node)
}
