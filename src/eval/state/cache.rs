//! The memo table of module calls, and the counters that tell whether a result may go into it.
//!
//! A result depends on the arguments, on the `$` variables that the call read, and on the names of the
//! callers that it read with `parent_module()`. A call with a side effect, such as `echo`, is never
//! stored. `call/reuse.rs` decides when to look here.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHasher};

use super::specials::SpecialInput;
use crate::eval::routine::ModuleId;
use crate::eval::scope::Scope;
use crate::eval::value::Value;
use crate::syntax::Symbol;
use crate::tree::NodeId;

/// The number of results that are kept under one key. The oldest is dropped first.
pub(super) const VARIANTS: usize = 8;

/// The number of argument values that go into a key, so that a large table costs little to pass.
pub(super) const HASHED_VALUES: usize = 256;

/// The module, the depth of the call, and a hash of the arguments. The depth stands for `$parent_modules`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CallKey(ModuleId, usize, u64);

impl CallKey {
    pub fn new(module: ModuleId, depth: usize, arguments: &[Value]) -> CallKey {
        let mut hasher = FxHasher::default();
        hash_values(arguments, &mut HASHED_VALUES.clone(), &mut hasher);
        CallKey(module, depth, hasher.finish())
    }
}

/// The node that a call gave, with everything that it depends on.
pub struct CachedCall {
    /// The scope that the module was defined in.
    pub home: Rc<Scope>,
    pub arguments: Vec<Value>,
    pub inputs: Vec<SpecialInput>,
    /// The names of the enclosing calls that the call read, outermost first.
    pub callers_seen: Vec<Symbol>,
    pub node: NodeId,
}

/// A result, with what it depends on besides the arguments.
pub struct Tracked<T> {
    pub result: T,
    pub inputs: Vec<SpecialInput>,
    /// The number of enclosing calls whose names were read.
    pub callers_seen: usize,
    pub had_effect: bool,
}

/// The counters of a [`CallCache`] at the moment when tracking began.
pub struct CacheMark {
    counts: Counts,
    callers_seen: usize,
}

/// How often the run has done what may keep a result from being reused.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Counts {
    /// The number of side effects.
    pub effects: u64,
    /// The number of lazy objects that have been made. Each may yet have effects.
    pub objects: u64,
    /// The number of times that all `$` variables have been read at once.
    pub snapshots: u64,
}

#[derive(Default)]
pub struct CallCache {
    calls: FxHashMap<CallKey, Vec<CachedCall>>,
    counts: Counts,
    /// The number of enclosing calls, counted from the innermost, whose names have been read.
    callers_seen: usize,
}

impl CallCache {
    /// Returns the node of the newest call under `key` that `matches` accepts. The callers that it read
    /// count as read again.
    pub fn find(&mut self, key: CallKey, mut matches: impl FnMut(&CachedCall) -> bool) -> Option<NodeId> {
        let known = self.calls.get(&key)?.iter().rev().find(|known| matches(known))?;
        self.callers_seen = self.callers_seen.max(known.callers_seen.len());
        Some(known.node)
    }

    pub fn insert(&mut self, key: CallKey, call: CachedCall) {
        let variants = self.calls.entry(key).or_default();
        if variants.len() == VARIANTS {
            variants.remove(0);
        }
        variants.push(call);
    }

    /// Records a side effect, which keeps all the calls in progress out of the cache.
    pub fn note_effect(&mut self) {
        self.counts.effects += 1;
    }

    /// Records that a lazy object is made, which keeps the module calls in progress out of the cache.
    pub fn note_object(&mut self) {
        self.counts.objects += 1;
    }

    /// Records that all `$` variables are read, which keeps the module calls in progress out of the cache.
    pub fn note_snapshot(&mut self) {
        self.counts.snapshots += 1;
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Records that the name of an enclosing module has been read. Level 0 is the innermost module.
    pub fn note_caller_seen(&mut self, levels_out: usize) {
        self.callers_seen = self.callers_seen.max(levels_out + 1);
    }

    /// Starts the count of callers afresh for a module call. The result must be passed to
    /// [`CallCache::leave_module`].
    pub fn enter_module(&mut self) -> usize {
        std::mem::take(&mut self.callers_seen)
    }

    /// Merges the count of a finished module call into that of its caller, which is one level further out.
    pub fn leave_module(&mut self, seen_before: usize) {
        self.callers_seen = seen_before.max(self.callers_seen.saturating_sub(1));
    }

    pub fn begin_tracking(&mut self) -> CacheMark {
        CacheMark { counts: self.counts, callers_seen: std::mem::take(&mut self.callers_seen) }
    }

    /// Attaches to `result` what has been recorded since `mark`.
    pub fn end_tracking<T>(&mut self, mark: CacheMark, result: T, inputs: Vec<SpecialInput>) -> Tracked<T> {
        let callers_seen = self.callers_seen;
        self.callers_seen = callers_seen.max(mark.callers_seen);
        Tracked { result, inputs, callers_seen, had_effect: self.counts != mark.counts }
    }
}

pub(super) fn hash_values(values: &[Value], budget: &mut usize, hasher: &mut FxHasher) {
    values.len().hash(hasher);
    for value in values {
        let Some(left) = budget.checked_sub(1) else { return };
        *budget = left;
        match value {
            Value::Number(number) => number.hash(hasher),
            Value::Text(text) => text[..].hash(hasher),
            Value::List(items) => hash_values(items, budget, hasher),
            _ => std::mem::discriminant(value).hash(hasher),
        }
    }
}
