//! Adapters that let a reader of models open the files that belong to a model, and no others.
//!
//! An OBJ file, for example, may open the material library beside it.

use std::io;
use std::path::{Path, PathBuf};

use scadkit_converters::Resolver;

use super::World;

/// The files that a model file may refer to: those in its own folder and below.
pub(crate) struct Neighbours<'a> {
    world: &'a dyn World,
    folder: &'a Path,
}

impl<'a> Neighbours<'a> {
    /// Gives access to the neighbours of `file`, which is a path that the world has located.
    pub fn of(world: &'a dyn World, file: &'a Path) -> Self {
        Neighbours { world, folder: file.parent().unwrap_or(file) }
    }
}

impl Resolver for Neighbours<'_> {
    fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        match self.world.locate(&self.folder.join(name)) {
            Some(path) if path.starts_with(self.folder) => self.world.read(&path),
            Some(_) => Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                format!("`{name}` is outside the file's folder"),
            )),
            None => {
                Err(io::Error::new(io::ErrorKind::NotFound, format!("there is no file `{name}` beside it")))
            }
        }
    }
}

/// The files of a model that is a folder.
pub(crate) struct Folder<'a> {
    world: &'a dyn World,
    files: Vec<PathBuf>,
}

impl<'a> Folder<'a> {
    pub fn open(world: &'a dyn World, path: &Path) -> io::Result<Self> {
        let files = world
            .list(path)
            .ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "there is no such folder"))?;
        Ok(Folder { world, files })
    }
}

impl Resolver for Folder<'_> {
    fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        let file = self.files.iter().find(|file| file.file_name().is_some_and(|own| own == name));
        self.world.read(file.ok_or(io::ErrorKind::NotFound)?)
    }

    fn list(&self) -> io::Result<Vec<String>> {
        Ok(self.files.iter().filter_map(|file| Some(file.file_name()?.to_str()?.to_owned())).collect())
    }
}
