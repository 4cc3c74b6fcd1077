//! TODO

use std::cell::Cell;
use std::rc::Rc;

use super::Compiler;
use super::variable::Local;
use crate::eval::code::Code;
use crate::eval::state::Outcome;
use crate::syntax::ast::Expr;

impl Compiler<'_, '_> {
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
    pub(super) fn may_be_moved(&self, slot: usize) -> bool {
        !self.locals[slot].last_uses.is_empty()
    }

    /// Counts code as used again here. Operators look at a local only after their other operand has run.
    pub(super) fn keep_alive(&mut self, code: &Code) {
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
}
