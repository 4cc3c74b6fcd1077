//! Holds the values of classic statements, while OpenSCAD2 code waits for their result.
//!
//! A classic statement gives a node of the object tree, which has no fields and no arguments. While the
//! recorder is on, each statement also leaves a value here. `object/recorded.rs` combines those values.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::eval::object::Object;
use crate::tree::NodeId;

#[derive(Default)]
pub struct Recorder {
    is_on: bool,
    /// The values that the enclosing statements have not yet taken, oldest first.
    values: Vec<Rc<Object>>,
    /// The value of each call without children, because the call cache keeps only the node.
    calls: FxHashMap<NodeId, Rc<Object>>,
    /// The fields of the object that the latest child was taken from.
    child_fields: Option<Rc<Object>>,
}

/// A position among the recorded values.
#[derive(Clone, Copy)]
pub struct RecordMark(usize);

impl Recorder {
    /// Turns the recorder on or off, and returns its previous state.
    pub fn switch(&mut self, is_on: bool) -> bool {
        std::mem::replace(&mut self.is_on, is_on)
    }

    /// Returns the present position, or `None` if the recorder is off.
    #[inline(always)]
    pub fn mark(&self) -> Option<RecordMark> {
        self.is_on.then_some(RecordMark(self.values.len()))
    }

    pub fn push(&mut self, value: Rc<Object>) {
        if self.is_on {
            self.values.push(value);
        }
    }

    /// Removes and returns the values that have been pushed since `mark`.
    pub fn take(&mut self, mark: RecordMark) -> Vec<Rc<Object>> {
        self.values.split_off(mark.0)
    }

    pub fn keep_call(&mut self, node: NodeId, value: Rc<Object>) {
        self.calls.insert(node, value);
    }

    pub fn kept_call(&self, node: NodeId) -> Option<Rc<Object>> {
        self.calls.get(&node).cloned()
    }

    pub fn replace_child_fields(&mut self, fields: Option<Rc<Object>>) -> Option<Rc<Object>> {
        std::mem::replace(&mut self.child_fields, fields)
    }
}
