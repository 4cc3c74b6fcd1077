//! Keeps deeply nested values from overflowing the stack.
//!
//! A loop that computes `x = [x]` nests a list one level deeper on each iteration, without using any stack.
//! Dropping, comparing or printing that list recurses through every level, so each level of such a
//! recursion goes through [`ensure_stack`].

use std::mem::{ManuallyDrop, take};
use std::ops::{Deref, DerefMut};

use super::Value;

/// Runs one level of a recursion, on a new stack segment if the current one is nearly full.
#[inline(always)]
pub fn ensure_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}

/// A collection of values that can be dropped and compared at any depth.
#[derive(Clone, Default)]
pub struct Nested<T: ValueCollection>(ManuallyDrop<T>);

pub trait ValueCollection: Default {
    /// Tells whether dropping the collection has anything to free. A point has not, and most lists are
    /// points.
    fn needs_drop(&self) -> bool;
}

impl ValueCollection for smallvec::SmallVec<[Value; 4]> {
    #[inline(always)]
    fn needs_drop(&self) -> bool {
        self.spilled() || self.iter().any(Value::is_shared)
    }
}

impl<K, S: Default> ValueCollection for indexmap::IndexMap<K, Value, S> {
    fn needs_drop(&self) -> bool {
        true
    }
}

impl<T: ValueCollection> Nested<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Nested::default()
    }
}

impl super::Items {
    #[inline(always)]
    pub fn with_capacity(capacity: usize) -> Self {
        Nested(ManuallyDrop::new(smallvec::SmallVec::with_capacity(capacity)))
    }
}

impl<T: ValueCollection> Drop for Nested<T> {
    #[inline]
    fn drop(&mut self) {
        if self.0.needs_drop() {
            ensure_stack(|| drop(take(&mut *self.0)));
        }
    }
}

impl<T: ValueCollection + PartialEq> PartialEq for Nested<T> {
    fn eq(&self, other: &Self) -> bool {
        ensure_stack(|| self.0 == other.0)
    }
}

impl<T: ValueCollection> Deref for Nested<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: ValueCollection> DerefMut for Nested<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<I, T: ValueCollection + FromIterator<I>> FromIterator<I> for Nested<T> {
    #[inline(always)]
    fn from_iter<A: IntoIterator<Item = I>>(items: A) -> Self {
        Nested(ManuallyDrop::new(items.into_iter().collect()))
    }
}

impl<T: ValueCollection + IntoIterator> IntoIterator for Nested<T> {
    type Item = T::Item;
    type IntoIter = T::IntoIter;

    #[inline(always)]
    fn into_iter(mut self) -> T::IntoIter {
        take(&mut *self.0).into_iter()
    }
}
