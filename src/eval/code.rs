//! The forms that compiled code takes, and how each is run. `compile/` produces them.
//!
//! An expression becomes a [`Code`], which is a tree of closures. In `function f(x) = x + 1`, the body
//! becomes one closure that adds the constant 1 to slot 0 of the frame. A statement becomes a
//! [`Statement`], which returns a node of the object tree.

use std::rc::Rc;

use super::machine::Machine;
use super::matching::Matching;
use super::names::Names;
use super::scope::{Frame, Scope, with_locals};
use super::state::Outcome;
use super::value::Value;
use crate::syntax::{Span, Symbol};
use crate::tree::NodeId;

/// An argument of a call, with its value compiled.
pub struct CompiledArgument {
    pub name: Option<Symbol>,
    pub code: Code,
    pub span: Span,
}

/// Evaluates `arguments` in the order written, and stores each in the slot of `values` that `matching`
/// gives it.
#[inline(always)]
pub fn evaluate_arguments(
    vm: &mut Machine,
    frame: &mut Frame,
    arguments: &[CompiledArgument],
    matching: &Matching,
    values: &mut [Value],
) -> Outcome<()> {
    for (argument, slot) in arguments.iter().zip(&matching.slots) {
        let value = argument.code.run(vm, frame)?;
        if let Some(slot) = *slot {
            values[slot].set(value);
        }
    }
    Ok(())
}

/// A compiled expression. Constants and locals are not hidden in closures, so that the code around them can
/// read them without a call or a copy.
pub enum Code {
    Constant(Value),
    Local(usize),
    Computed(Box<ExpressionFn<Value>>),
}

type ExpressionFn<T> = dyn Fn(&mut Machine, &mut Frame) -> Outcome<T>;

impl Code {
    pub fn new(run: impl Fn(&mut Machine, &mut Frame) -> Outcome<Value> + 'static) -> Code {
        Code::Computed(Box::new(run))
    }

    #[inline(always)]
    pub fn run(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<Value> {
        match self {
            Code::Computed(run) => run(vm, frame),
            Code::Local(slot) => Ok(frame.locals[*slot].clone()),
            Code::Constant(value) => Ok(value.clone()),
        }
    }

    /// Evaluates the expression as a condition.
    #[inline(always)]
    pub fn holds(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<bool> {
        let value = self.run(vm, frame)?;
        let truth = value.is_truthy();
        value.discard();
        Ok(truth)
    }
}

/// Code that stands outside any function, with the size of the frame that it needs for its own locals.
pub struct Framed<T> {
    code: T,
    local_count: usize,
}

impl<T> Framed<T> {
    pub fn new(code: T, local_count: usize) -> Self {
        Framed { code, local_count }
    }

    pub fn code(&self) -> &T {
        &self.code
    }

    /// Makes a fresh frame in `scope`, and passes it to `run` together with the code.
    pub fn enter<R>(&self, scope: &Rc<Scope>, run: impl FnOnce(&T, &mut Frame) -> R) -> R {
        with_locals(self.local_count, |locals| run(&self.code, &mut Frame { locals, scope }))
    }
}

/// An expression that brings its own frame, such as the value of an assignment or the default of a
/// parameter.
pub type Thunk = Framed<Code>;

impl Thunk {
    #[inline]
    pub fn run(&self, vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<Value> {
        self.run_after(vm, scope, &[])
    }

    /// Runs the default of a parameter. In OpenSCAD2 it can read the `earlier` parameters as its first
    /// locals.
    #[inline]
    pub fn run_after(&self, vm: &mut Machine, scope: &Rc<Scope>, earlier: &[Value]) -> Outcome<Value> {
        match &self.code {
            Code::Constant(value) => Ok(value.clone()),
            _ => self.compute(vm, scope, earlier),
        }
    }

    #[inline(never)]
    fn compute(&self, vm: &mut Machine, scope: &Rc<Scope>, earlier: &[Value]) -> Outcome<Value> {
        self.enter(scope, |code, frame| {
            frame.locals.iter_mut().zip(earlier).for_each(|(local, value)| local.set(value.clone()));
            code.run(vm, frame)
        })
    }
}

/// A compiled statement. It returns `None` where OpenSCAD makes no node at all, as for an `if` that is not
/// taken. That differs from an empty node, which as an operand of `intersection` would leave nothing.
pub struct Statement(Box<StatementFn>);

type StatementFn = dyn Fn(&mut Machine, &Rc<Scope>) -> Outcome<Option<NodeId>>;

impl Statement {
    pub fn from_fn(run: impl Fn(&mut Machine, &Rc<Scope>) -> Outcome<Option<NodeId>> + 'static) -> Statement {
        Statement(Box::new(run))
    }

    pub fn run(&self, vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<Option<NodeId>> {
        self.0(vm, scope)
    }
}

/// The place that a binding stores its value in.
#[derive(Clone, Copy)]
pub enum BindingTarget {
    Local(usize),
    /// A slot of the innermost scope.
    Scope(usize),
    Special(Symbol),
    /// The value is dropped, because the binding has no name or repeats one.
    Nowhere,
}

impl BindingTarget {
    /// Returns the target for a name that is either declared in `names` or a `$` variable.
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

    /// Stores a value where there is no frame. The target must not be a local.
    pub fn bind_in(self, vm: &mut Machine, scope: &Scope, value: Value) {
        match self {
            BindingTarget::Scope(slot) => scope.set(slot, value),
            BindingTarget::Special(name) => vm.specials.bind(name, value),
            BindingTarget::Local(_) | BindingTarget::Nowhere => {}
        }
    }
}
