//! TODO

use std::panic::resume_unwind;

use scadkit_converters::Limits;

use crate::diagnostic::{Diagnostic, Fault, Severity};
use crate::syntax::Sources;

/// Runs something that walks what a script has made, which can be as deep as its recursion.
pub fn with_large_stack<T: Send>(limits: &Limits, work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    std::thread::scope(|scope| {
        let thread = large_stack(limits).spawn_scoped(scope, work).map_err(no_thread)?;
        Ok(thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// Room for the calls of a script, and for the deepest expression or tree inside the last of them.
/// Memory is taken only for the part that a script reaches.
pub fn large_stack(limits: &Limits) -> std::thread::Builder {
    const BYTES_PER_LEVEL: usize = 20_000;
    let levels = limits.source_nesting.max(Limits::default().source_nesting);
    let spare = levels.saturating_mul(BYTES_PER_LEVEL).max(limits.stack_bytes.saturating_mul(3));
    std::thread::Builder::new().stack_size(limits.stack_bytes.saturating_add(spare).min(isize::MAX as usize))
}

pub fn no_thread(error: std::io::Error) -> Diagnostic {
    let problem =
        "cannot start a thread with the stack that the limits on stack bytes and source nesting call for";
    Fault::new(format!("{problem}: {error}")).resolve(Severity::Error, &Sources::default())
}
