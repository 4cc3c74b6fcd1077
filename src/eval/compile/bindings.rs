//! Compiles `let`, whose bindings are evaluated in order, each seeing those before it.
//!
//! In `let (a = 1, b = a + 1) b`, both variables are locals of the current frame. In `let (f = function(n)
//! f(n - 1)) …`, the closure needs `f` before `f` has a value, so the variables go into a scope that the
//! closure shares.

use std::rc::Rc;

use super::Compiler;
use super::closure::Captures;
use crate::eval::call::CallPosition;
use crate::eval::code::{BindingTarget, Code};
use crate::eval::machine::Machine;
use crate::eval::names::Names;
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::Outcome;
use crate::syntax::Symbol;
use crate::syntax::ast::{Argument, Expr, ExprKind};

/// The compiled bindings of one `let`.
pub struct Bindings {
    pub steps: Vec<(BindingTarget, Code)>,
    /// Whether `$` variables are restored after the body. In tail position, the enclosing call does that.
    unwinds: bool,
    /// A function literal normally copies the variables that it needs. One that refers to its own binding or
    /// a later one has to share them, so the bindings then get a scope of their own. This holds the outer
    /// locals that the scope hides, and the number of its slots.
    shared: Option<(Captures, usize)>,
}

impl Bindings {
    /// Evaluates the bindings, and then `body` with them in force.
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

    /// Does the same as [`Bindings::around`] for bindings that leave something to undo.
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
    /// Compiles the bindings, and then calls `body` to compile what is in their scope.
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

    /// Returns the target for `name`, and declares a local for it unless it is a `$` variable.
    pub(super) fn local_target(&mut self, name: Option<Symbol>) -> BindingTarget {
        match name {
            Some(name) if name.is_special() => BindingTarget::Special(name),
            Some(_) => BindingTarget::Local(self.declare_local(name)),
            None => BindingTarget::Nowhere,
        }
    }

    /// Returns the name of the binding at `index`. If it has none, or repeats an earlier one, that is
    /// reported.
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

/// Lists the names that `bindings` give to variables other than `$` variables.
pub fn variables(bindings: &[Argument]) -> impl Iterator<Item = Symbol> {
    bindings.iter().filter_map(|binding| binding.name).filter(|name| !name.is_special())
}

/// Tells whether a function literal in one of the bindings mentions that binding or a later one.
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
