//! Calls the modules that scripts define, and marks each call in the object tree.
//!
//! `module lid(h) cube(h); lid(2);` gives a `Call` node named `lid`, with the parameter `h = 2`, over the
//! node of the cube. Later stages turn such nodes into definitions and instances.

use std::rc::Rc;
use std::sync::Arc;

use scadkit_converters::Limit;

use super::kit::kit_node;
use super::reuse::reuse_call;
use crate::eval::block::Block;
use crate::eval::data::to_parameters;
use crate::eval::machine::Machine;
use crate::eval::object::record_call;
use crate::eval::routine::{CallLink, CompiledModule};
use crate::eval::scope::{CallChildren, Scope, ScopeRole};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::ast::Stmt;
use crate::syntax::{Span, Symbol};
use crate::tree::{Call, NodeId, NodeKind, Tree};

/// Calls a module that was defined in the scope `home`. `arguments` has a value for each slot of the link,
/// and `children` comes with the scope that the children were written in.
pub fn call_module(
    vm: &mut Machine,
    link: &CallLink<Vec<Stmt>>,
    home: &Rc<Scope>,
    arguments: &[Value],
    children: Option<(&Rc<Block>, &Rc<Scope>)>,
    span: Span,
) -> Outcome<NodeId> {
    vm.check_depth(span)?;
    if vm.stack.modules().len() >= vm.host.settings().limits.recursion {
        return Err(vm.reporter.endless_recursion(span, Limit::Recursion));
    }
    let module = link.compiled();
    let mark = vm.specials.mark();
    link.matching.bind_specials(&mut vm.specials, arguments);
    let arguments = &arguments[..module.parameters.len()];
    let recording = vm.builder.recorder().mark();
    let node = match children {
        None if vm.host.settings().reuse_calls => reuse_call(vm, link.callee, home, arguments, |vm| {
            run_module_body(vm, &module, home, arguments, None, span)
        }),
        _ => {
            let children =
                children.map(|(block, scope)| CallChildren { block: block.clone(), scope: scope.clone() });
            run_module_body(vm, &module, home, arguments, children, span)
        }
    };
    vm.specials.unwind(mark);
    let node = vm.reporter.traced(span, node)?;
    if let Some(mark) = recording {
        record_call(vm, mark, node, children.is_some(), span);
    }
    Ok(node)
}

/// Runs `work` with a module on the call stack, where `parent_module` sees it.
#[inline(always)]
pub fn within_module<T>(
    vm: &mut Machine,
    name: Symbol,
    work: impl FnOnce(&mut Machine) -> Outcome<T>,
) -> Outcome<T> {
    let callers_seen = vm.builder.cache().enter_module();
    vm.stack.push_module(name);
    let result = work(vm)?;
    vm.stack.pop_module();
    vm.builder.cache().leave_module(callers_seen);
    Ok(result)
}

/// Runs the body of a module, without looking in the call cache.
fn run_module_body(
    vm: &mut Machine,
    module: &CompiledModule,
    home: &Rc<Scope>,
    arguments: &[Value],
    children: Option<CallChildren>,
    span: Span,
) -> Outcome<NodeId> {
    // Make the scope of the call. Of two parameters with one name, the first has the value.
    let mut slots = vec![None; module.slot_count];
    for ((_, slot), argument) in module.parameters.iter().zip(arguments).rev() {
        if let Some(slot) = *slot {
            slots[slot] = Some(argument.clone());
        }
    }
    slots[module.child_count_slot] = Some(children.as_ref().map_or(0, |given| given.block.len()).into());
    let has_children = children.is_some();
    let has_written_children = module.is_in_kit && children.as_ref().is_some_and(CallChildren::are_written);
    let scope = Scope::new(Some(home), slots, children.map_or(ScopeRole::Plain, ScopeRole::Call));

    // Run the body with the module on the call stack.
    let (mark, mut nodes) = (vm.specials.mark(), vec![]);
    within_module(vm, module.name, |vm| {
        vm.specials.bind(Symbol::PARENT_MODULES, vm.stack.modules().len().into());
        module.block.run(vm, &scope, &mut nodes)
    })?;
    vm.specials.unwind(mark);
    vm.stack.release_scope(scope);

    // Wrap the geometry in a node that records the call.
    if module.is_in_kit {
        let body = vm.builder.tree_mut().group(&nodes);
        return kit_node(vm, module, arguments, has_written_children, body, span);
    }
    if let Some(call) = module.bom_mark.and_then(|mark| mark.call(vm, arguments, has_children, &nodes, span))
    {
        return Ok(vm.add_node(NodeKind::Call(Arc::new(call)), &nodes, span));
    }
    if nodes.iter().all(|&node| node == Tree::EMPTY) {
        return Ok(Tree::EMPTY);
    }
    let parameters = to_parameters(module.parameters.iter().map(|(name, _)| name).zip(arguments));
    Ok(vm.add_node(
        NodeKind::Call(Arc::new(Call { origin: module.origin.clone(), parameters, listing: None })),
        &nodes,
        span,
    ))
}
