//! Frees the objects that reference counting cannot.
//!
//! In `{ a = 1; b = { c = a; }; }`, the outer scope holds `b`, whose scope holds the outer one. The scope of
//! every object is therefore put on a list. From time to time a sweep counts the references among all that
//! the list reaches. Whatever has more references than that is in use, and so is all that it reaches. The
//! other scopes are cleared. A reference that the sweep does not know of only keeps something alive.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Object, ObjectBody, ObjectData};
use crate::eval::routine::Closure;
use crate::eval::scope::{Scope, ScopeRole};
use crate::eval::value::{Dictionary, Items, Value};

/// The fewest new objects between two sweeps.
const MIN_INTERVAL: usize = 256;

/// The number of values in use that a sweep may visit for each new object, which keeps the total time linear.
const VISITS_PER_OBJECT: usize = 16;

/// The scopes of the objects that may still be in use.
#[derive(Default)]
pub struct ObjectCollector {
    scopes: Vec<Rc<Scope>>,
    /// The length of `scopes` above which the next sweep runs.
    sweep_at: usize,
}

impl ObjectCollector {
    pub fn watch(&mut self, scope: Rc<Scope>) {
        self.scopes.push(scope);
        if self.scopes.len() > self.sweep_at {
            self.sweep();
        }
    }

    fn sweep(&mut self) {
        // Most objects are in no cycle. The newest go first, because they hold the older ones.
        self.scopes.reverse();
        self.scopes.retain(|scope| Rc::strong_count(scope) > 1);
        self.scopes.reverse();

        let mut graph = Graph::reached_from(&self.scopes);
        let visits = graph.mark_used();
        let mut is_used = graph.nodes.iter().map(|node| node.is_used);
        self.scopes.retain(|scope| {
            let is_used = is_used.next().unwrap_or(true);
            if !is_used {
                clear(scope);
            }
            is_used
        });
        self.sweep_at = 2 * self.scopes.len() + visits / VISITS_PER_OBJECT + MIN_INTERVAL;
    }
}

impl Drop for ObjectCollector {
    fn drop(&mut self) {
        self.scopes.iter().for_each(|scope| clear(scope));
    }
}

/// Drops the fields and imports of an object. Nothing else is set after it is made and can lead back to
/// it, so every cycle passes through these.
fn clear(scope: &Scope) {
    scope.clear();
    if let ScopeRole::Object(state) = &scope.role {
        state.imports.borrow_mut().fill(None);
    }
}

/// Something that is shared by reference count, and can refer to a scope.
#[derive(Clone)]
enum Shared {
    Scope(Rc<Scope>),
    Object(Rc<Object>),
    Core(Rc<ObjectData>),
    Closure(Rc<Closure>),
    List(Rc<Items>),
    Members(Rc<Dictionary>),
}

struct Node {
    shared: Shared,
    /// The number of references to it that have not been found in the graph.
    outside_references: usize,
    /// The positions of its references in [`Graph::edges`].
    edges: Range<usize>,
    /// The number of values that were visited to find them.
    visits: usize,
    is_used: bool,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    by_address: FxHashMap<usize, usize>,
    /// The index of the node that each reference leads to.
    edges: Vec<usize>,
    visits: usize,
}

impl Graph {
    /// Makes the graph of all that `scopes` reach. They are its first nodes, in the same order.
    fn reached_from(scopes: &[Rc<Scope>]) -> Graph {
        let mut graph = Graph::default();
        scopes.iter().for_each(|scope| graph.refer(scope, Shared::Scope));
        let mut next = 0;
        while let Some(node) = graph.nodes.get(next) {
            let (shared, first_edge) = (node.shared.clone(), graph.edges.len());
            graph.visits = 1;
            graph.expand(&shared);
            graph.nodes[next].edges = first_edge..graph.edges.len();
            graph.nodes[next].visits = graph.visits;
            next += 1;
        }
        graph
    }

