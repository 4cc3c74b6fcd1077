//! The world of the computer's own files, which can be confined to one folder and the libraries.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::{World, font_key, normalize};

/// The computer's files, with OpenSCAD's library folders.
#[derive(Clone, Debug)]
pub struct Disk {
    library_folders: Vec<PathBuf>,
    /// The installed fonts. They are scanned when a script first asks for a font that is not built in.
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

    fn refuses(&self, path: &Path) -> bool {
        self.root.is_some() && !path.canonicalize().is_ok_and(|real| self.allows(&real))
    }

    /// Tells whether `path` may be read. The path must contain no link and no `..`.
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
        // A path outside the root counts as found whether it exists or not, and `read` then refuses it. A
        // script thus learns nothing about the files outside.
        let written = normalize(&std::path::absolute(path).ok()?);
        let is_outside = !self.allows(&written)
            && written.parent().and_then(|it| it.canonicalize().ok()).is_none_or(|it| !self.allows(&it));
        (real.is_some() || is_outside).then_some(written)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if self.refuses(path) {
            let problem = "it is outside the root folder and the library folders";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, problem));
        }
        std::fs::read(path)
    }

    fn stream(&self, path: &Path) -> Option<Box<dyn io::Read + Send + '_>> {
        // A pipe could not be read again if the stream were given up.
        if self.refuses(path) || !path.is_file() {
            return None;
        }
        Some(Box::new(std::fs::File::open(path).ok()?))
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
            face.families.iter().any(|(name, _)| font_key(family).starts_with(&font_key(name)))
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
