//! Ends a run early, and leaves no file half written.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use scadkit::Scratch;

use super::{Console, Failure};

/// The temporary files of this process.
pub static SCRATCH: LazyLock<Scratch> = LazyLock::new(Scratch::default);

/// What shells report for a command that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

const CHECK_INTERVAL: Duration = Duration::from_millis(20);

pub fn on_interrupt_or_excess(timeout: Option<Duration>, console: &Console) {
    let interrupted = console.clone();
    // Without a handler, the signal still ends the process.
    _ = ctrlc::set_handler(move || {
        interrupted.end_progress();
        SCRATCH.abandon(|| std::process::exit(INTERRUPTED));
    });
    let console = console.clone();
    std::thread::spawn(move || {
        let problem = first_excess(timeout);
        SCRATCH.abandon(|| {
            console.fail(&Failure::plain(problem));
            std::process::exit(1)
        })
    });
}

/// Waits until time or memory has run out, and says which.
fn first_excess(timeout: Option<Duration>) -> String {
    let (start, memory) = (Instant::now(), LazyLock::new(memory_limit));
    loop {
        std::thread::sleep(CHECK_INTERVAL);
        if let Some(timeout) = timeout.filter(|&timeout| start.elapsed() >= timeout) {
            return format!("the work has passed the --timeout of {} s", timeout.as_secs_f64());
        }
        if let Some(limit) =
            memory.filter(|&limit| proc_number("self/status", "VmRSS:").is_some_and(|kb| kb << 10 > limit))
        {
            return format!(
                "the work needs more than the {} of memory that it can have",
                indicatif::DecimalBytes(limit)
            );
        }
    }
}

/// How many bytes can be used before the system would end the process without a word. Known on Linux only.
fn memory_limit() -> Option<u64> {
    let installed = ["MemTotal:", "SwapTotal:"]
        .into_iter()
        .map(|label| proc_number("meminfo", label))
        .sum::<Option<u64>>()?;
    // Stacks and the allocator's reserves take address space too.
    let addressable = proc_number("self/limits", "Max address space").map_or(u64::MAX, |bytes| bytes / 5 * 2);
    Some(addressable.min((installed << 10) / 10 * 9))
}

fn proc_number(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(format!("/proc/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
