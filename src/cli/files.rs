//! Gives a run its files, from the disk and the standard streams, and records which it reads.

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;

use indexmap::{IndexMap, IndexSet};
use scadkit::{Disk, World};

use super::Failure;
use super::text::harmless;

pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A `World` that serves standard input as a file in the working folder, and records what is read.
#[derive(Clone)]
pub struct Files {
    disk: Arc<Disk>,
    stdin: Arc<OnceLock<Vec<u8>>>,
    log: Arc<Mutex<Log>>,
}

#[derive(Default)]
pub struct Log {
    /// The files that were read, each with the state that it had before.
    pub read: IndexMap<PathBuf, Stamp>,
    /// The paths at which a file was looked for and not found.
    missing: IndexSet<PathBuf>,
}

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Log {
    /// Returns whether the same run would find the same files again.
    pub fn is_current(&self) -> bool {
        self.read.iter().all(|(path, old)| stamp(path) == *old)
            && !self.missing.iter().any(|path| path.is_file())
    }
}

impl Files {
    pub const STDIN: &str = "stdin";

    pub fn new(disk: Disk) -> Files {
        Files { disk: Arc::new(disk), stdin: Arc::default(), log: Arc::default() }
    }

    pub fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Reads standard input, and returns the path under which it is served.
    pub fn take_stdin(&self) -> Result<PathBuf, Failure> {
        let mut bytes = vec![];
        io::stdin()
            .read_to_end(&mut bytes)
            .map_err(|error| Failure::plain(format!("cannot read standard input: {error}")))?;
        self.stdin.get_or_init(|| bytes);
        Ok(Files::STDIN.into())
    }

    /// Reads a file that the user has named, wherever it is.
    pub fn read_unconfined(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.record(path);
        std::fs::read(path)
    }

    /// Notes that the run depends on a file, which need not exist.
    pub fn record(&self, path: &Path) {
        self.log().read.insert(path.canonicalize().unwrap_or(path.into()), stamp(path));
    }

    fn stdin_at(&self, path: &Path) -> Option<&Vec<u8>> {
        self.stdin.get().filter(|_| path == Path::new(Files::STDIN))
    }
}

impl World for Files {
    fn locate(&self, path: &Path) -> Option<PathBuf> {
        let found = self.stdin_at(path).map(|_| path.into()).or_else(|| self.disk.locate(path));
        if found.is_none() && !path.is_file() {
            self.log().missing.insert(path.into());
        }
        found
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(bytes) = self.stdin_at(path) {
            return Ok(bytes.clone());
        }
        self.log().read.entry(path.into()).or_insert_with(|| stamp(path));
        self.disk.read(path)
    }

    fn stream(&self, path: &Path) -> Option<Box<dyn Read + Send + '_>> {
        if let Some(bytes) = self.stdin_at(path) {
            return Some(Box::new(bytes.as_slice()));
        }
        self.log().read.entry(path.into()).or_insert_with(|| stamp(path));
        self.disk.stream(path)
    }

    fn list(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        self.disk.list(folder)
    }

    fn library_folders(&self) -> &[PathBuf] {
        self.disk.library_folders()
    }

    fn font_files(&self, family: &str) -> Vec<PathBuf> {
        self.disk.font_files(family)
    }
}

/// Writes to standard output. It is no error if the reader has closed the pipe, as `head` does.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    let shown = stdout.is_terminal().then(|| harmless(&String::from_utf8_lossy(bytes)).into_owned());
    match stdout.write_all(shown.as_ref().map_or(bytes, |text| text.as_bytes())).and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::plain(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
