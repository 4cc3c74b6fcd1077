//! The files of one run: those on disk, and the standard streams.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use indexmap::IndexSet;
use scadkit::{Disk, World};

use super::Failure;

pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Serves standard input as a file in the working folder, and notes what is read.
#[derive(Clone)]
pub struct Files {
    disk: Arc<Disk>,
    stdin: Arc<OnceLock<Vec<u8>>>,
    log: Arc<Mutex<Log>>,
}

#[derive(Clone, Default)]
pub struct Log {
    pub read: IndexSet<PathBuf>,
    /// Where a file was looked for in vain.
    pub missing: IndexSet<PathBuf>,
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
        io::stdin().read_to_end(&mut bytes).map_err(|error| Failure::Unsuitable {
            problem: format!("cannot read standard input: {error}"),
            hint: None,
        })?;
        self.stdin.get_or_init(|| bytes);
        Ok(Files::STDIN.into())
    }

    fn stdin_at(&self, path: &Path) -> Option<&Vec<u8>> {
        self.stdin.get().filter(|_| path == Path::new(Files::STDIN))
    }
}

impl World for Files {
    fn locate(&self, path: &Path) -> Option<PathBuf> {
        let found = self.stdin_at(path).map(|_| path.into()).or_else(|| self.disk.locate(path));
        if found.is_none() {
            self.log().missing.insert(path.into());
        }
        found
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(bytes) = self.stdin_at(path) {
            return Ok(bytes.clone());
        }
        self.log().read.insert(path.into());
        self.disk.read(path)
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

/// Writes to standard output. A reader that has left, as `head` does, has had all that it wanted.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Unsuitable {
            problem: format!("cannot write to standard output: {error}"),
            hint: None,
        }),
        _ => Ok(()),
    }
}
