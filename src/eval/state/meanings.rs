//! Remembers which values also stand for a shape.
//!
//! A library may have both a function and a module named `rect`. The list that `rect(2)` gives is entered
//! here with the call of the module. A table keeps that out of the lists themselves, which stay plain data.

use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::eval::object::ModuleMeaning;
use crate::eval::scope::Scope;
use crate::eval::value::{Items, Value};
use crate::syntax::Span;

/// A meaning with its owner. The weak reference keeps the address of the owner from being used again.
type Entry<T> = (Weak<T>, Rc<ModuleMeaning>);

#[derive(Default)]
pub struct Meanings {
    /// The entries by the address of the list.
    lists: FxHashMap<*const Items, Entry<Items>>,
    /// The entries of fields whose value is no list, by the address of the scope and the start of the definition.
    fields: FxHashMap<(*const Scope, u32), Entry<Scope>>,
    /// The meaning of the latest result that was no list, until a definition takes it.
    latest: Option<ModuleMeaning>,
    /// The number of entries above which those of dropped lists and scopes are removed.
    sweep_at: usize,
}

impl Meanings {
    /// Returns a copy of the list that has this meaning. The original may be shared with other code.
    pub fn attach(&mut self, items: Rc<Items>, meaning: ModuleMeaning) -> Value {
        self.sweep();
        let items = Rc::new(Rc::unwrap_or_clone(items));
        self.lists.insert(Rc::as_ptr(&items), (Rc::downgrade(&items), Rc::new(meaning)));
        Value::List(items)
    }

    pub fn get(&self, items: &Rc<Items>) -> Option<&Rc<ModuleMeaning>> {
        self.lists.get(&Rc::as_ptr(items)).map(|(_, meaning)| meaning)
    }

    pub fn replace_latest(&mut self, meaning: Option<ModuleMeaning>) -> Option<ModuleMeaning> {
        std::mem::replace(&mut self.latest, meaning)
    }

    pub fn attach_to_field(&mut self, scope: &Rc<Scope>, definition: Span, meaning: ModuleMeaning) {
        self.sweep();
        self.fields.insert((Rc::as_ptr(scope), definition.start), (Rc::downgrade(scope), Rc::new(meaning)));
    }

    pub fn of_field(&self, scope: &Rc<Scope>, definition: Span) -> Option<&Rc<ModuleMeaning>> {
        self.fields.get(&(Rc::as_ptr(scope), definition.start)).map(|(_, meaning)| meaning)
    }

    fn sweep(&mut self) {
        if self.lists.len() + self.fields.len() > self.sweep_at {
            self.lists.retain(|_, (list, _)| list.strong_count() > 0);
            self.fields.retain(|_, (scope, _)| scope.strong_count() > 0);
            self.sweep_at = 2 * (self.lists.len() + self.fields.len()) + 64;
        }
    }
}
