//! TODO

use std::rc::Rc;

use super::machine::Machine;
use super::matching::Matching;
use super::scope::{Frame, Scope, with_locals};
use super::state::Outcome;
use super::value::Value;
use crate::syntax::{Span, Symbol};
use crate::tree::NodeId;

pub struct CompiledArgument {
    pub name: Option<Symbol>,
    pub code: Code,
    pub span: Span,
}

/// Evaluates the arguments into their slots.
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

/// A compiled expression. Its two simplest forms stay visible, so that users can skip a call and a copy.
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

    #[inline(always)]
    pub fn holds(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<bool> {
        let value = self.run(vm, frame)?;
        let truth = value.is_truthy();
        value.discard();
        Ok(truth)
    }
}

/// Code outside any function, which brings its own frame.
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

    pub fn enter<R>(&self, scope: &Rc<Scope>, run: impl FnOnce(&T, &mut Frame) -> R) -> R {
        with_locals(self.local_count, |locals| run(&self.code, &mut Frame { locals, scope }))
    }
}

pub type Thunk = Framed<Code>;

impl Thunk {
    #[inline]
    pub fn run(&self, vm: &mut Machine, scope: &Rc<Scope>) -> Outcome<Value> {
        self.run_after(vm, scope, &[])
    }

    /// Runs a parameter's default, which may have the `earlier` parameters as its first locals.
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

/// Gives no node at all where OpenSCAD gives none. That differs from an empty one, which as an
/// operand of `intersection` leaves nothing.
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
