//! Syntax to closures, with a file for each concept of the language.

mod apply;
mod bindings;
mod block;
mod call;
mod checks;
mod control;
mod dispatch;
mod expression;
mod form;
mod instance;
mod list;
mod loops;
mod object;
mod operator;
mod part;
mod variable;

use std::rc::Rc;

pub use block::Block;
pub use instance::Statement;

use super::machine::{Machine, Outcome};
use super::names::Names;
use super::object::Want;
use super::routine::CompiledFunction;
use super::scope::{Frame, Scope, with_locals};
use super::value::Value;
use crate::syntax::ast::Expr;
use crate::syntax::{Dialect, Symbol};
use variable::Local;

/// A compiled expression. Its two simplest forms stay visible, so that users can skip a call and a copy.
pub enum Code {
    Constant(Value),
    Local(usize),
    Computed(Box<Step<Value>>),
}

type Step<T> = dyn Fn(&mut Machine, &mut Frame) -> Outcome<T>;

impl Code {
    fn new(run: impl Fn(&mut Machine, &mut Frame) -> Outcome<Value> + 'static) -> Code {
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
    fn holds(&self, vm: &mut Machine, frame: &mut Frame) -> Outcome<bool> {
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
    fn enter<R>(&self, scope: &Rc<Scope>, run: impl FnOnce(&T, &mut Frame) -> R) -> R {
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

/// What is expected of the expression being compiled.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Always(Want),
    /// It depends on the caller, and is kept in this slot.
    InLocal(usize),
}

/// Where an expression stands in its function.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// Its value is the function's.
    Tail,
    Inner,
}

/// Compiles the expressions that share one frame.
pub struct Compiler<'a, 'w> {
    vm: &'a mut Machine<'w>,
    names: Rc<Names>,
    /// The locals in scope. A local's position is its slot.
    locals: Vec<Local>,
    local_count: usize,
    /// How many loops are around the code being compiled.
    loop_depth: usize,
    wanted: Wanted,
}

impl<'a, 'w> Compiler<'a, 'w> {
    pub fn new(vm: &'a mut Machine<'w>, names: &Rc<Names>) -> Self {
        Compiler {
            vm,
            names: names.clone(),
            locals: vec![],
            local_count: 0,
            loop_depth: 0,
            wanted: Wanted::Always(Want::Value),
        }
    }

    fn framed<T>(mut self, compile: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<Framed<T>> {
        Ok(Framed { code: compile(&mut self)?, local_count: self.local_count })
    }

    pub fn thunk(self, expression: &Expr) -> Outcome<Thunk> {
        self.framed(|it| it.expression(expression))
    }

    /// A parameter's default. In OpenSCAD2 it sees the parameters before it.
    pub fn default(mut self, earlier: &[Symbol], default: &Expr) -> Outcome<Thunk> {
        if !self.is_classic() {
            earlier.iter().for_each(|&name| _ = self.declare_local(Some(name)));
        }
        self.thunk(default)
    }

    fn is_classic(&self) -> bool {
        self.names.dialect == Dialect::Classic
    }

    fn wanting<T>(&mut self, wanted: Wanted, compile: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.wanted, wanted);
        let compiled = compile(self);
        self.wanted = outer;
        compiled
    }

    pub fn function(mut self, parameters: &[Symbol], body: &Expr) -> Outcome<CompiledFunction> {
        for (slot, name) in parameters.iter().enumerate() {
            self.declare_local(Some(*name).filter(|name| !parameters[..slot].contains(name)));
        }
        Ok(CompiledFunction {
            code: self.expression_at(body, Position::Tail)?,
            local_count: self.local_count,
        })
    }
}
