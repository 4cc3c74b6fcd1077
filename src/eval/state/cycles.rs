//! Frees the scopes that reference counting cannot.
//!
//! In `module m() { f = function(x) f(x); }`, the scope of the call holds the closure `f`, and `f` holds
//! the scope. A scope that is still referenced when it is left is put on a list. Whenever the list has
//! doubled, a sweep clears the scopes that only their own closures refer to.

use std::rc::Rc;

use crate::eval::scope::Scope;

/// The scopes that have been left but may be part of a reference cycle.
#[derive(Default)]
pub struct CycleCollector {
    scopes: Vec<Rc<Scope>>,
    /// The length of `scopes` above which the next sweep runs.
    sweep_at: usize,
}

impl CycleCollector {
    /// Gives up a scope. It is dropped at once if nothing else refers to it.
    pub fn release(&mut self, scope: Rc<Scope>) {
        if Rc::strong_count(&scope) == 1 {
            return;
        }
        self.scopes.push(scope);
        if self.scopes.len() > self.sweep_at {
            self.scopes.retain(|scope| {
                let in_use = Rc::strong_count(scope) > 1 + scope.references_from_within();
                if !in_use {
                    scope.clear();
                }
                in_use
            });
            self.sweep_at = 2 * self.scopes.len() + 64;
        }
    }
}

impl Drop for CycleCollector {
    fn drop(&mut self) {
        self.scopes.iter().for_each(|scope| scope.clear());
    }
}
