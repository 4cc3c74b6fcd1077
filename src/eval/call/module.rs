//! TODO

use std::rc::Rc;
use std::sync::Arc;

use scadkit_converters::Limit;

use super::kit::kit_node;
use super::link::CallLink;
use super::reuse::reuse_call;
use crate::eval::compile::Block;
use crate::eval::data::to_parameters;
use crate::eval::machine::Machine;
use crate::eval::routine::CompiledModule;
use crate::eval::scope::{CallChildren, Scope, ScopeRole};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::ast::Stmt;
use crate::syntax::{Span, Symbol};
use crate::tree::{Call, Kind, NodeId, Tree};

/// Instantiates a module with `arguments`, laid out as `link` says.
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
    vm.reporter.traced(span, node)
}

fn run_module_body(
    vm: &mut Machine,
    module: &CompiledModule,
    home: &Rc<Scope>,
    arguments: &[Value],
    children: Option<CallChildren>,
    span: Span,
) -> Outcome<NodeId> {
    let mut slots = vec![None; module.slot_count];
    for ((_, slot), argument) in module.parameters.iter().zip(arguments).rev() {
        if let Some(slot) = *slot {
            slots[slot] = Some(argument.clone());
        }
    }
    slots[module.child_count_slot] = Some(children.as_ref().map_or(0, |given| given.block.len()).into());
    let scope = Scope::new(Some(home), slots, children.map_or(ScopeRole::Plain, ScopeRole::Call));

    let (mark, callers_seen) = (vm.specials.mark(), vm.builder.cache().enter_module());
    vm.stack.push_module(module.name);
    vm.specials.bind(Symbol::PARENT_MODULES, vm.stack.modules().len().into());
    let mut nodes = vec![];
    module.block.run(vm, &scope, &mut nodes)?;
    vm.stack.pop_module();
    vm.specials.unwind(mark);
    vm.builder.cache().leave_module(callers_seen);
    vm.stack.release_scope(scope);

    if module.is_in_kit {
        let body = vm.builder.tree_mut().group(&nodes);
        return kit_node(vm, module, arguments, body, span);
    }
    if nodes.iter().all(|&node| node == Tree::EMPTY) {
        return Ok(Tree::EMPTY);
    }
    let parameters = to_parameters(module.parameters.iter().map(|(name, _)| name).zip(arguments));
    Ok(vm.add_node(Kind::Call(Arc::new(Call { origin: module.origin.clone(), parameters })), &nodes, span))
}
