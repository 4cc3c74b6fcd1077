//! Names to slots.

use std::cell::Cell;
use std::rc::Rc;

use super::{Code, Compiler};
use crate::diagnostic::{Fault, suggest};
use crate::eval::machine::{Machine, Outcome};
use crate::eval::names::Names;
use crate::eval::routine::Closure;
use crate::eval::scope::{Frame, Role, Scope};
use crate::eval::value::Value;
use crate::syntax::ast::{self, Expr, ExprKind};
use crate::syntax::{Span, Symbol};

#[derive(Clone)]
pub struct Local {
    name: Option<Symbol>,
    /// The depth of the scope that was innermost when it was declared.
    scope_depth: usize,
    loop_depth: usize,
    /// Uses that may take the value instead of sharing it. Any later use clears their flags.
    last_uses: Vec<Rc<Cell<bool>>>,
}

/// Where a variable is kept.
#[derive(Clone, Copy)]
pub enum Place {
    Local(usize),
    Scope {
        levels: usize,
        slot: usize,
    },
    /// The same in an object, where it is evaluated when it is first read.
    Field {
        levels: usize,
        slot: usize,
    },
    Special(Symbol),
}

impl Place {
    #[inline(always)]
    pub fn read(self, vm: &mut Machine, frame: &Frame) -> Option<Value> {
        match self {
            Place::Local(slot) => Some(frame.locals[slot].clone()),
            Place::Scope { levels, slot } | Place::Field { levels, slot } => {
                frame.scope.outer(levels).get(slot)
            }
            Place::Special(name) => vm.specials.get(name).cloned(),
        }
    }

    #[inline(always)]
    pub fn force(self, vm: &mut Machine, frame: &Frame) -> Outcome<Option<Value>> {
        match self {
            Place::Field { levels, slot } => vm.force(frame.scope.outer(levels), slot).map(Some),
            _ => Ok(self.read(vm, frame)),
        }
    }
}

impl Compiler<'_, '_> {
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

    /// Every variable of this name, innermost first. The name means the first that has been assigned.
    pub(super) fn places(&mut self, name: Symbol) -> Vec<Place> {
        if name.is_special() {
            return vec![Place::Special(name)];
        }
        let mut places = vec![];
        for (levels, names) in self.names.outwards() {
            for (slot, local) in self.locals.iter_mut().enumerate().rev() {
                if local.name == Some(name) && local.scope_depth == names.depth {
                    local.last_uses.drain(..).for_each(|is_last| is_last.set(false));
                    places.push(Place::Local(slot));
                }
            }
            places.extend(names.visible_slot(name).map(|slot| match names.progress {
                Some(_) => Place::Field { levels, slot },
                None => Place::Scope { levels, slot },
            }));
        }
        places
    }

