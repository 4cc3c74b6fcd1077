//! Ends a run on an interrupt, a timeout or a lack of memory, and leaves no file half written.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use scadkit::Scratch;

use super::memory::Memory;
use super::{Console, Failure};

/// The temporary files of this process.
pub static SCRATCH: LazyLock<Scratch> = LazyLock::new(Scratch::default);

/// Shells report this exit code for a command that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

const CHECK_INTERVAL: Duration = Duration::from_millis(20);

/// Runs a command with panic messages turned off, because the library turns a panic of the kernel or of a
/// decoder into an error. A panic that reaches this function is a bug in scadkit.
pub fn without_panic<T>(command: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    static LATEST: Mutex<String> = Mutex::new(String::new());
    let latest = || LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    panic::set_hook(Box::new(move |info| *latest() = info.to_string()));
    panic::catch_unwind(AssertUnwindSafe(command)).unwrap_or_else(|_| {
        Err(Failure::unsuitable(
            format!("scadkit {}", latest()),
            "this is a bug; please report it with the input",
        ))
    })
}

pub fn on_interrupt_or_excess(timeout: Option<Duration>, error_code: u8, console: &Console) {
    // A write past `ulimit -f` then fails like one to a full disk, instead of ending the process.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::Signal::SIGXFSZ).thread_block();
    let interrupted = console.clone();
    // If the handler cannot be set, the signal still ends the process.
    _ = ctrlc::set_handler(move || {
        interrupted.end_progress();
        SCRATCH.abandon(|| std::process::exit(INTERRUPTED));
    });
    let console = console.clone();
    std::thread::spawn(move || {
        let problem = first_excess(timeout);
        SCRATCH.abandon(|| {
            console.fail(&Failure::plain(problem));
            std::process::exit(error_code.into())
        })
    });
}

/// Waits until time or memory has run out, and says which.
fn first_excess(timeout: Option<Duration>) -> String {
    let (start, memory) = (Instant::now(), LazyLock::new(Memory::available));
    loop {
        std::thread::sleep(CHECK_INTERVAL);
        if let Some(timeout) = timeout.filter(|&timeout| start.elapsed() >= timeout) {
            return format!("the work has passed the --timeout of {} s", timeout.as_secs_f64());
        }
        if let Some(limit) = memory.as_ref().and_then(Memory::exhausted) {
            return format!(
                "the work needs more than the {} of memory that it can have",
                indicatif::DecimalBytes(limit)
            );
        }
    }
}