    /// Records a reference to `target`. Its count is read before the graph takes a reference of its own.
    fn refer<T>(&mut self, target: &Rc<T>, wrap: fn(Rc<T>) -> Shared) {
        let index = *self.by_address.entry(Rc::as_ptr(target).addr()).or_insert(self.nodes.len());
        if index == self.nodes.len() {
            let outside_references = Rc::strong_count(target);
            let shared = wrap(target.clone());
            self.nodes.push(Node { shared, outside_references, edges: 0..0, visits: 0, is_used: false });
        }
        self.nodes[index].outside_references -= 1;
        self.edges.push(index);
    }

    fn refer_to_value(&mut self, value: &Value) {
        self.visits += 1;
        match value {
            Value::Object(object) => self.refer(object, Shared::Object),
            Value::Function(closure) => self.refer(closure, Shared::Closure),
            Value::Record(members) | Value::Dictionary(members) => self.refer(members, Shared::Members),
            // Most lists are points, which need no node.
            Value::List(items) if items.len() > 4 || items.iter().any(|item| item.number().is_none()) => {
                self.refer(items, Shared::List)
            }
            _ => {}
        }
    }

    /// Records the references that `shared` holds, each exactly once.
    fn expand(&mut self, shared: &Shared) {
        match shared {
            Shared::Scope(scope) => {
                scope.parent().into_iter().for_each(|parent| self.refer(parent, Shared::Scope));
                scope.slots().iter().flatten().for_each(|value| self.refer_to_value(value));
                if let ScopeRole::Object(state) = &scope.role {
                    state.overrides.iter().for_each(|(_, value)| self.refer_to_value(value));
                    state.imports.borrow().iter().flatten().for_each(|it| self.refer(it, Shared::Object));
                }
            }
            Shared::Object(object) => self.refer(&object.core, Shared::Core),
            Shared::Core(core) => self.expand_core(core),
            Shared::Closure(closure) => {
                self.refer(&closure.scope, Shared::Scope);
                closure.this.iter().for_each(|this| self.refer_to_value(this));
            }
            Shared::List(items) => items.iter().for_each(|item| self.refer_to_value(item)),
            Shared::Members(members) => members.values().for_each(|member| self.refer_to_value(member)),
        }
    }

    fn expand_core(&mut self, core: &ObjectData) {
        core.shapes.get().into_iter().for_each(|shapes| self.refer(shapes, Shared::List));
        core.forced_fields.get().into_iter().flatten().for_each(|(_, value)| self.refer_to_value(value));
        match &core.body {
            ObjectBody::Literal(scope) => self.refer(scope, Shared::Scope),
            ObjectBody::Shape(shape) => shape.operand.iter().for_each(|it| self.refer(it, Shared::Object)),
            ObjectBody::Group(shapes) => self.refer(shapes, Shared::List),
            ObjectBody::Only(whole, _) => self.refer(whole, Shared::Object),
            ObjectBody::Overlay(base, extension) => {
                self.refer(base, Shared::Object);
                self.refer(extension, Shared::Object);
            }
            _ => {}
        }
    }

    /// Marks all that can be reached from outside the graph, and returns the number of visits that it took.
    fn mark_used(&mut self) -> usize {
        let mut open: Vec<_> =
            (0..self.nodes.len()).filter(|&it| self.nodes[it].outside_references > 0).collect();
        let mut visits = 0;
        while let Some(index) = open.pop() {
            let node = &mut self.nodes[index];
            if !std::mem::replace(&mut node.is_used, true) {
                visits += node.visits;
                open.extend(&self.edges[node.edges.clone()]);
            }
        }
        visits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_objects_are_freed_once_nothing_else_holds_them() {
        let mut collector = ObjectCollector::default();
        let outer = Scope::new(None, vec![None], ScopeRole::Plain);
        let inner = Scope::inside(&outer, 0);
        let object = Value::Object(Object::new(ObjectBody::Literal(inner.clone())));
        outer.set(0, [object.clone()].into_iter().collect());
        let witness = Rc::downgrade(&outer);
        collector.watch(outer);
        collector.watch(inner);

        collector.sweep();
        assert!(witness.upgrade().is_some_and(|outer| outer.get(0).is_some()));
        drop(object);
        collector.sweep();
        assert!(witness.upgrade().is_none());
    }
}