    /// Reads a variable. Without a `span` to warn at, an unknown one is quietly `undef`.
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
        match first {
            Some(Place::Local(slot)) => Code::Local(slot),
            Some(Place::Scope { levels, slot }) => Code::new(move |vm, frame| {
                frame.scope.outer(levels).get(slot).map_or_else(|| cold(&otherwise, vm, frame), Ok)
            }),
            None if name == Symbol::PI => Code::Constant(std::f64::consts::PI.into()),
            _ => Code::new(move |vm, frame| otherwise(vm, frame)),
        }
    }

    /// Like [`Compiler::expression`], but the last use of a local takes its value. A list that nothing
    /// else holds can then grow in place.
    pub(super) fn owned(&mut self, expression: &Expr) -> Outcome<Code> {
        match self.expression(expression)? {
            Code::Local(slot) if self.locals[slot].loop_depth == self.loop_depth => {
                let is_last = Rc::new(Cell::new(true));
                self.locals[slot].last_uses.push(is_last.clone());
                Ok(Code::new(move |_, frame| {
                    let local = &mut frame.locals[slot];
                    Ok(if is_last.get() { std::mem::take(local) } else { local.clone() })
                }))
            }
            code => Ok(code),
        }
    }

    /// Whether the code so far may leave a local without its value.
    pub(super) fn may_be_taken(&self, slot: usize) -> bool {
        !self.locals[slot].last_uses.is_empty()
    }

    /// Counts code as used again here. Operators look at a local only after their other operand has run.
    pub(super) fn use_again(&mut self, code: &Code) {
        if let Code::Local(slot) = *code {
            self.locals[slot].last_uses.drain(..).for_each(|is_last| is_last.set(false));
        }
    }

    /// Compiles two branches of which only one runs, so that a use in one does not follow the other's.
    pub(super) fn branches<T>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Outcome<T>,
        second: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(T, T)> {
        let earlier: Vec<_> = self.locals.iter().map(|local| local.last_uses.clone()).collect();
        let first = first(self)?;
        let swap = |(local, earlier): (&mut Local, _)| std::mem::replace(&mut local.last_uses, earlier);
        let in_first: Vec<_> = self.locals.iter_mut().zip(earlier).map(swap).collect();
        let second = second(self)?;
        for (local, uses) in self.locals.iter_mut().zip(in_first) {
            local.last_uses.extend(uses);
            local.last_uses.sort_by_key(Rc::as_ptr);
            local.last_uses.dedup_by_key(|is_last| Rc::as_ptr(is_last));
        }
        Ok((first, second))
    }

    /// A scope with copies of those of `wanted` that are locals, and the slots to copy them from.
    pub(super) fn capture(&mut self, wanted: impl IntoIterator<Item = Symbol>) -> (Rc<Names>, Captures) {
        let (mut names, mut slots) = (Names::inside(&self.names, []), vec![]);
        for name in wanted {
            if let Some(&Place::Local(slot)) = self.places(name).first()
                && names.variables.insert(name)
            {
                slots.push(slot);
            }
        }
        (if slots.is_empty() { self.names.clone() } else { Rc::new(names) }, Captures(slots))
    }

    pub(super) fn capture_mentioned(&mut self, literal: &Expr) -> (Rc<Names>, Captures) {
        let mut mentioned = vec![];
        literal.any(&mut |inner| {
            if let ExprKind::Name(name) = inner.kind {
                mentioned.push(name);
            }
            false
        });
        self.capture(mentioned)
    }

    pub(super) fn function_literal(&mut self, literal: &Expr, syntax: &Rc<ast::Function>) -> Outcome<Code> {
        let (names, captures) = self.capture_mentioned(literal);
        let (function, syntax) = (self.vm.routines.functions.add(syntax, &names), syntax.clone());
        if !self.is_classic() {
            // At once, so that an undefined name is an error also in a function that is never called.
            let parameters: Vec<_> = syntax.parameters.iter().map(|parameter| parameter.name).collect();
            if let Some(twice) =
                (0..parameters.len()).find(|&index| parameters[..index].contains(&parameters[index]))
            {
                self.vm.warn(
                    syntax.span,
                    format!("two parameters are named `{}`", &self.vm.symbols[parameters[twice]]),
                )?;
            }
            let compiled =
                names.looking_ahead(|| Compiler::new(self.vm, &names).function(&parameters, &syntax.body))?;
            self.vm.routines.functions[function].compiled = Some(Rc::new(compiled));
        }
        Ok(Code::new(move |_, frame| {
            let closure =
                Closure { function, syntax: syntax.clone(), scope: captures.scope(frame), this: None };
            Ok(Value::Function(Rc::new(closure)))
        }))
    }
}

pub struct Captures(Vec<usize>);

impl Captures {
    pub fn scope(&self, frame: &Frame) -> Rc<Scope> {
        if self.0.is_empty() {
            return frame.scope.clone();
        }
        Scope::new(
            Some(frame.scope),
            self.0.iter().map(|&slot| Some(frame.locals[slot].clone())).collect(),
            Role::Plain,
        )
    }
}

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
    vm.report(Fault::at(span, format!("unknown variable `{}`", &vm.symbols[name])), |vm| {
        let mut known = names.outwards().flat_map(|(_, names)| &names.variables);
        if known.any(|&other| other == name) {
            return Some("it is assigned only further down".into());
        }
        let known = names.outwards().flat_map(|(_, names)| &names.variables);
        suggest(&vm.symbols[name], known.map(|&other| &vm.symbols[other]))
    })
}
