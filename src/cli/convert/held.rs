//! Keeps output files in memory.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use scadkit::converters::{Format, Sink};

/// The contents of files, by the paths that they would have been written to.
#[derive(Default)]
pub struct HeldFiles(pub IndexMap<PathBuf, Vec<u8>>);

impl HeldFiles {
    pub fn file(&mut self, path: PathBuf) -> &mut Vec<u8> {
        self.0.entry(path).or_default()
    }

    /// Returns a sink for the file or the folder at `path`.
    pub fn sink<'a>(&'a mut self, path: &'a Path, format: &dyn Format) -> impl Sink + use<'a> {
        let folder = if format.is_folder() { path } else { path.parent().unwrap_or(path) };
        HeldModel { files: self, path, folder }
    }
}

struct HeldModel<'a> {
    files: &'a mut HeldFiles,
    path: &'a Path,
    /// Where the files go that are not the main one.
    folder: &'a Path,
}

impl Sink for HeldModel<'_> {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        Ok(self.files.file(self.path.into()))
    }

    fn stem(&self) -> &str {
        self.path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("model")
    }

    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        Ok(self.files.file(self.folder.join(name)))
    }
}
