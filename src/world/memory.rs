//! A world of files that a program supplies, so that a script can run without a file system.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use super::{World, normalize};

/// Files held in memory.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    files: HashMap<PathBuf, Vec<u8>>,
    library_folders: Vec<PathBuf>,
}

impl Memory {
    /// Adds a file.
    pub fn file(mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Memory {
        self.files.insert(normalize(path.as_ref()), contents.into());
        self
    }

    /// Adds a folder to look for libraries in.
    pub fn library_folder(mut self, path: impl AsRef<Path>) -> Memory {
        self.library_folders.push(normalize(path.as_ref()));
        self
    }
}

impl World for Memory {
    fn locate(&self, path: &Path) -> Option<PathBuf> {
        Some(normalize(path)).filter(|path| self.files.contains_key(path))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        let folder = normalize(folder);
        let files = self.files.keys().filter(|path| path.parent() == Some(&folder));
        Some(files.cloned().collect::<Vec<_>>()).filter(|files| !files.is_empty())
    }

    fn library_folders(&self) -> &[PathBuf] {
        &self.library_folders
    }
}
