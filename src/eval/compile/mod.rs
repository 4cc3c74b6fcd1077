//! Compiles syntax to closures, with a file for each concept of the language.
//!
//! Names are resolved here, once, so that the closures only index slots. Most files add methods to
//! [`Compiler`], which compiles the expressions that share one frame. The types of the result are in
//! `code.rs`.
//!
//! | files | job |
//! |---|---|
//! | `expression`, `operator`, `call`, `checks` | expressions, operators, calls, and `assert` and `echo` |
//! | `list`, `loops`, `bindings` | list comprehensions, what loops iterate over, and `let` |
//! | `variable`, `closure`, `liveness` | name resolution, captured variables, and the last use of a local |
//! | `block`, `statement`, `control` | classic statements |
//! | `routine` | the bodies of functions and modules |
//! | `form`, `apply`, `name`, `object`, `guard`, `part`, `expectation`, `in_place`, `children_use` | what only OpenSCAD2 has |
//! | `foreign` | calls from classic code into OpenSCAD2 files |
//!
//! This folder may import `syntax`, `diagnostic`, `tree` and anything in `eval` except `evaluation`, `thread`
//! and `select`. The closures that it makes use `call/` and `object/` at run time. Its files call each
//! other, as the rules of the grammar do.

mod apply;
mod bindings;
mod block;
mod call;
mod checks;
mod children_use;
mod closure;
mod control;
mod expectation;
mod expression;
mod foreign;
mod form;
mod guard;
mod in_place;
mod list;
mod liveness;
mod loops;
mod name;
mod object;
mod operator;
mod part;
mod routine;
mod statement;
mod variable;

use std::rc::Rc;

pub use routine::CompileBody;

use super::call::CallPosition;
use super::code::{Framed, Thunk};
use super::machine::Machine;
use super::names::Names;
use super::routine::CompiledFunction;
use super::state::{Expected, Outcome};
use crate::syntax::ast::Expr;
use crate::syntax::{Dialect, Symbol};
use expectation::Expectation;
use variable::Local;

/// Compiles the expressions that share one frame.
pub struct Compiler<'a, 'w> {
    vm: &'a mut Machine<'w>,
    /// The innermost scope around the code being compiled.
    names: Rc<Names>,
    /// The locals in scope. The index of each is its slot.
    locals: Vec<Local>,
    /// The largest number of locals so far, which is the size of the frame.
    local_count: usize,
    /// The number of loops around the code being compiled.
    loop_depth: usize,
    expectation: Expectation,
}

impl<'a, 'w> Compiler<'a, 'w> {
    pub fn new(vm: &'a mut Machine<'w>, names: &Rc<Names>) -> Self {
        Compiler {
            vm,
            names: names.clone(),
            locals: vec![],
            local_count: 0,
            loop_depth: 0,
            expectation: Expectation::Always(Expected::Value),
        }
    }

    /// Compiles code that gets a frame of its own.
    fn framed<T>(mut self, compile: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<Framed<T>> {
        Ok(Framed::new(compile(&mut self)?, self.local_count))
    }

    pub fn thunk(self, expression: &Expr) -> Outcome<Thunk> {
        self.framed(|it| it.expression(expression))
    }

    /// Compiles the default of a parameter. In OpenSCAD2 it sees the `earlier` parameters.
    pub fn default(mut self, earlier: &[Symbol], default: &Expr) -> Outcome<Thunk> {
        if !self.is_classic() {
            earlier.iter().for_each(|&name| _ = self.declare_local(Some(name)));
        }
        self.thunk(default)
    }

    fn is_classic(&self) -> bool {
        self.names.dialect == Dialect::Classic
    }

    /// Runs `compile` with another expectation in force.
    fn expecting<T>(&mut self, expectation: Expectation, compile: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.expectation, expectation);
        let compiled = compile(self);
        self.expectation = outer;
        compiled
    }

    /// Compiles the body of a function. Of two parameters with one name, only the first can be read.
    pub fn function(mut self, parameters: &[Symbol], body: &Expr) -> Outcome<CompiledFunction> {
        for (slot, name) in parameters.iter().enumerate() {
            self.declare_local(Some(*name).filter(|name| !parameters[..slot].contains(name)));
        }
        Ok(CompiledFunction {
            code: self.expression_at(body, CallPosition::Tail)?,
            local_count: self.local_count,
            gave_geometry: false.into(),
            made_tail_call: false.into(),
        })
    }
}
