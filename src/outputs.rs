//! Writes output files so that they appear whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use scadkit_converters::{Format, Note, Purpose, Sink, WriteError, WriteOptions};
use scadkit_objects::Model;
use tempfile::{NamedTempFile, TempPath};

use crate::diagnostic::Severity;
use crate::source::Sources;
use crate::{Error, native, report};

/// Writes a model to `sink`, and returns notes on what the format could not carry. Unlike
/// [`Format::write`], it gives a page its [bill of materials](report::bill).
///
/// # Errors
/// If the format cannot hold the model, a limit is passed, or the sink fails.
pub fn write_model(
    model: &Model,
    sink: &mut dyn Sink,
    format: &dyn Format,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    if format.purpose() != Purpose::View || options.bill.is_some() {
        return format.write(model, sink, options);
    }
    // The bill and the page both need the tessellated model, so it is made once for them.
    let (model, mut options) =
        (model.tessellated(options.tolerance, options.limits.triangles)?, options.clone());
    options.bill = Some(report::bill(&model, &options).into());
    format.write(&model, sink, &options)
}

/// Files that are written under temporary names, and replace what was there only once all are ready.
/// Dropping this without [`commit`](Outputs::commit) leaves everything as it was.
#[derive(Debug, Default)]
pub struct Outputs {
    files: Vec<Staged>,
    /// These folders are created if they do not exist.
    folders: Vec<PathBuf>,
    /// These files of earlier models are deleted, since they would be read as part of the new ones.
    stale: Vec<PathBuf>,
    scratch: Scratch,
}

/// Knows the temporary files of some [`Outputs`], for a program that may exit without dropping those.
#[derive(Clone, Debug, Default)]
pub struct Scratch(Arc<Mutex<Vec<PathBuf>>>);

impl Scratch {
    /// Waits for any commit to end, deletes the temporary files, and calls `exit` before more can be made.
    pub fn abandon<T>(&self, exit: impl FnOnce() -> T) -> T {
        let mut paths = self.paths();
        paths.drain(..).for_each(|path| _ = fs::remove_file(path));
        exit()
    }

    fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug)]
struct Staged {
    /// The path as the caller gave it.
    path: PathBuf,
    contents: StagedData,
}

#[derive(Debug)]
enum StagedData {
    /// A temporary file, and the path to move it to, which is not a link.
    File(TempPath, PathBuf),
    /// The bytes for a pipe or a device, which must be written to and not replaced.
    Bytes(Vec<u8>),
}

impl Outputs {
    /// Starts with no files.
    pub fn new() -> Outputs {
        Outputs::default()
    }

    /// Starts with no files, and records the temporary ones in `scratch`.
    pub fn with_scratch(scratch: Scratch) -> Outputs {
        Outputs { scratch, ..Outputs::default() }
    }

    /// Lets files go into a folder that does not exist yet. It is made along with them.
    pub fn add_folder(&mut self, path: impl Into<PathBuf>) {
        self.folders.push(path.into());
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
        if format.needs_solids() {
            native::check_solids(model, options.tolerance, &options.limits)
                .map_err(|fault| fault.resolve(Severity::Error, &Sources::default()))?;
        }
        let (path, before) = (path.as_ref(), (self.files.len(), self.folders.len()));
        self.folders.extend(format.is_folder().then(|| path.into()));
        let mut files = Files::new(self, path, format.is_folder());
        let notes = write_model(model, &mut files, format, options).map_err(|cause| {
            self.files.truncate(before.0);
            self.folders.truncate(before.1);
            Error::Write { path: path.into(), cause }
        })?;
        if format.is_folder() {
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
        let (path, before) = (path.as_ref(), self.files.len());
        let written = Files::new(self, path, false).main().and_then(|out| out.write_all(bytes));
        written.map_err(|cause| {
            self.files.truncate(before);
            Error::writing(path, cause)
        })
    }

    /// The files that a commit would write or replace, each by its one true path.
    pub fn targets(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|staged| match &staged.contents {
            StagedData::File(_, target) => Some(&**target),
            StagedData::Bytes(_) => None,
        })
    }

