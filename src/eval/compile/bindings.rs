//! `let`: bindings that are evaluated in order, each seeing those before it.

use std::rc::Rc;

use super::Compiler;
use super::closure::Captures;
use crate::eval::call::CallPosition;
use crate::eval::code::Code;
use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::syntax::Symbol;
use crate::syntax::ast::{Argument, Expr, ExprKind};

/// Where a value is bound.
#[derive(Clone, Copy)]
pub enum BindingTarget {
    Local(usize),
    /// A slot of the innermost scope.
    Scope(usize),
    Special(Symbol),
    Nowhere,
}

impl BindingTarget {
    /// The target for a name that `names` declares.
    pub fn within(names: &Names, name: Symbol) -> BindingTarget {
        names.variables.get_index_of(&name).map_or(BindingTarget::Special(name), BindingTarget::Scope)
    }

    #[inline(always)]
    pub fn bind(self, vm: &mut Machine, frame: &mut Frame, value: Value) {
        match self {
            BindingTarget::Local(slot) => frame.locals[slot].set(value),
            _ => self.bind_in(vm, frame.scope, value),
        }
    }

    /// For targets other than locals.
    pub fn bind_in(self, vm: &mut Machine, scope: &Scope, value: Value) {
        match self {
            BindingTarget::Scope(slot) => scope.set(slot, value),
            BindingTarget::Special(name) => vm.specials.bind(name, value),
            BindingTarget::Local(_) | BindingTarget::Nowhere => {}
        }
    }
}

pub struct Bindings {
    pub steps: Vec<(BindingTarget, Code)>,
    /// Whether `$` variables are to be restored afterwards. In tail position that is left to the call.
    unwinds: bool,
    /// A function literal normally copies the variables that it needs. One that refers to its own
    /// binding or a later one has to share them, in a scope of this many slots.
    shared: Option<(Captures, usize)>,
}

impl Bindings {
    #[inline(always)]
    pub fn around<T>(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        body: impl FnOnce(&mut Machine, &mut Frame) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.unwinds || self.shared.is_some() {
            return self.around_with_cleanup(vm, frame, body);
        }
        self.bind(vm, frame)?;
        body(vm, frame)
    }

    #[inline(always)]
    pub fn bind(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<()> {
        for (target, code) in &self.steps {
            let value = code.run(vm, frame)?;
            target.bind(vm, frame, value);
        }
        Ok(())
    }

    #[inline(never)]
    fn around_with_cleanup<T>(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        body: impl FnOnce(&mut Machine, &mut Frame) -> Outcome<T>,
    ) -> Outcome<T> {
        let mark = vm.specials.mark();
        let shared = self.shared.as_ref().map(|(hidden, slots)| Scope::inside(&hidden.scope(frame), *slots));
        let frame = &mut Frame { locals: frame.locals, scope: shared.as_ref().unwrap_or(frame.scope) };
        self.bind(vm, frame)?;
        let result = body(vm, frame)?;
        if self.unwinds {
            vm.specials.unwind(mark);
        }
        shared.into_iter().for_each(|scope| vm.stack.release_scope(scope));
        Ok(result)
    }
}

impl Compiler<'_, '_> {
    /// Compiles bindings, and `body` in their scope.
    pub(super) fn with_bindings<T>(
        &mut self,
        bindings: &[Argument],
        position: CallPosition,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(Bindings, T)> {
        let (outer_names, outer_locals) = (self.names.clone(), self.locals.len());
        let shared = refers_ahead(bindings).then(|| {
            // Until a binding is made, its name means the outer variable, even if that is a local.
            let (hidden, captures) = self.capture(variables(bindings));
            self.names = Rc::new(Names::inside(&hidden, variables(bindings)));
            (captures, self.names.variables.len())
        });
        let mut steps = Vec::with_capacity(bindings.len());
        for (index, binding) in bindings.iter().enumerate() {
            let code = self.expression(&binding.value)?;
            let target = match self.bound_name(bindings, index)? {
                Some(name) if shared.is_some() => BindingTarget::within(&self.names, name),
                name => self.local_target(name),
            };
            steps.push((target, code));
        }
        let body = body(self)?;
        self.names = outer_names;
        self.locals.truncate(outer_locals);
        let binds_specials = steps.iter().any(|(target, _)| matches!(target, BindingTarget::Special(_)));
        Ok((Bindings { steps, unwinds: binds_specials && position == CallPosition::Inner, shared }, body))
    }

    pub(super) fn local_target(&mut self, name: Option<Symbol>) -> BindingTarget {
        match name {
            Some(name) if name.is_special() => BindingTarget::Special(name),
            Some(_) => BindingTarget::Local(self.declare_local(name)),
            None => BindingTarget::Nowhere,
        }
    }

    /// The name of a binding, unless it has none or an earlier one has taken it.
    pub(super) fn bound_name(&mut self, bindings: &[Argument], index: usize) -> Outcome<Option<Symbol>> {
        let binding = &bindings[index];
        let problem = match binding.name {
            Some(name) if bindings[..index].iter().all(|earlier| earlier.name != binding.name) => {
                return Ok(Some(name));
            }
            Some(name) if self.is_classic() => {
                format!("`{}` is bound already, and keeps its first value", self.vm.program.name(name))
            }
            Some(name) => format!("`{}` is defined twice", self.vm.program.name(name)),
            None => "this value is bound to no name".into(),
        };
        self.vm.reporter.warn(binding.span, problem).map(|()| None)
    }
}

/// The names that bindings give to ordinary variables.
pub fn variables(bindings: &[Argument]) -> impl Iterator<Item = Symbol> {
    bindings.iter().filter_map(|binding| binding.name).filter(|name| !name.is_special())
}

fn refers_ahead(bindings: &[Argument]) -> bool {
    bindings.iter().enumerate().any(|(index, binding)| {
        binding.value.any(&mut |inner: &Expr| match &inner.kind {
            ExprKind::Function(function) => variables(&bindings[index..]).any(|name| {
                let is_parameter = function.parameters.iter().any(|parameter| parameter.name == name);
                !is_parameter && inner.mentions(name)
            }),
            _ => false,
        })
    })
}
