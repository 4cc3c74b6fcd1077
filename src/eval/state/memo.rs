//! The memo tables of OpenSCAD2: the geometry that functions have returned, and the objects that have been
//! evaluated. `call/memoized.rs` and `object/reuse.rs` decide what goes into them.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHasher};

use super::cache::{HASHED_VALUES, VARIANTS, hash_values};
use super::specials::{Snapshot, SpecialInput};
use super::stack::Expected;
use crate::eval::object::Object;
use crate::eval::routine::FunctionId;
use crate::eval::scope::Scope;
use crate::eval::value::Value;

/// The number of keys at which a table starts afresh. Its entries keep values alive, so without a bound no
/// temporary object would be freed.
const MAX_KEYS: usize = 4096;

/// A table from hashes to the few newest entries that have each.
pub struct Memo<T>(FxHashMap<u64, Vec<T>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo(FxHashMap::default())
    }
}

impl<T> Memo<T> {
    pub fn find(&self, key: u64, mut matches: impl FnMut(&T) -> bool) -> Option<&T> {
        self.0.get(&key)?.iter().rev().find(|known| matches(known))
    }

    pub fn insert(&mut self, key: u64, entry: T) {
        if self.0.len() == MAX_KEYS {
            self.0.clear();
        }
        let variants = self.0.entry(key).or_insert_with(|| Vec::with_capacity(1));
        if variants.len() == VARIANTS {
            variants.remove(0);
        }
        variants.push(entry);
    }
}

/// Hashes the identity of some code, the locals that it has captured in `scope`, and the values given to it.
pub fn memo_key<'a>(code: impl Hash, scope: Option<&Scope>, values: impl Iterator<Item = &'a Value>) -> u64 {
    let (mut hasher, mut budget) = (FxHasher::default(), HASHED_VALUES);
    code.hash(&mut hasher);
    let mut hash = |value: &Value| hash_values(std::slice::from_ref(value), &mut budget, &mut hasher);
    values.for_each(&mut hash);
    for scope in scope.into_iter().flat_map(Scope::captured) {
        scope.slots().iter().flatten().for_each(&mut hash);
    }
    hasher.finish()
}

/// The geometry that a function returned, with everything that it depends on.
pub struct KnownResult {
    pub function: FunctionId,
    pub expected: Expected,
    /// The number of classic module calls around the call, which `$parent_modules` tells.
    pub depth: usize,
    pub home: Rc<Scope>,
    pub arguments: Vec<Value>,
    pub inputs: Vec<SpecialInput>,
    /// All `$` variables at the call, if it read them all.
    pub specials: Option<Snapshot>,
    /// The serial number of the lazy object that the call made, if it made one.
    pub lazy: Option<u64>,
    pub result: Value,
}

/// An object that was lowered without any side effect.
pub struct KnownObject {
    pub object: Rc<Object>,
    /// The number of classic module calls around the place where it was lowered.
    pub depth: usize,
    /// Whether all its fields were evaluated, and not only its shapes.
    pub with_fields: bool,
}
