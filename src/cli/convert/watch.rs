//! Converts again whenever a file changes.

use std::time::Duration;

use crate::cli::files::Files;
use crate::cli::text::counted;
use crate::cli::{Console, Failure};

/// The files are polled, because that works on every file system and with every way of saving.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub fn forever(files: &Files, console: &Console, convert: impl Fn() -> Result<(), Failure>) -> ! {
    loop {
        if let Err(failure) = convert() {
            console.fail(&failure);
        }
        let log = std::mem::take(&mut *files.log());
        console.status(&format!("watching {}; Ctrl-C stops", counted(log.read.len() as u64, "file")));
        while log.is_current() {
            std::thread::sleep(POLL_INTERVAL);
        }
        // An editor may save in several steps.
        std::thread::sleep(POLL_INTERVAL);
    }
}
