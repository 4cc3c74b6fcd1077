//! Starts threads whose stack is large enough for the deepest recursion that the limits allow.

use std::panic::resume_unwind;

use scadkit_converters::Limits;

use crate::diagnostic::{Diagnostic, Fault, Severity};
use crate::syntax::Sources;

/// Runs `work` on a large stack. Anything that walks an object tree needs one, because the tree can be as
/// deep as the script's recursion.
pub fn with_large_stack<T: Send>(limits: &Limits, work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    std::thread::scope(|scope| {
        let thread = large_stack(limits).spawn_scoped(scope, work).map_err(no_thread)?;
        Ok(thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// Configures a thread with room for a script's calls, and for the deepest expression or tree inside the
/// last call. The system commits memory only for the part of the stack that is reached.
pub fn large_stack(limits: &Limits) -> std::thread::Builder {
    const BYTES_PER_LEVEL: usize = 20_000;
    let levels = limits.source_nesting.max(Limits::default().source_nesting);
    let spare = levels.saturating_mul(BYTES_PER_LEVEL).max(limits.stack_bytes.saturating_mul(3));
    std::thread::Builder::new().stack_size(limits.stack_bytes.saturating_add(spare).min(isize::MAX as usize))
}

/// Explains why the system refused to start such a thread.
pub fn no_thread(error: std::io::Error) -> Diagnostic {
    let problem =
        "cannot start a thread with the stack that the limits on stack bytes and source nesting call for";
    Fault::new(format!("{problem}: {error}")).resolve(Severity::Error, &Sources::default())
}
