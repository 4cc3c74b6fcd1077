//! A compiled block of classic statements, and how it runs. `compile/block.rs` produces it.
//!
//! All assignments run first, and then the statements that give geometry. A call of `children(1)` runs the
//! assignments of the caller's block, and only its second statement.

use std::rc::Rc;

use super::code::{BindingTarget, Statement, Thunk};
use super::machine::Machine;
use super::object::{Overrides, record_statement};
use super::operators::{self, apply_binary};
use super::scope::Scope;
use super::state::Outcome;
use crate::syntax::ast::BinaryOp;
use crate::syntax::{Span, Symbol};
use crate::tree::{NodeId, NodeKind};

/// A compiled block, with its assignments apart from the statements that give geometry.
pub struct Block {
    /// The number of slots in the block's own scope, or `None` if it defines nothing and needs no scope.
    pub(super) own_scope: Option<usize>,
    pub(super) assignments: Vec<(Symbol, CompiledAssignment)>,
    pub(super) statements: Vec<Statement>,
    /// If the block is nothing but `children()`, the number of scopes out to the call whose children those are.
    pub(super) forwards: Option<usize>,
}

pub enum CompiledAssignment {
    Plain(BindingTarget, Thunk),
    /// `$name = $name op operand`, which [`crate::eval::state::Specials::accumulate`] treats specially.
    Accumulating {
        name: Symbol,
        op: BinaryOp,
        operand: Thunk,
        old: Thunk,
        span: Span,
    },
}

impl CompiledAssignment {
    pub fn run(&self, vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<()> {
        match self {
            CompiledAssignment::Plain(target, value) => {
                let value = value.run(vm, scope)?;
                target.bind_in(vm, scope, value);
            }
            CompiledAssignment::Accumulating { name, op, operand, old, span } => {
                let operand = operand.run(vm, scope)?;
                if !vm.specials.accumulate(*name, |old| operators::binary(*op, old, &operand)) {
                    let old = old.run(vm, scope)?;
                    let value = apply_binary(&mut vm.reporter, *op, &old, &operand, *span)?;
                    vm.specials.bind(*name, value);
                }
            }
        }
        Ok(())
    }
}

impl Block {
    /// Makes a block of compiled statements, without assignments.
    pub fn of(statements: Vec<Statement>) -> Block {
        Block { own_scope: None, assignments: vec![], statements, forwards: None }
    }

    /// Returns the number of statements that count as children.
    pub fn len(&self) -> usize {
        self.statements.len()
    }

    pub fn run(&self, vm: &mut Machine, scope: &Rc<Scope>, nodes: &mut Vec<NodeId>) -> Outcome<()> {
        self.run_some(vm, scope, &mut (0..self.len()), nodes)
    }

    /// Runs the assignments, taking the values in `overrides` in place of their own. Returns the `$`
    /// variables that the block assigns.
    pub fn assign(&self, vm: &mut Machine, scope: &Rc<Scope>, overrides: &Overrides) -> Outcome<Overrides> {
        for (name, assignment) in &self.assignments {
            match (overrides.iter().rfind(|(other, _)| other == name), assignment) {
                (Some((_, value)), CompiledAssignment::Plain(target, _)) => {
                    target.bind_in(vm, scope, value.clone())
                }
                (Some((_, value)), _) => vm.specials.bind(*name, value.clone()),
                (None, _) => assignment.run(vm, scope)?,
            }
        }
        let specials = self.assignments.iter().map(|(name, _)| *name).filter(|name| name.is_special());
        Ok(specials.map(|name| (name, vm.specials.get(name).cloned().unwrap_or_default())).collect())
    }

    /// Runs the block, and puts a node of this `kind` over its geometry.
    pub fn node(&self, vm: &mut Machine, scope: &Rc<Scope>, kind: NodeKind, span: Span) -> Outcome<NodeId> {
        let mut nodes = vec![];
        self.run(vm, scope, &mut nodes)?;
        Ok(vm.add_node(kind, &nodes, span))
    }

    /// Runs the assignments, and then the statements at `indices`. Their nodes are added to `nodes`.
    pub fn run_some(
        &self,
        vm: &mut Machine,
        scope: &Rc<Scope>,
        indices: &mut dyn Iterator<Item = usize>,
        nodes: &mut Vec<NodeId>,
    ) -> Outcome<()> {
        let mark = vm.specials.mark();
        let own = self.own_scope.map(|slots| Scope::inside(scope, slots));
        let scope = own.as_ref().unwrap_or(scope);
        for (_, assignment) in &self.assignments {
            assignment.run(vm, scope)?;
        }
        for index in indices {
            nodes.extend(match vm.builder.recorder().mark() {
                None => self.statements[index].run(vm, scope)?,
                Some(mark) => record_statement(vm, mark, &self.statements[index], scope)?,
            });
        }
        vm.specials.unwind(mark);
        own.into_iter().for_each(|scope| vm.stack.release_scope(scope));
        Ok(())
    }
}
