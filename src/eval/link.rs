//! Matches the arguments of a call to the parameters of its callee, once for each pair.

use std::rc::{Rc, Weak};

use super::compile::{Code, Compiler, Thunk};
use super::machine::{Machine, Outcome};
use super::routine::{Id, RoutineBody};
use super::scope::{Frame, Scope};
use super::value::Value;
use crate::diagnostic::{Fault, suggest};
use crate::syntax::{Dialect, Span, Symbol};

pub struct Argument {
    pub name: Option<Symbol>,
    pub code: Code,
    pub span: Span,
}

/// Which slot each argument of a call goes to.
pub struct Matching {
    /// One for each argument. The parameters' slots come first, then those of `$` arguments.
    pub slots: Vec<Option<usize>>,
    /// The `$` variables that the call binds, and their slots.
    pub specials: Vec<(Symbol, usize)>,
    pub slot_count: usize,
}

impl Matching {
    /// Only the first `positional` parameters take arguments without a name.
    pub fn new(
        vm: &mut Machine,
        arguments: &[Argument],
        parameters: &[Symbol],
        positional: usize,
    ) -> Outcome<Matching> {
        let mut names = parameters.to_vec();
        let mut slots: Vec<Option<usize>> = Vec::with_capacity(arguments.len());
        let mut next = 0;
        for argument in arguments {
            let slot = match argument.name {
                Some(name) if name.is_special() && !names.contains(&name) => {
                    names.push(name);
                    Some(names.len() - 1)
                }
                Some(name) => names.iter().position(|&other| other == name),
                None => {
                    let free = (next..positional).find(|&slot| !slots.contains(&Some(slot)));
                    next = free.map_or(positional, |slot| slot + 1);
                    // Parameters that share a name are one variable.
                    free.and_then(|slot| names.iter().position(|&other| other == names[slot]))
                }
            };
            match (slot, argument.name) {
                (None, None) => {
                    let fault = Fault::at(argument.span, "this argument is one too many");
                    vm.report(fault, |vm| Some(list_parameters(vm, &parameters[..positional])))?;
                }
                (None, Some(name)) => warn_undeclared(vm, name, argument.span, parameters)?,
                (Some(_), Some(name)) if slots.contains(&slot) => {
                    vm.warn(argument.span, format!("`{}` is given twice", &vm.symbols[name]))?;
                }
                _ => {}
            }
            slots.push(slot);
        }
        let specials = names.iter().copied().zip(0..).filter(|(name, _)| name.is_special()).collect();
        Ok(Matching { slots, specials, slot_count: names.len() })
    }

    /// Evaluates the arguments into their slots.
    #[inline(always)]
    pub fn fill(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        arguments: &[Argument],
        values: &mut [Value],
    ) -> Outcome<()> {
        for (argument, slot) in arguments.iter().zip(&self.slots) {
            let value = argument.code.run(vm, frame)?;
            if let Some(slot) = *slot {
                values[slot].set(value);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn bind_specials(&self, vm: &mut Machine, values: &[Value]) {
        for &(name, slot) in &self.specials {
            vm.specials.bind(name, values[slot].clone());
        }
    }
}

fn warn_undeclared(vm: &mut Machine, name: Symbol, span: Span, parameters: &[Symbol]) -> Outcome<()> {
    let fault = Fault::at(span, format!("there is no parameter `{}`", &vm.symbols[name]));
    vm.report(fault, |vm| {
        suggest(&vm.symbols[name], parameters.iter().map(|&name| &vm.symbols[name]))
            .or_else(|| Some(list_parameters(vm, parameters)))
    })
}

fn list_parameters(vm: &Machine, parameters: &[Symbol]) -> String {
    let names: Vec<_> = parameters.iter().map(|&name| &vm.symbols[name]).collect();
    if names.is_empty() {
        "it takes no arguments".into()
    } else {
        format!("it takes `{}`", names.join("`, `"))
    }
}

/// A call's way into a function or module of a script.
pub struct Link<B: RoutineBody> {
    /// The variant of the callee that takes these arguments.
    pub callee: Id<B>,
    compiled: Weak<B::Compiled>,
    pub matching: Matching,
    /// The defaults that the call leaves in force, other than `undef`.
    defaults: Vec<(usize, Rc<Thunk>)>,
}

impl<B: RoutineBody> Link<B> {
    #[cold]
    pub fn new(vm: &mut Machine, routine: Id<B>, arguments: &[Argument], span: Span) -> Outcome<Link<B>> {
        let syntax = B::table(&mut vm.routines)[routine].syntax.clone();
        let declared: Vec<_> = syntax.parameters.iter().map(|parameter| parameter.name).collect();
        if let Some(name) = syntax.name.filter(|_| vm.is_in_kit(syntax.span)) {
            vm.check_kit_arguments(name, &declared, arguments)?;
        }
        let mut undeclared = vec![];
        for argument in arguments {
            if let Some(name) = argument.name.filter(|name| !name.is_special() && !declared.contains(name)) {
                warn_undeclared(vm, name, argument.span, &declared)?;
                undeclared.push(name);
            }
        }
        let table = B::table(&mut vm.routines);
        let callee = table.variant(routine, undeclared);
        let (home, parameters) =
            (table[callee].home.clone(), table[callee].parameter_names().collect::<Vec<_>>());
        let compiled = match table[callee].compiled.clone() {
            Some(compiled) => compiled,
            None => Rc::new(B::compile(vm, &syntax, &home, &parameters)?),
        };
        let matching = Matching::new(vm, arguments, &parameters, declared.len())?;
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
                    format!("this call lacks an argument for `{}`", &vm.symbols[parameter.name]),
                );
                return Err(vm.fail(Fault { related: Some((syntax.span, "the function")), ..fault }));
            }
            let Some(default) = parameter.default.as_ref().filter(|_| is_open) else { continue };
            let known =
                B::table(&mut vm.routines)[routine].defaults.iter().find(|known| known.0 == slot).cloned();
            defaults.push(match known {
                Some(known) => known,
                None => {
                    let thunk = Rc::new(Compiler::new(vm, &home).default(&declared[..slot], default)?);
                    B::table(&mut vm.routines)[routine].defaults.push((slot, thunk.clone()));
                    (slot, thunk)
                }
            });
        }
        let link = Link { callee, compiled: Rc::downgrade(&compiled), matching, defaults };
        B::table(&mut vm.routines)[callee].compiled = Some(compiled);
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
        arguments: &[Argument],
        home: &Rc<Scope>,
        values: &mut [Value],
    ) -> Outcome<()> {
        self.matching.fill(vm, frame, arguments, values)?;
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
