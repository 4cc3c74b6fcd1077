//! Lets one thread stop the work of another.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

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
pub struct Cancellation(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_cancelled: AtomicBool,
    threads: OnceLock<ThreadPool>,
}

impl Cancellation {
    /// Makes a switch that is off.
    pub fn new() -> Cancellation {
        Cancellation::default()
    }

    /// Stops the work at its next call, loop or boolean operation.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    #[inline(always)]
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    /// Gives the work threads of its own. An operation that has begun runs to its end, and on the shared threads it
    /// would hold up the run that replaces it.
    pub(crate) fn start_threads(&self) {
        if self.0.threads.get().is_none()
            && let Ok(threads) = ThreadPoolBuilder::new().build()
        {
            _ = self.0.threads.set(threads);
        }
    }

    /// Runs parallel work on those threads, or else on the shared ones.
    pub(crate) fn on_threads(&self, work: impl FnOnce() + Send) {
        match self.0.threads.get() {
            Some(threads) => threads.install(work),
            None => work(),
        }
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
