//! Finds the source file that a script names, and chooses the name that messages show for it.
//!
//! `include <BOSL2/std.scad>` is looked for beside the including file, and then in each library folder.

use std::path::{Path, PathBuf};

use crate::diagnostic::Fault;
use crate::eval::kit;
use crate::eval::state::Host;
use crate::syntax::{Sources, Span};

/// Finds the file that `script()` names: as [`find_file`] does, or else from the working directory.
pub fn find_script(host: &Host, sources: &Sources, name: &str, span: Span) -> Result<PathBuf, Box<Fault>> {
    let name = name.replace('\\', "/");
    let found = find_file(host, sources, &name, span).or_else(|| host.world().locate(Path::new(&name)));
    found.ok_or_else(|| not_found(host, sources, &name, span).into())
}

/// Describes a failed search, with the folders that were tried.
pub fn not_found(host: &Host, sources: &Sources, name: &str, span: Span) -> Fault {
    let folders: Vec<_> =
        search_folders(host, sources, span).map(|folder| folder.display().to_string()).collect();
    Fault::at(span, format!("cannot find `{name}`"))
        .hint(format!("these folders were searched:\n{}", folders.join("\n")))
        .hint("name the folder that holds a library with -L, or in OPENSCADPATH".to_owned())
}

/// Finds a file beside the file that contains `span`, or else in a library folder.
pub fn find_file(host: &Host, sources: &Sources, name: &str, span: Span) -> Option<PathBuf> {
    if name == kit::NAME {
        return Some(kit::PATH.into());
    }
    search_folders(host, sources, span).find_map(|folder| host.world().locate(&folder.join(name)))
}

fn search_folders<'a>(host: &'a Host, sources: &'a Sources, span: Span) -> impl Iterator<Item = &'a Path> {
    let beside = sources.containing(span).folder();
    std::iter::once(beside).chain(host.world().library_folders().iter().map(PathBuf::as_path))
}

/// Returns the name that messages use for a file, and whether the file is in a library. The name is relative
/// to the main script's folder or to a library folder, whichever is nearest.
pub fn display_name(host: &Host, path: &Path) -> (String, bool) {
    let main_folder = host.main_folder();
    let libraries = host.world().library_folders().iter().map(|folder| (folder.as_path(), true));
    let inside = (std::iter::once((main_folder, false)).chain(libraries))
        .filter_map(|(folder, is_library)| Some((path.strip_prefix(folder).ok()?.to_owned(), is_library)))
        .min_by_key(|(relative, _)| relative.components().count());
    let (relative, in_library) =
        inside.unwrap_or_else(|| (pathdiff::diff_paths(path, main_folder).unwrap_or(path.into()), false));
    (relative.to_string_lossy().replace('\\', "/"), in_library)
}
