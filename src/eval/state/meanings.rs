//! Remembers which lists also stand for a shape.
//!
//! A library may have both a function and a module named `rect`. The list that `rect(2)` gives is entered
//! here with the call of the module. A table keeps that out of the lists themselves, which stay plain data.

use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::eval::object::ModuleMeaning;
use crate::eval::value::{Items, Value};

#[derive(Default)]
pub struct Meanings {
    /// The entries by the address of the list. The weak reference keeps that address from being used again.
    lists: FxHashMap<*const Items, (Weak<Items>, Rc<ModuleMeaning>)>,
    /// The number of entries above which those of dropped lists are removed.
    sweep_at: usize,
}

impl Meanings {
    /// Returns a copy of the list that has this meaning. The original may be shared with other code.
    pub fn attach(&mut self, items: Rc<Items>, meaning: ModuleMeaning) -> Value {
        if self.lists.len() > self.sweep_at {
            self.lists.retain(|_, (list, _)| list.strong_count() > 0);
            self.sweep_at = 2 * self.lists.len() + 64;
        }
        let items = Rc::new(Rc::unwrap_or_clone(items));
        self.lists.insert(Rc::as_ptr(&items), (Rc::downgrade(&items), Rc::new(meaning)));
        Value::List(items)
    }

    pub fn get(&self, items: &Rc<Items>) -> Option<&Rc<ModuleMeaning>> {
        self.lists.get(&Rc::as_ptr(items)).map(|(_, meaning)| meaning)
    }
}
