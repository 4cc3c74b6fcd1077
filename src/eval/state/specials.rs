//! The `$` variables, which are dynamically scoped: a binding is seen by everything called under it.
//!
//! Each variable has one current value. Binding it pushes the old value on a *trail*, and leaving the call
//! or block unwinds the trail to a mark. A read therefore costs one index, however deep the calls are.
//!
//! Reads are also tracked for the call cache. If `module m() { $fa = 1; sphere(5); }` is called, its
//! *inputs* are `$fn` and `$fs`. `$fa` is not one, because the call bound it itself.

use std::rc::Rc;

use crate::eval::settings::Settings;
use crate::eval::value::Value;
use crate::syntax::{Symbol, Symbols};

#[derive(Clone, Default)]
struct SpecialBinding {
    value: Option<Value>,
    /// The position on the trail of the binding that this value derives from. A read is an input of a
    /// tracked call if this position lies before the start of the call.
    since: usize,
}

/// The aspect of a variable's value that a result depends on.
#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    Value,
    /// The result depends only on the value being numbers in lists of the same lengths.
    Dimensions,
}

/// A variable that a call read from outside itself, with the value that it had.
pub struct SpecialInput {
    name: Symbol,
    dependence: Dependence,
    value: Option<Value>,
}

/// A position on the trail, to which [`Specials::unwind`] returns.
#[derive(Clone, Copy)]
pub struct TrailMark(usize);

/// The lengths of the trail and of the list of reads when the innermost tracked call began.
#[derive(Clone, Copy, Default)]
pub struct TrackingMark {
    trail: usize,
    reads: usize,
}

#[derive(Default)]
pub struct Specials {
    /// The value that each variable has while nothing binds it.
    defaults: Vec<Option<Value>>,
    current: Vec<SpecialBinding>,
    /// The bindings that newer ones hide, oldest first.
    trail: Vec<(Symbol, SpecialBinding)>,
    /// The inputs of the tracked calls in progress, the outermost call first.
    reads: Vec<(Symbol, Dependence)>,
    tracking: TrackingMark,
}

/// The values of all `$` variables at one moment.
#[derive(Clone)]
pub struct Snapshot(Rc<[Option<Value>]>);

impl Snapshot {
    /// Returns a copy in which the `$` variables among `values` are replaced.
    pub fn with(&self, values: &[(Symbol, Value)]) -> Snapshot {
        let mut all = self.0.to_vec();
        for (name, value) in values.iter().filter(|(name, _)| name.is_special()) {
            all.resize(all.len().max(name.index() + 1), None);
            all[name.index()] = Some(value.clone());
        }
        Snapshot(all.into())
    }

    pub fn is_identical(&self, other: &Snapshot) -> bool {
        (0..self.0.len().max(other.0.len())).all(|index| identical(self.get(index), other.get(index)))
    }

    /// Tells whether a variable is bound here that is not bound in `other`.
    pub fn binds_more_than(&self, other: &Snapshot) -> bool {
        (0..self.0.len()).any(|index| self.get(index).is_some() && other.get(index).is_none())
    }

    fn get(&self, index: usize) -> Option<&Value> {
        self.0.get(index)?.as_ref()
    }
}

fn identical(a: Option<&Value>, b: Option<&Value>) -> bool {
    a.zip(b).map_or(a.is_none() && b.is_none(), |(a, b)| a.is_identical(b))
}

impl Specials {
    pub fn new(symbols: &mut Symbols, settings: &Settings) -> Specials {
        let view = &settings.viewport;
        let mut specials = Specials::default();
        for (name, value) in [
            ("$fn", 0.0.into()),
            ("$fa", 12.0.into()),
            ("$fs", 2.0.into()),
            ("$t", settings.time.into()),
            ("$preview", settings.preview.into()),
            ("$vpr", view.rotation.into()),
            ("$vpt", view.center.into()),
            ("$vpd", view.distance.into()),
            ("$vpf", view.field_of_view.into()),
        ] {
            specials.bind(symbols.intern(name), value);
        }
        specials
    }

    #[inline]
    pub fn get(&mut self, name: Symbol) -> Option<&Value> {
        self.read(name, Dependence::Value)
    }

    pub fn bind(&mut self, name: Symbol, value: Value) {
        self.rebind(name, SpecialBinding { value: Some(value), since: self.trail.len() });
    }

