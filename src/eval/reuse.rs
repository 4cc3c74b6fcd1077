//! Reuse of results. A module call gives the same node again if its arguments and the `$` variables
//! that it read are the same, and it had no effect that would have to be repeated.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHasher};

use super::machine::{Machine, Outcome};
use super::routine::ModuleId;
use super::scope::Scope;
use super::specials::Input;
use super::value::Value;
use crate::syntax::Symbol;
use crate::tree::NodeId;

/// How many results are kept among calls that hash alike.
const VARIANTS: usize = 8;

/// How many values of a call's arguments go into its hash, so that a large table costs little to pass.
const HASHED_VALUES: usize = 256;

#[derive(Default)]
pub struct Reuse {
    calls: FxHashMap<(ModuleId, usize, u64), Vec<KnownCall>>,
    effects: u64,
    /// How many enclosing calls have had their names looked at, counted from the innermost.
    callers_seen: usize,
}

struct KnownCall {
    home: Rc<Scope>,
    arguments: Vec<Value>,
    inputs: Vec<Input>,
    callers_seen: Vec<Symbol>,
    node: NodeId,
}

impl Reuse {
    /// Marks the calls under way as not to be skipped next time.
    pub fn note_effect(&mut self) {
        self.effects += 1;
    }

    /// Notes that the name of the module so many calls out has been read. The innermost is 0.
    pub fn note_caller_seen(&mut self, levels_out: usize) {
        self.callers_seen = self.callers_seen.max(levels_out + 1);
    }

    /// To be called when the innermost module call ends.
    pub fn leave_module(&mut self, seen_before: usize) {
        self.callers_seen = seen_before.max(self.callers_seen.saturating_sub(1));
    }

    /// To be called when a module call begins. The result is for [`Reuse::leave_module`].
    pub fn enter_module(&mut self) -> usize {
        std::mem::take(&mut self.callers_seen)
    }
}

/// A result, with what it depends on besides the arguments.
pub struct Watched<T> {
    pub result: T,
    pub inputs: Vec<Input>,
    /// How many of the enclosing calls' names it read.
    pub callers_seen: usize,
    pub had_effect: bool,
}

impl Machine<'_> {
    /// Runs `body`, which must leave the `$` variables as it found them.
    pub fn watch<T>(&mut self, body: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<Watched<T>> {
        let (effects, seen_before) = (self.reuse.effects, std::mem::take(&mut self.reuse.callers_seen));
        let outer = self.specials.begin_watch();
        let result = body(self)?;
        let callers_seen = self.reuse.callers_seen;
        self.reuse.callers_seen = callers_seen.max(seen_before);
        let inputs = self.specials.end_watch(outer);
        Ok(Watched { result, inputs, callers_seen, had_effect: self.reuse.effects != effects })
    }

    /// The node of a call without children, from `instantiate` unless it is known.
    pub fn reuse_call(
        &mut self,
        module: ModuleId,
        home: &Rc<Scope>,
        arguments: &[Value],
        instantiate: impl FnOnce(&mut Self) -> Outcome<NodeId>,
    ) -> Outcome<NodeId> {
        let mut hasher = FxHasher::default();
        hash_values(arguments, &mut HASHED_VALUES.clone(), &mut hasher);
        // The depth stands in for `$parent_modules`.
        let key = (module, self.module_stack.len(), hasher.finish());
        let known = self.reuse.calls.get(&key).into_iter().flatten().rev().find(|known| {
            Rc::ptr_eq(&known.home, home)
                && known.arguments.iter().zip(arguments).all(|(a, b)| a.is_identical(b))
                && self.module_stack.ends_with(&known.callers_seen)
                && self.specials.provide(&known.inputs)
        });
        if let Some(known) = known {
            let (node, seen) = (known.node, known.callers_seen.len());
            self.reuse.callers_seen = self.reuse.callers_seen.max(seen);
            return Ok(node);
        }
        let Watched { result: node, inputs, callers_seen, had_effect } = self.watch(instantiate)?;
        if !had_effect {
            let callers_seen =
                self.module_stack[self.module_stack.len().saturating_sub(callers_seen)..].to_vec();
            let variants = self.reuse.calls.entry(key).or_default();
            if variants.len() == VARIANTS {
                variants.remove(0);
            }
            variants.push(KnownCall {
                home: home.clone(),
                arguments: arguments.to_vec(),
                inputs,
                callers_seen,
                node,
            });
        }
        Ok(node)
    }
}

fn hash_values(values: &[Value], budget: &mut usize, hasher: &mut FxHasher) {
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
