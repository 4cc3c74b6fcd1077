//! Connects a call to the function or module that it calls.
//!
//! Linking happens once for each pair of call site and callee. For `function f(a, b = 2)`, the link of the
//! call `f(1)` records that the argument goes to slot 0, and that slot 1 takes its default. Later calls
//! only follow that plan.

use std::rc::Rc;

use super::kit::check_kit_arguments;
use crate::diagnostic::Fault;
use crate::eval::code::{CompiledArgument, evaluate_arguments};
use crate::eval::compile::{CompileBody, Compiler};
use crate::eval::kit::is_in_kit;
use crate::eval::machine::Machine;
use crate::eval::matching::{Matching, warn_undeclared};
use crate::eval::routine::{CallLink, RoutineId};
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::{Dialect, Span, Symbol};

impl<B: CompileBody> CallLink<B> {
    /// Links `arguments` to `routine`, compiling the routine if this is its first call.
    #[cold]
    pub fn new(
        vm: &mut Machine,
        routine: RoutineId<B>,
        arguments: &[CompiledArgument],
        span: Span,
    ) -> Outcome<CallLink<B>> {
        let syntax = B::table(vm.program.routines_mut())[routine].syntax.clone();
        let declared: Vec<_> = syntax.parameters.iter().map(|parameter| parameter.name).collect();
        if let Some(name) = syntax.name.filter(|_| is_in_kit(vm.reporter.sources(), syntax.span)) {
            check_kit_arguments(vm, name, &declared, arguments)?;
        }

        // Named arguments without a parameter become variables, so they select a variant of the routine.
        let mut undeclared = vec![];
        for argument in arguments {
            if let Some(name) = argument.name.filter(|name| !name.is_special() && !declared.contains(name)) {
                warn_undeclared(vm.program.symbols(), &mut vm.reporter, name, argument.span, &declared)?;
                undeclared.push(name);
            }
        }
        let table = B::table(vm.program.routines_mut());
        let callee = table.variant(routine, undeclared);
        let (home, parameters) =
            (table[callee].home.clone(), table[callee].parameter_names().collect::<Vec<_>>());

        // Compile the variant, unless an earlier link has done so.
        let compiled = match table[callee].compiled.clone() {
            Some(compiled) => compiled,
            None => Rc::new(B::compile(vm, &syntax, &home, &parameters)?),
        };
        let matching =
            Matching::new(vm.program.symbols(), &mut vm.reporter, arguments, &parameters, declared.len())?;

        // Collect the default of each parameter that has no argument. Only OpenSCAD2 demands that there is
        // one.
        let mut defaults = vec![];
        for (slot, parameter) in syntax.parameters.iter().enumerate() {
            let is_open = !matching.slots.contains(&Some(slot));
            if is_open
                && parameter.default.is_none()
                && home.dialect == Dialect::OpenScad2
                && parameter.name != Symbol::THIS
            {
                let fault = Fault::at(
                    span,
                    format!("this call lacks an argument for `{}`", vm.program.name(parameter.name)),
                );
                return Err(vm
                    .reporter
                    .fail(Fault { related: Some((syntax.span, "the function")), ..fault }));
            }
            let Some(default) = parameter.default.as_ref().filter(|_| is_open) else { continue };
            let known = B::table(vm.program.routines_mut())[routine]
                .defaults
                .iter()
                .find(|known| known.0 == slot)
                .cloned();
            defaults.push(match known {
                Some(known) => known,
                None => {
                    let thunk = Rc::new(Compiler::new(vm, &home).default(&declared[..slot], default)?);
                    B::table(vm.program.routines_mut())[routine].defaults.push((slot, thunk.clone()));
                    (slot, thunk)
                }
            });
        }
        let may_give_geometry = home.dialect == Dialect::OpenScad2;
        let link =
            CallLink { callee, compiled: Rc::downgrade(&compiled), matching, may_give_geometry, defaults };
        B::table(vm.program.routines_mut())[callee].compiled = Some(compiled);
        Ok(link)
    }

    #[inline(always)]
    pub fn compiled(&self) -> Rc<B::Compiled> {
        self.compiled.upgrade().expect("the machine keeps what it has compiled")
    }

    /// Evaluates the arguments in the caller's frame, and then the defaults in the callee's `home`.
    #[inline(always)]
    pub fn fill(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        arguments: &[CompiledArgument],
        home: &Rc<Scope>,
        values: &mut [Value],
    ) -> Outcome<()> {
        evaluate_arguments(vm, frame, arguments, &self.matching, values)?;
        self.fill_defaults(vm, home, values)
    }

    #[inline(always)]
    pub fn fill_defaults(&self, vm: &mut Machine, home: &Rc<Scope>, values: &mut [Value]) -> Outcome<()> {
        for (slot, default) in &self.defaults {
            let value = default.run_after(vm, home, &values[..*slot])?;
            values[*slot].set(value);
        }
        Ok(())
    }
}