    /// Sets the value that a variable has while nothing binds it. The first default stays.
    pub fn set_default(&mut self, name: Symbol, value: &Value) {
        self.defaults.resize(self.defaults.len().max(name.index() + 1), None);
        self.defaults[name.index()].get_or_insert_with(|| value.clone());
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.current.iter().map(|binding| binding.value.clone()).collect())
    }

    /// Binds all variables to the values in `snapshot`.
    pub fn resume(&mut self, snapshot: &Snapshot) {
        for index in 0..self.current.len().max(snapshot.0.len()) {
            if !identical(self.current.get(index).and_then(|now| now.value.as_ref()), snapshot.get(index)) {
                self.rebind(
                    Symbol::special(index),
                    SpecialBinding { value: snapshot.get(index).cloned(), since: self.trail.len() },
                );
            }
        }
    }

    /// Binds the variables that are bound in `snapshot`, and leaves the others as they are.
    pub fn resume_bound(&mut self, snapshot: &Snapshot) {
        for (index, value) in snapshot.0.iter().enumerate() {
            value.iter().for_each(|value| self.bind(Symbol::special(index), value.clone()));
        }
    }

    /// Binds a variable to the result of arithmetic on its own value, as in `$total = $total * step`.
    ///
    /// Libraries track the current transform in that way. An ordinary read would make every call depend on
    /// where it is placed, and none could be reused. So the dependence passes to the new binding, and
    /// counts only if something reads that.
    ///
    /// Returns false and binds nothing if the old value is not all numbers, or if `update` returns `None`.
    pub fn accumulate(&mut self, name: Symbol, update: impl FnOnce(&Value) -> Option<Value>) -> bool {
        let old = self.read(name, Dependence::Dimensions).filter(|old| old.has_same_dimensions(old));
        let Some(value) = old.and_then(update) else { return false };
        self.rebind(
            name,
            SpecialBinding {
                value: Some(value),
                since: self.current.get(name.index()).map_or(0, |old| old.since),
            },
        );
        true
    }

    #[inline(always)]
    pub fn mark(&self) -> TrailMark {
        TrailMark(self.trail.len())
    }

    /// Undoes the bindings made since `mark`.
    #[inline(always)]
    pub fn unwind(&mut self, mark: TrailMark) {
        if self.trail.len() > mark.0 {
            self.restore(mark);
        }
    }

    /// Starts to collect the inputs of a call. The result must be passed to [`Specials::end_tracking`].
    pub fn begin_tracking(&mut self) -> TrackingMark {
        std::mem::replace(
            &mut self.tracking,
            TrackingMark { trail: self.trail.len(), reads: self.reads.len() },
        )
    }

    /// Returns the inputs of the call, which also count as reads of the tracked call around it. The call's
    /// own bindings must have been unwound.
    pub fn end_tracking(&mut self, outer: TrackingMark) -> Vec<SpecialInput> {
        let reads = self.reads.split_off(self.tracking.reads);
        self.tracking = outer;
        reads
            .into_iter()
            .map(|(name, dependence)| SpecialInput {
                name,
                dependence,
                value: self.read(name, dependence).cloned(),
            })
            .collect()
    }

    /// Stops tracking a call whose bindings are still in force. Its inputs become those of the call around it.
    pub fn abandon_tracking(&mut self, outer: TrackingMark) {
        self.tracking = outer;
    }

    /// Tells whether the variables still have the values in `inputs`. If they do, they count as read again.
    pub fn revalidate(&mut self, inputs: &[SpecialInput]) -> bool {
        let provided = inputs.iter().all(|input| match (self.peek(input.name), &input.value) {
            (Some(now), Some(then)) => {
                now.is_identical(then)
                    || input.dependence == Dependence::Dimensions && now.has_same_dimensions(then)
            }
            (now, then) => now.is_none() && then.is_none(),
        });
        if provided {
            inputs.iter().for_each(|input| _ = self.read(input.name, input.dependence));
        }
        provided
    }

    /// Returns a variable's value, and records the read if it is an input of the innermost tracked call.
    #[inline]
    fn read(&mut self, name: Symbol, dependence: Dependence) -> Option<&Value> {
        let binding = self.current.get(name.index());
        let is_input = binding.map_or(0, |binding| binding.since) < self.tracking.trail;
        if is_input && !self.reads[self.tracking.reads..].contains(&(name, dependence)) {
            self.reads.push((name, dependence));
        }
        self.peek(name)
    }

    #[inline]
    fn peek(&self, name: Symbol) -> Option<&Value> {
        let bound = self.current.get(name.index()).and_then(|binding| binding.value.as_ref());
        bound.or_else(|| self.defaults.get(name.index())?.as_ref())
    }

    fn rebind(&mut self, name: Symbol, binding: SpecialBinding) {
        if self.current.len() <= name.index() {
            self.current.resize(name.index() + 1, SpecialBinding::default());
        }
        self.trail.push((name, std::mem::replace(&mut self.current[name.index()], binding)));
    }

    fn restore(&mut self, mark: TrailMark) {
        for (name, binding) in self.trail.drain(mark.0..).rev() {
            self.current[name.index()] = binding;
        }
    }
}
