//! Collects the warnings of jobs that run in parallel.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::diagnostic::Fault;

/// The warnings of one job or one build. Any thread may add to them.
#[derive(Default)]
pub struct Warnings(Mutex<Vec<Fault>>);

impl Warnings {
    pub fn push(&self, warning: Fault) {
        self.lock().push(warning);
    }

    /// Takes the warnings out, without duplicates and in source order, so that timing does not show.
    pub fn take_sorted(&self) -> Vec<Fault> {
        let mut warnings = std::mem::take(&mut *self.lock());
        warnings.sort_by_cached_key(|warning| (warning.span.map(|span| span.start), warning.message.clone()));
        warnings.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        warnings
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Fault>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
