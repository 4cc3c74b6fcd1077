//! Where scripts and the files that they name come from.

use std::collections::HashMap;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use scadkit_converters::Resolver;

use crate::text::simplify;

/// The evaluator's only access to anything outside it.
pub trait World: Sync {
    /// The one true path of the file at `path`, or `None` if there is no such file.
    fn locate(&self, path: &Path) -> Option<PathBuf>;

    /// The contents of a file that [`World::locate`] has found.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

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

/// The computer's files, with OpenSCAD's library folders.
#[derive(Clone, Debug)]
pub struct Disk {
    library_folders: Vec<PathBuf>,
    /// Scanned when a script first asks for a font that is not built in.
    fonts: OnceLock<fontdb::Database>,
    root: Option<PathBuf>,
}

impl Disk {
    /// Looks for libraries in `folders`, then in `OPENSCADPATH`, then where OpenSCAD installs them.
    pub fn with_libraries(folders: impl IntoIterator<Item = PathBuf>) -> Disk {
        let from_environment = std::env::var_os("OPENSCADPATH").unwrap_or_default();
        let library_folders = (folders.into_iter())
            .chain(std::env::split_paths(&from_environment))
            .chain(standard_library_folders())
            .filter(|folder| !folder.as_os_str().is_empty())
            .map(|folder| folder.canonicalize().unwrap_or(folder))
            .collect();
        Disk { library_folders, fonts: OnceLock::new(), root: None }
    }

    /// Refuses to read anything, fonts included, that is outside `root` and the library folders once
    /// links are followed.
    ///
    /// # Errors
    /// If there is no such folder.
    pub fn confined_to(self, root: impl AsRef<Path>) -> io::Result<Disk> {
        let root = root.as_ref().canonicalize()?;
        root.read_dir()?;
        Ok(Disk { root: Some(root), ..self })
    }

    /// `path` has no link and no `..` in it.
    fn allows(&self, path: &Path) -> bool {
        self.root
            .as_ref()
            .is_none_or(|root| self.library_folders.iter().chain([root]).any(|it| path.starts_with(it)))
    }
}

impl Default for Disk {
    fn default() -> Disk {
        Disk::with_libraries([])
    }
}

impl World for Disk {
    fn locate(&self, path: &Path) -> Option<PathBuf> {
        let real = path.is_file().then(|| path.canonicalize().ok()).flatten();
        if self.root.is_none() || real.as_ref().is_some_and(|real| self.allows(real)) {
            return real;
        }
        // `read` refuses it whether it exists or not, so a script learns nothing about what is outside.
        let written = normalize(&std::path::absolute(path).ok()?);
        let is_outside = !self.allows(&written)
            && written.parent().and_then(|it| it.canonicalize().ok()).is_none_or(|it| !self.allows(&it));
        (real.is_some() || is_outside).then_some(written)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if self.root.is_some() && !path.canonicalize().is_ok_and(|real| self.allows(&real)) {
            let problem = "it is outside the root folder and the library folders";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, problem));
        }
        std::fs::read(path)
    }

    fn list(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        let entries = folder.canonicalize().ok()?.read_dir().ok()?;
        Some(entries.flatten().map(|entry| entry.path()).filter(|path| path.is_file()).collect())
    }

    fn library_folders(&self) -> &[PathBuf] {
        &self.library_folders
    }

    fn font_files(&self, family: &str) -> Vec<PathBuf> {
        let fonts = self.fonts.get_or_init(|| {
            let mut fonts = fontdb::Database::new();
            std::env::split_paths(&std::env::var_os("OPENSCAD_FONT_PATH").unwrap_or_default())
                .for_each(|folder| fonts.load_fonts_dir(folder));
            fonts.load_system_fonts();
            fonts
        });
        // A face such as "DejaVu Sans Condensed" is listed under the shorter name of its family.
        let faces = fonts.faces().filter(|face| {
            face.families.iter().any(|(name, _)| simplify(family).starts_with(&simplify(name)))
        });
        let paths = faces.filter_map(|face| match &face.source {
            fontdb::Source::File(path) | fontdb::Source::SharedFile(path, _) => Some(path.clone()),
            fontdb::Source::Binary(_) => None,
        });
        let allowed = paths.filter(|path| path.canonicalize().is_ok_and(|real| self.allows(&real)));
        allowed.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

fn standard_library_folders() -> impl Iterator<Item = PathBuf> {
    let (personal, installed): (_, &[&str]) = if cfg!(windows) {
        ("Documents/OpenSCAD/libraries", &["C:/Program Files/OpenSCAD/libraries"])
    } else if cfg!(target_os = "macos") {
        ("Documents/OpenSCAD/libraries", &["/Applications/OpenSCAD.app/Contents/Resources/libraries"])
    } else {
        (
            ".local/share/OpenSCAD/libraries",
            &["/usr/local/share/openscad/libraries", "/usr/share/openscad/libraries"],
        )
    };
    std::env::home_dir()
        .map(|home| home.join(personal))
        .into_iter()
        .chain(installed.iter().map(PathBuf::from))
}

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

/// The files that a model file may refer to: those in its own folder and below.
pub(crate) struct Neighbours<'a> {
    world: &'a dyn World,
    folder: &'a Path,
}

impl<'a> Neighbours<'a> {
    /// `file` is a path that the world has located.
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

/// The path without `.` and `folder/..`.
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
