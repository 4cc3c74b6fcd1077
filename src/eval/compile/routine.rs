//! Compiles the body of a function or module. `call/link.rs` asks for this when the routine is first
//! called.

use std::rc::Rc;
use std::sync::Arc;

use super::Compiler;
use crate::eval::block::Block;
use crate::eval::call::BomMark;
use crate::eval::kit::is_in_kit;
use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::routine::{CompiledFunction, CompiledModule, RoutineBody};
use crate::eval::state::Outcome;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Expr, Routine, Stmt};
use crate::tree::Origin;

/// A kind of routine body that can be compiled.
pub trait CompileBody: RoutineBody {
    /// Compiles a routine that is defined in the scope `home`, and takes `parameters`.
    fn compile(
        vm: &mut Machine,
        syntax: &Routine<Self>,
        home: &Rc<Names>,
        parameters: &[Symbol],
    ) -> Outcome<Self::Compiled>;
}

impl CompileBody for Expr {
    fn compile(
        vm: &mut Machine,
        syntax: &ast::Function,
        home: &Rc<Names>,
        parameters: &[Symbol],
    ) -> Outcome<CompiledFunction> {
        Compiler::new(vm, home).function(parameters, &syntax.body)
    }
}

impl CompileBody for Vec<Stmt> {
    fn compile(
        vm: &mut Machine,
        syntax: &ast::Module,
        home: &Rc<Names>,
        parameters: &[Symbol],
    ) -> Outcome<CompiledModule> {
        let name = syntax.name.expect("modules are named");

        // The scope of a call holds the parameters, `$children`, and whatever the body defines.
        let variables =
            parameters.iter().copied().filter(|name| !name.is_special()).chain([Symbol::CHILDREN]);
        let names = vm
            .program
            .declare(Names { is_module_call: true, ..Names::inside(home, variables) }, &syntax.body);
        let origin =
            Origin::new(vm.program.name(name), vm.reporter.sources().containing(syntax.span), syntax.span);
        let block = Block::within(vm, &names, &syntax.body)?;
        let slot = |name| names.variables.get_index_of(&name);
        Ok(CompiledModule {
            name,
            origin: Arc::new(origin),
            parameters: parameters.iter().map(|&name| (vm.program.name(name).into(), slot(name))).collect(),
            child_count_slot: slot(Symbol::CHILDREN).expect("declared above"),
            slot_count: names.variables.len(),
            is_in_kit: is_in_kit(vm.reporter.sources(), syntax.span),
            bom_mark: BomMark::of(vm, vm.program.name(name), syntax.span, home),
            takes_children: names.uses_children.get(),
            block,
        })
    }
}
