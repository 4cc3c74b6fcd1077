//! A call expression at run time, with a cache of the functions that it has called.
//!
//! In `function map(f, v) = [for (x = v) f(x)]`, the call `f(x)` can reach any function. Its arguments are
//! matched to the parameters of each function once, and the resulting link is kept at the call site.

use std::cell::RefCell;
use std::rc::Rc;

use super::function::{call_function, defer_call};
use super::memoized::{call_memoized, is_geometry};
use crate::eval::code::CompiledArgument;
use crate::eval::machine::Machine;
use crate::eval::routine::{CallLink, Closure, FunctionId};
use crate::eval::scope::{Frame, Scope};
use crate::eval::state::{Expected, Outcome};
use crate::eval::value::Value;
use crate::syntax::ast::Expr;
use crate::syntax::{Span, Symbol};

/// One call in the source, with its arguments compiled.
pub struct CallSite {
    pub arguments: Vec<CompiledArgument>,
    pub span: Span,
    position: CallPosition,
    /// The link to each function value that has been called from here.
    links: RefCell<Vec<(FunctionId, Rc<CallLink<Expr>>)>>,
}

impl CallSite {
    pub fn new(arguments: Vec<CompiledArgument>, span: Span, position: CallPosition) -> CallSite {
        CallSite { arguments, span, position, links: RefCell::default() }
    }

    /// Calls a linked function, or defers the call if it is in tail position. `fill` sets the parameters.
    #[inline(always)]
    pub fn enter(
        &self,
        vm: &mut Machine,
        link: &Rc<CallLink<Expr>>,
        home: &Rc<Scope>,
        fill: impl FnOnce(&mut Machine, &mut [Value]) -> Outcome<()>,
    ) -> Outcome<Value> {
        match self.position {
            CallPosition::Tail => defer_call(vm, link, home, self.span, fill),
            CallPosition::Inner => call_function(vm, link, home, self.span, fill),
        }
    }

    /// Returns the link to a closure, which is made on the first call.
    #[inline(always)]
    pub(super) fn link_to(&self, vm: &mut Machine, closure: &Closure) -> Outcome<Rc<CallLink<Expr>>> {
        if let Some(known) = self.links.borrow().iter().find(|known| known.0 == closure.function) {
            return Ok(known.1.clone());
        }
        let link = Rc::new(CallLink::new(vm, closure.function, &self.arguments, self.span)?);
        self.links.borrow_mut().push((closure.function, link.clone()));
        Ok(link)
    }

    /// Calls a closure.
    pub fn call_value(
        &self,
        vm: &mut Machine,
        frame: &mut Frame,
        closure: &Closure,
        expected: Expected,
    ) -> Outcome<Value> {
        let link = self.link_to(vm, closure)?;
        let fill = |vm: &mut Machine, locals: &mut [Value]| {
            link.fill(vm, frame, &self.arguments, &closure.scope, locals)?;
            if let Some(this) = &closure.this
                && let Some(slot) = closure.syntax.parameters.iter().position(|it| it.name == Symbol::THIS)
            {
                locals[slot] = this.clone();
            }
            vm.stack.set_expected(expected);
            Ok(())
        };
        if !link.may_give_geometry || self.position == CallPosition::Tail {
            return self.enter(vm, &link, &closure.scope, fill);
        }

        // Only geometry is worth the cost of tracking, so a function is memoized once it is known to give some.
        let function = link.compiled();
        if (expected == Expected::Geometry || function.gave_geometry.get()) && vm.host.settings().reuse_calls
        {
            return call_memoized(vm, (&link, &closure.scope), (expected, self.span), fill);
        }
        let result = call_function(vm, &link, &closure.scope, self.span, fill)?;
        if is_geometry(&result) {
            function.gave_geometry.set(true);
        }
        Ok(result)
    }
}

/// The position of an expression within its function.
#[derive(Clone, Copy, PartialEq)]
pub enum CallPosition {
    /// The value of the expression is the result of the function, so a call here needs no new stack frame.
    Tail,
    Inner,
}