    /// Puts all files in their places, and returns how many bytes they have.
    ///
    /// # Errors
    /// If a file cannot be moved into place.
    pub fn commit(self) -> Result<u64, Error> {
        let mut size = 0;
        // A device can be full, and a pipe can block, so these go before anything is replaced.
        for Staged { path, contents } in &self.files {
            if let StagedData::Bytes(bytes) = contents {
                fs::write(path, bytes).map_err(|cause| Error::writing(path, cause))?;
                size += bytes.len() as u64;
            }
        }
        let mut temporary = self.scratch.paths();
        for folder in &self.folders {
            fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))?;
        }
        for Staged { path, contents } in self.files {
            if let StagedData::File(file, target) = contents {
                size += file.metadata().map_or(0, |metadata| metadata.len());
                file.persist(target).map_err(|failure| Error::writing(path, failure.error))?;
            }
        }
        temporary.retain(|path| path.exists());
        for file in &self.stale {
            fs::remove_file(file).map_err(|cause| Error::writing(file, cause))?;
        }
        Ok(size)
    }

    /// Adds a file. Unless it is held in memory, the result is where to write it.
    fn stage(&mut self, path: &Path) -> io::Result<Option<fs::File>> {
        let (file, contents) = match fs::metadata(path).ok() {
            Some(metadata) if metadata.is_dir() => return Err(io::Error::other("it is a folder")),
            Some(metadata) if !metadata.is_file() => (None, StagedData::Bytes(vec![])),
            existing => {
                let (target, folder) = self.locate(path)?;
                let mut known = self.scratch.paths();
                // Made like any new file: one from `tempfile` itself would be private to its owner.
                let made = tempfile::Builder::new()
                    .prefix(".scadkit-")
                    .make_in(folder, |path| fs::File::create_new(path));
                let (file, temporary) = made.map(NamedTempFile::into_parts)?;
                known.push(temporary.to_path_buf());
                existing.map_or(Ok(()), |metadata| file.set_permissions(metadata.permissions()))?;
                (Some(file), StagedData::File(temporary, target))
            }
        };
        self.files.push(Staged { path: path.into(), contents });
        Ok(file)
    }

    /// The true path of a file, and the nearest folder around it that exists.
    fn locate(&self, path: &Path) -> io::Result<(PathBuf, PathBuf)> {
        let whole = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let mut around = whole.ancestors().skip(1);
        let folder = around.find(|folder| folder.exists()).ok_or(io::ErrorKind::NotFound)?;
        let rest = whole.strip_prefix(folder).map_err(io::Error::other)?;
        if !folder.is_dir() {
            return Err(io::Error::other(format!("`{}` is not a folder", folder.display())));
        }
        if rest.components().count() > 1 && !self.folders.iter().any(|made| path.parent() == Some(made)) {
            return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
        }
        let folder = folder.canonicalize()?;
        Ok((folder.join(rest), folder))
    }
}

/// The files of one model. They are closed when this is dropped, so that a batch can have any number.
struct Files<'a> {
    outputs: &'a mut Outputs,
    path: &'a Path,
    stem: String,
    is_folder: bool,
    /// Each open file is listed with its index among the outputs.
    open: Vec<(usize, Option<fs::File>)>,
    main: Option<usize>,
}

impl<'a> Files<'a> {
    fn new(outputs: &'a mut Outputs, path: &'a Path, is_folder: bool) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into();
        Files { outputs, path, stem, is_folder, open: vec![], main: None }
    }

    fn open(&mut self, path: &Path) -> io::Result<usize> {
        self.open.push((self.outputs.files.len(), self.outputs.stage(path)?));
        Ok(self.open.len() - 1)
    }

    fn writer(&mut self, index: usize) -> &mut dyn Write {
        let (place, file) = &mut self.open[index];
        match (&mut self.outputs.files[*place].contents, file) {
            (_, Some(file)) => file,
            (StagedData::Bytes(bytes), None) => bytes,
            (StagedData::File(..), None) => unreachable!("`stage` opens every temporary file"),
        }
    }
}

impl Sink for Files<'_> {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        let index = self.main.map_or_else(|| self.open(self.path), Ok)?;
        self.main = Some(index);
        Ok(self.writer(index))
    }

    fn stem(&self) -> &str {
        &self.stem
    }

    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        let path = if self.is_folder { self.path.join(name) } else { self.path.with_file_name(name) };
        let index =
            self.open(&path).map_err(|error| io::Error::new(error.kind(), format!("`{name}`: {error}")))?;
        Ok(self.writer(index))
    }
}
