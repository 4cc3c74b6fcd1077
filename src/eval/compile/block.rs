//! Compiles and runs blocks of classic statements.
//!
//! All assignments of a block run before any of its other statements, and the last assignment to a name
//! counts. So `a = 1; cube(a); a = 2;` makes a cube of size 2.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Compiler;
use super::bindings::BindingTarget;
use super::operator::apply_binary;
use super::statement::compile_statement;
use crate::diagnostic::Fault;
use crate::eval::code::{Statement, Thunk};
use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::object::Overrides;
use crate::eval::operators;
use crate::eval::scope::Scope;
use crate::eval::state::Outcome;
use crate::syntax::ast::{self, BinaryOp, ExprKind, Stmt, for_each_statement};
use crate::syntax::{Span, Symbol};
use crate::tree::{Kind, NodeId};

/// A compiled block, with its assignments apart from the statements that give geometry.
pub struct Block {
    /// The number of slots, if the block needs a scope of its own.
    own_scope: Option<usize>,
    assignments: Vec<(Symbol, CompiledAssignment)>,
    statements: Vec<Statement>,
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
    fn new(vm: &mut Machine, names: &Rc<Names>, assignment: &ast::Assignment) -> Outcome<CompiledAssignment> {
        let (name, value) = (assignment.name, &assignment.value);
        let mut thunk = |expression| Compiler::new(vm, names).thunk(expression);
        if let ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Multiply), operands) = &value.kind
            && name.is_special()
            && matches!(operands[0].kind, ExprKind::Name(left) if left == name)
        {
            let (old, operand) = (thunk(&operands[0])?, thunk(&operands[1])?);
            return Ok(CompiledAssignment::Accumulating { name, op: *op, operand, old, span: value.span });
        }
        Ok(CompiledAssignment::Plain(BindingTarget::within(names, name), thunk(value)?))
    }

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
                    let value = apply_binary(vm, *op, &old, &operand, *span)?;
                    vm.specials.bind(*name, value);
                }
            }
        }
        Ok(())
    }
}

impl Block {
    /// Compiles a block inside the scope `names`. The block gets a scope of its own if it defines anything.
    pub fn nested(vm: &mut Machine, names: &Rc<Names>, statements: &[Stmt]) -> Outcome<Block> {
        let own = vm.program.declare(Names::inside(names, []), statements);
        if own.is_empty() {
            return Block::within(vm, names, statements);
        }
        Ok(Block { own_scope: Some(own.variables.len()), ..Block::within(vm, &own, statements)? })
    }

    /// Compiles a block whose definitions are already declared in `names`.
    pub fn within(vm: &mut Machine, names: &Rc<Names>, statements: &[Stmt]) -> Outcome<Block> {
        let assignments = Block::assignments_within(vm, names, statements)?.assignments;
        Ok(Block { assignments, ..Block::statements_within(vm, names, statements)? })
    }

    /// Makes a block of compiled statements, without assignments.
    pub fn of(statements: Vec<Statement>) -> Block {
        Block { own_scope: None, assignments: vec![], statements }
    }

    /// Compiles only the statements that give geometry, as [`Block::within`] does.
    pub fn statements_within(vm: &mut Machine, names: &Rc<Names>, statements: &[Stmt]) -> Outcome<Block> {
        let mut instances = vec![];
        for_each_statement(statements, &mut |statement| {
            if let Stmt::Instance(instance) = statement {
                instances.push(instance);
            }
        });
        instances
            .into_iter()
            .map(|it| compile_statement(vm, names, it))
            .collect::<Outcome<_>>()
            .map(Block::of)
    }

    /// Compiles only the assignments, as [`Block::within`] does.
    pub fn assignments_within(vm: &mut Machine, names: &Rc<Names>, statements: &[Stmt]) -> Outcome<Block> {
        // The last assignment to a name counts, and runs in the place of the first.
        let mut latest = IndexMap::<_, _, FxBuildHasher>::default();
        let mut replaced = vec![];
        for_each_statement(statements, &mut |statement| {
            if let Stmt::Assign(assignment) = statement {
                replaced
                    .extend(latest.insert(assignment.name, assignment).map(|earlier| (earlier, assignment)));
            }
        });
        for (earlier, later) in replaced {
            warn_if_accidental(vm, earlier, later)?;
        }
        let assignments = latest
            .values()
            .map(|it| Ok((it.name, CompiledAssignment::new(vm, names, it)?)))
            .collect::<Outcome<_>>()?;
        Ok(Block { own_scope: None, assignments, statements: vec![] })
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
    pub fn node(&self, vm: &mut Machine, scope: &Rc<Scope>, kind: Kind, span: Span) -> Outcome<NodeId> {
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
            nodes.extend(self.statements[index].run(vm, scope)?);
        }
        vm.specials.unwind(mark);
        own.into_iter().for_each(|scope| vm.stack.release_scope(scope));
        Ok(())
    }
}

/// Warns of a second assignment to a name in one of the user's files. Overriding what another file assigns
/// is a common idiom, and gets no warning.
fn warn_if_accidental(vm: &mut Machine, earlier: &ast::Assignment, later: &ast::Assignment) -> Outcome<()> {
    let source = vm.reporter.sources().containing(earlier.span);
    let in_one_file = source.start == vm.reporter.sources().containing(later.span).start;
    if later.overrides || source.in_library || !in_one_file || earlier.span.start >= later.span.start {
        return Ok(());
    }
    let message = format!(
        "this replaces the value that line {} gives `{}`",
        source.line(earlier.span),
        vm.program.name(later.name)
    );
    vm.reporter.report(Fault::at(later.span, message), || {
        Some("a variable has one value in its whole scope: the last".into())
    })
}
