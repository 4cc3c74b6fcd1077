//! TODO

use std::rc::Rc;

use crate::eval::scope::Scope;

/// Scopes that may hold a function which holds the scope. Counting references cannot free those.
#[derive(Default)]
pub struct CycleCollector {
    scopes: Vec<Rc<Scope>>,
    sweep_at: usize,
}

impl CycleCollector {
    /// Lets go of a scope that has been left.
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
