//! Finds the last use of a local, which may move its value out instead of sharing it.
//!
//! In `function up(n, v) = n == 0 ? v : up(n - 1, concat(v, [n]))`, the `v` in `concat` is a last use. Once
//! it is moved, nothing else holds the list, so `concat` appends in place and the recursion takes linear
//! time.
//!
//! The compiler makes one pass. It gives each candidate a flag that says "last", and clears the flag when
//! it meets a later use of the same local.

use std::cell::Cell;
use std::rc::Rc;

use super::Compiler;
use super::variable::Local;
use crate::eval::code::Code;
use crate::eval::state::Outcome;
use crate::syntax::ast::Expr;

impl Compiler<'_, '_> {
    /// Compiles an expression as [`Compiler::expression`] does, except that the last use of a local moves
    /// its value. A local from outside the current loop is never moved, because the next iteration reads
    /// it.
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

    /// Tells whether the code compiled so far may move the value out of a local.
    pub(super) fn may_be_moved(&self, slot: usize) -> bool {
        !self.locals[slot].last_uses.is_empty()
    }

    /// Counts `code` as used again at this point, if it is a local. An operator reads a local operand only
    /// after its other operand has run, so that one must not move it.
    pub(super) fn keep_alive(&mut self, code: &Code) {
        if let Code::Local(slot) = *code {
            self.locals[slot].last_uses.drain(..).for_each(|is_last| is_last.set(false));
        }
    }

    /// Compiles two branches of which only one runs. A use in one branch does not come after a use in the
    /// other.
    pub(super) fn branches<T>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Outcome<T>,
        second: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(T, T)> {
        // Compile each branch from the same starting state.
        let earlier: Vec<_> = self.locals.iter().map(|local| local.last_uses.clone()).collect();
        let first = first(self)?;
        let swap = |(local, earlier): (&mut Local, _)| std::mem::replace(&mut local.last_uses, earlier);
        let in_first: Vec<_> = self.locals.iter_mut().zip(earlier).map(swap).collect();
        let second = second(self)?;

        // A later use must clear the flags of both branches, so merge them.
        for (local, uses) in self.locals.iter_mut().zip(in_first) {
            local.last_uses.extend(uses);
            local.last_uses.sort_by_key(Rc::as_ptr);
            local.last_uses.dedup_by_key(|is_last| Rc::as_ptr(is_last));
        }
        Ok((first, second))
    }
}
