//! Output files that appear whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use scadkit_converters::{Format, Note, Sink, WriteOptions};
use scadkit_objects::Model;
use tempfile::NamedTempFile;

use crate::Error;

/// Files that are written under temporary names, and replace what was there only once all are ready.
/// Dropping this without [`commit`](Outputs::commit) leaves everything as it was.
#[derive(Debug, Default)]
pub struct Outputs {
    files: Vec<Staged>,
    /// Those of models that are folders, to be made if they do not exist.
    folders: Vec<PathBuf>,
    /// Files of the models that those folders held, which would be read as part of the new ones.
    stale: Vec<PathBuf>,
}

#[derive(Debug)]
struct Staged {
    /// As the caller gave it.
    path: PathBuf,
    contents: Contents,
}

#[derive(Debug)]
enum Contents {
    /// With the path to move it to, which is not a link.
    File(NamedTempFile, PathBuf),
    /// For a pipe or a device, which must be written to and not replaced.
    Bytes(Vec<u8>),
}

impl Outputs {
    /// No files yet.
    pub fn new() -> Outputs {
        Outputs::default()
    }

    /// Prepares the file or files of a model, and returns notes on what the format could not carry.
    ///
    /// # Errors
    /// If the format cannot hold the model, or a file cannot be written.
    pub fn add_model(
        &mut self,
        model: &Model,
        path: impl AsRef<Path>,
        format: &dyn Format,
        options: &WriteOptions,
    ) -> Result<Vec<Note>, Error> {
        let path = path.as_ref();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let before = self.files.len();
        let mut files = Files { outputs: self, path, stem: &stem, is_folder: format.is_folder(), main: None };
        let notes = format.write(model, &mut files, options).map_err(|cause| {
            self.files.truncate(before);
            Error::Write { path: path.into(), cause }
        })?;
        if format.is_folder() {
            self.folders.push(path.into());
            let old = fs::read_dir(path).into_iter().flatten().flatten();
            let owned =
                old.filter(|entry| entry.file_name().to_str().is_some_and(|name| format.owns_file(name)));
            let is_stale = |old: &PathBuf| old.is_file() && self.files.iter().all(|new| new.path != *old);
            self.stale.extend(owned.map(|entry| entry.path()).filter(is_stale));
        }
        Ok(notes)
    }

    /// Prepares a file with these contents.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn add_bytes(&mut self, bytes: &[u8], path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let staged =
            Staged::new(path).and_then(|mut staged| staged.writer().write_all(bytes).map(|()| staged));
        self.files.push(staged.map_err(|cause| Error::writing(path, cause))?);
        Ok(())
    }

    /// Puts all files in their places, and returns how many bytes they have.
    ///
    /// # Errors
    /// If a file cannot be moved into place.
    pub fn commit(self) -> Result<u64, Error> {
        for folder in self.folders.iter().filter(|folder| !folder.is_dir()) {
            fs::create_dir(folder).map_err(|cause| Error::writing(folder, cause))?;
        }
        let sizes = self.files.into_iter().map(|Staged { path, contents }| {
            let size = match contents {
                Contents::File(file, target) => {
                    file.persist(target).map_err(io::Error::from).and_then(|file| Ok(file.metadata()?.len()))
                }
                Contents::Bytes(bytes) => fs::write(&path, &bytes).map(|()| bytes.len() as u64),
            };
            size.map_err(|cause| Error::writing(path, cause))
        });
        let size = sizes.sum::<Result<_, _>>()?;
        for file in &self.stale {
            fs::remove_file(file).map_err(|cause| Error::writing(file, cause))?;
        }
        Ok(size)
    }
}

impl Staged {
    fn new(path: &Path) -> io::Result<Staged> {
        let existing = fs::metadata(path).ok();
        let contents = match existing {
            Some(metadata) if metadata.is_dir() => return Err(io::Error::other("it is a folder")),
            Some(metadata) if !metadata.is_file() => Contents::Bytes(vec![]),
            _ => {
                let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
                let file = temporary_beside(&target)?;
                if let Some(metadata) = existing {
                    file.as_file().set_permissions(metadata.permissions())?;
                }
                Contents::File(file, target)
            }
        };
        Ok(Staged { path: path.into(), contents })
    }

    /// A file in a folder that is made only once everything is ready.
    fn in_new_folder(folder: &Path, name: &str) -> io::Result<Staged> {
        if folder.exists() {
            return Err(io::Error::new(io::ErrorKind::NotADirectory, "it is not a folder"));
        }
        let target = std::path::absolute(folder)?;
        let contents = Contents::File(temporary_beside(&target)?, target.join(name));
        Ok(Staged { path: folder.join(name), contents })
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.contents {
            Contents::File(file, _) => file.as_file_mut(),
            Contents::Bytes(bytes) => bytes,
        }
    }
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| folder.is_dir());
    let folder =
        folder.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"))?;
    // Made like any new file: one from `tempfile` itself would be private to its owner.
    tempfile::Builder::new().prefix(".scadkit-").make_in(folder, |path| fs::File::create_new(path))
}

/// The files of one model.
struct Files<'a> {
    outputs: &'a mut Outputs,
    path: &'a Path,
    stem: &'a str,
    is_folder: bool,
    main: Option<usize>,
}

impl Files<'_> {
    fn stage(&mut self, staged: Staged) -> usize {
        self.outputs.files.push(staged);
        self.outputs.files.len() - 1
    }
}

impl Sink for Files<'_> {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        let index = match self.main {
            Some(index) => index,
            None => self.stage(Staged::new(self.path)?),
        };
        self.main = Some(index);
        Ok(self.outputs.files[index].writer())
    }

    fn stem(&self) -> &str {
        self.stem
    }

    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        let staged = match (self.is_folder, self.path.is_dir()) {
            (false, _) => Staged::new(&self.path.with_file_name(name)),
            (true, true) => Staged::new(&self.path.join(name)),
            (true, false) => Staged::in_new_folder(self.path, name),
        };
        let index = self.stage(staged?);
        Ok(self.outputs.files[index].writer())
    }
}
