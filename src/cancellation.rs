//! Lets one thread stop the work of another.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::diagnostic::{Cause, Fault};

/// A switch that makes a running script, and the building of its solids, end with an error. Its clones are
/// the same switch.
///
/// ```
/// use scadkit::{Cancellation, Loader, Memory};
///
/// let cancellation = Cancellation::new();
/// let files = Memory::default().file("a.scad", "echo(\"begun\"); for (i = [1:9]) cube(i);");
/// let loader = Loader::new().world(files).cancellation(cancellation.clone());
/// let error = loader.on_message(move |_| cancellation.cancel()).open("a.scad").err().unwrap();
/// assert!(error.to_string().contains("cancelled"));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Makes a switch that is off.
    pub fn new() -> Cancellation {
        Cancellation::default()
    }

    /// Stops the work at its next call, loop or boolean operation.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    #[inline(always)]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub(crate) fn check(&self) -> Result<(), Fault> {
        if self.is_cancelled() { Err(cancelled()) } else { Ok(()) }
    }
}

#[cold]
fn cancelled() -> Fault {
    Fault { cause: Cause::Cancelled, ..Fault::new("the run was cancelled") }
}
