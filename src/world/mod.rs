//! The [`World`] trait, through which all scripts, imported files and fonts are read.
//!
//! `disk` implements it for the computer's files, and `memory` for files that a program supplies.
//! `resolvers` shows a part of a world to the readers of models. This folder imports nothing else of the
//! crate.

mod disk;
mod memory;
mod resolvers;

use std::io;
use std::path::{Component, Path, PathBuf};

pub use disk::Disk;
pub use memory::Memory;
pub(crate) use resolvers::{Folder, Neighbours};

/// The evaluator's only access to anything outside it.
pub trait World: Sync {
    /// Returns the canonical path of the file at `path`, or `None` if there is no such file.
    fn locate(&self, path: &Path) -> Option<PathBuf>;

    /// The contents of a file that [`World::locate`] has found.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The same contents as a stream, which spares memory if the file is large. With `None`, as by default,
    /// [`World::read`] is called.
    #[doc(hidden)]
    fn stream(&self, _path: &Path) -> Option<Box<dyn io::Read + Send + '_>> {
        None
    }

    /// The files directly in a folder, each as [`World::read`] takes it, or `None` if there is no such folder.
    fn list(&self, _folder: &Path) -> Option<Vec<PathBuf>> {
        None
    }

    /// Where `include` and `use` look for a file that is not beside the one that names it.
    fn library_folders(&self) -> &[PathBuf] {
        &[]
    }

    /// The installed font files that may have faces of this family.
    fn font_files(&self, _family: &str) -> Vec<PathBuf> {
        vec![]
    }
}

/// Removes `.` and `folder/..` from a path, without looking at any file.
fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}

/// Reduces a font name to the form in which names are compared. Case, spaces and hyphens make no
/// difference.
pub(crate) fn font_key(name: &str) -> String {
    name.chars().filter(|&character| !matches!(character, ' ' | '-')).flat_map(char::to_lowercase).collect()
}
