//! Shares work among threads if there is enough of it. The results do not depend on the number of threads.

use std::ops::Range;

use rayon::prelude::*;

/// Handing over work costs about as much as this many cheap steps.
const WORTH_A_THREAD: usize = 2048;

/// Runs both closures, side by side if each has about `steps` steps and those are many.
pub(crate) fn both<A: Send, B: Send>(
    steps: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if steps < WORTH_A_THREAD { (first(), second()) } else { rayon::join(first, second) }
}

/// Calls `work` on ranges of at most `length` numbers that together cover `0..count`, and lists the results in order.
pub(crate) fn in_chunks<T: Send>(
    count: usize,
    length: usize,
    work: impl Fn(Range<u32>) -> T + Sync,
) -> Vec<T> {
    let chunk = |start: usize| work(start as u32..count.min(start + length) as u32);
    if count <= length {
        vec![chunk(0)]
    } else {
        (0..count).into_par_iter().step_by(length).map(chunk).collect()
    }
}
