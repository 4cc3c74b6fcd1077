//! Compiles blocks of classic statements, separating the assignments from the statements that give
//! geometry.
//!
//! The last assignment to a name counts in the whole block. So `a = 1; cube(a); a = 2;` makes a cube of
//! size 2.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Compiler;
use super::statement::compile_statement;
use crate::diagnostic::Fault;
use crate::eval::block::{Block, CompiledAssignment};
use crate::eval::code::BindingTarget;
use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::state::Outcome;
use crate::syntax::ast::{self, BinaryOp, ExprKind, InstantiationKind, Stmt, for_each_statement};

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
}

impl Block {
    /// Compiles a block inside the scope `names`. The block gets a scope of its own if it defines anything.
    pub fn nested(vm: &mut Machine, names: &Rc<Names>, statements: &[Stmt]) -> Outcome<Block> {
        let own = vm.program.declare(Names::inside(names, []), statements);
        if own.is_empty() {
            let forwards = forwarded_call(vm, names, statements);
            return Ok(Block { forwards, ..Block::within(vm, names, statements)? });
        }
        Ok(Block { own_scope: Some(own.variables.len()), ..Block::within(vm, &own, statements)? })
    }

    /// Compiles a block whose definitions are already declared in `names`.
    pub fn within(vm: &mut Machine, names: &Rc<Names>, statements: &[Stmt]) -> Outcome<Block> {
        let assignments = Block::assignments_within(vm, names, statements)?.assignments;
        Ok(Block { assignments, ..Block::statements_within(vm, names, statements)? })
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
        Ok(Block { own_scope: None, assignments, statements: vec![], forwards: None })
    }
}

/// Finds the value of [`Block::forwards`] for a block that has no scope of its own.
fn forwarded_call(vm: &Machine, names: &Rc<Names>, statements: &[Stmt]) -> Option<usize> {
    let mut only_forwards = true;
    for_each_statement(statements, &mut |statement| {
        only_forwards &= matches!(statement, Stmt::Instance(it)
            if matches!(it.kind, InstantiationKind::Call { name, .. } if vm.program.name(name) == "children"));
    });
    only_forwards.then(|| names.outwards().find(|(_, names)| names.is_module_call))?.map(|(levels, _)| levels)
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
