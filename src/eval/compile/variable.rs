//! Resolves the name of a variable to the slots that it may be stored in.
//!
//! A name can have several candidates. In `x = 1; module m() { y = x; x = 2; }`, the inner `x` is not
//! assigned yet when `y` reads it, so the read falls back to the outer `x`.

use std::cell::Cell;
use std::rc::Rc;

use super::Compiler;
use crate::diagnostic::{Fault, suggest};
use crate::eval::code::Code;
use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::object::force_field;
use crate::eval::scope::Frame;
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::{Span, Symbol};

/// What the compiler knows of one local.
#[derive(Clone)]
pub struct Local {
    /// The name, or `None` for a hidden local.
    name: Option<Symbol>,
    /// The depth of the scope that was innermost when the local was declared.
    scope_depth: usize,
    /// The number of loops around the declaration.
    pub(super) loop_depth: usize,
    /// The flags of the uses that may move the value. Any later use clears them. See `liveness.rs`.
    pub(super) last_uses: Vec<Rc<Cell<bool>>>,
}

/// The place where a variable is stored.
#[derive(Clone, Copy)]
pub enum VariablePlace {
    Local(usize),
    /// A slot of the scope `levels` steps outward.
    Scope {
        levels: usize,
        slot: usize,
    },
    /// A slot of an object's scope, which is evaluated when it is first read.
    Field {
        levels: usize,
        slot: usize,
    },
    Special(Symbol),
}

impl VariablePlace {
    /// Returns the value, or `None` if the variable has not been assigned.
    #[inline(always)]
    pub fn read(self, vm: &mut Machine, frame: &Frame) -> Option<Value> {
        match self {
            VariablePlace::Local(slot) => Some(frame.locals[slot].clone()),
            VariablePlace::Scope { levels, slot } | VariablePlace::Field { levels, slot } => {
                frame.scope.outer(levels).get(slot)
            }
            VariablePlace::Special(name) => vm.specials.get(name).cloned(),
        }
    }

    /// Returns the value as [`VariablePlace::read`] does, but evaluates a field first.
    #[inline(always)]
    pub fn force(self, vm: &mut Machine, frame: &Frame) -> Outcome<Option<Value>> {
        match self {
            VariablePlace::Field { levels, slot } => {
                force_field(vm, frame.scope.outer(levels), slot).map(Some)
            }
            _ => Ok(self.read(vm, frame)),
        }
    }
}

impl Compiler<'_, '_> {
    /// Adds a local to the frame, and returns its slot.
    pub(super) fn declare_local(&mut self, name: Option<Symbol>) -> usize {
        self.locals.push(Local {
            name,
            scope_depth: self.names.depth,
            loop_depth: self.loop_depth,
            last_uses: vec![],
        });
        self.local_count = self.local_count.max(self.locals.len());
        self.locals.len() - 1
    }

    pub(super) fn local_names(&self) -> Vec<Symbol> {
        self.locals.iter().filter_map(|local| local.name).collect()
    }

    /// Lists every variable of this name, innermost first. The name means the first that has been assigned.
    /// This counts as a use of the locals among them.
    pub(super) fn places(&mut self, name: Symbol) -> Vec<VariablePlace> {
        if name.is_special() {
            return vec![VariablePlace::Special(name)];
        }
        let mut places = vec![];
        for (levels, names) in self.names.outwards() {
            for (slot, local) in self.locals.iter_mut().enumerate().rev() {
                if local.name == Some(name) && local.scope_depth == names.depth {
                    local.last_uses.drain(..).for_each(|is_last| is_last.set(false));
                    places.push(VariablePlace::Local(slot));
                }
            }
            places.extend(names.visible_slot(name).map(|slot| match names.visibility {
                Some(_) => VariablePlace::Field { levels, slot },
                None => VariablePlace::Scope { levels, slot },
            }));
        }
        places
    }

    /// Compiles a read of a variable in classic code. Without a `span` to warn at, an unknown one is
    /// silently `undef`.
    pub(super) fn variable(&mut self, name: Symbol, span: Option<Span>) -> Code {
        let places = self.places(name);
        let (first, names) = (places.first().copied(), self.names.clone());
        let otherwise = move |vm: &mut Machine, frame: &Frame| match places
            .iter()
            .find_map(|place| place.read(vm, frame))
        {
            Some(value) => Ok(value),
            None if name == Symbol::PI => Ok(std::f64::consts::PI.into()),
            None => span.map_or(Ok(()), |span| warn_unknown(vm, name, span, &names)).map(|()| Value::Undef),
        };

        // The innermost candidate nearly always has a value, so it gets a fast path.
        match first {
            Some(VariablePlace::Local(slot)) => Code::Local(slot),
            Some(VariablePlace::Scope { levels, slot }) => Code::new(move |vm, frame| {
                frame.scope.outer(levels).get(slot).map_or_else(|| cold(&otherwise, vm, frame), Ok)
            }),
            None if name == Symbol::PI => Code::Constant(std::f64::consts::PI.into()),
            _ => Code::new(move |vm, frame| otherwise(vm, frame)),
        }
    }
}

/// Calls `run` out of line, to keep it off the fast path.
#[cold]
#[inline(never)]
fn cold(
    run: &dyn Fn(&mut Machine, &Frame) -> Outcome<Value>,
    vm: &mut Machine,
    frame: &Frame,
) -> Outcome<Value> {
    run(vm, frame)
}

fn warn_unknown(vm: &mut Machine, name: Symbol, span: Span, names: &Names) -> Outcome<()> {
    vm.reporter.report(Fault::at(span, format!("unknown variable `{}`", vm.program.name(name))), || {
        let mut known = names.outwards().flat_map(|(_, names)| &names.variables);
        if known.any(|&other| other == name) {
            return Some("it is assigned only further down".into());
        }
        let known = names.outwards().flat_map(|(_, names)| &names.variables);
        suggest(vm.program.name(name), known.map(|&other| vm.program.name(other)))
    })
}
