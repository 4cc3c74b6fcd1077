//! The table of loaded source files, with what has been parsed, compiled and evaluated of each.
//!
//! This file only stores. The folder `files/` finds, loads and runs the files.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cache::Tracked;
use crate::eval::block::Block;
use crate::eval::names::Names;
use crate::eval::object::{CapturedContext, Object, Template};
use crate::eval::scope::Scope;
use crate::syntax::ast::{Stmt, for_each_statement};
use crate::syntax::{SourceId, Span, Symbol};

/// The number of evaluations of a library's variables that are kept, each for other `$` variables.
const KEPT_SCOPES: usize = 8;

/// The index of a classic file in the [`FileTable`].
#[derive(Clone, Copy, PartialEq)]
pub struct FileId(usize);

/// The syntax tree of a classic file, with its includes resolved.
#[derive(Clone)]
pub struct ParsedFile {
    pub statements: Rc<[Stmt]>,
    /// The height of the tree, which counts towards the nesting of a file that includes this one.
    pub height: u64,
    /// The files that this file and its includes `use`, in the order written.
    pub uses: Rc<[PathBuf]>,
    pub source: SourceId,
}

/// The halves of a classic file. They are compiled apart, because `use` runs only the assignments.
#[derive(Clone, Copy)]
pub enum FileHalf {
    Assignments,
    Statements,
}

struct ClassicFile {
    parsed: ParsedFile,
    names: Rc<Names>,
    assigned: IndexMap<Symbol, Span, FxBuildHasher>,
    /// The compiled code of each [`FileHalf`].
    blocks: [Option<Rc<Block>>; 2],
    scopes: Vec<Tracked<Rc<Scope>>>,
}

#[derive(Clone)]
pub enum ScriptCode {
    OpenScad2(Rc<Template>),
    Classic(FileId),
}

/// A file that `script()` has loaded.
#[derive(Clone)]
pub struct LoadedScript {
    pub code: ScriptCode,
    pub source: SourceId,
    /// The object that the file gave last. It is returned again while the `$` variables are the same.
    pub latest: Option<(CapturedContext, Rc<Object>)>,
}

#[derive(Default)]
pub struct FileTable {
    /// The syntax trees that are shared among the files that include or use them.
    parsed: FxHashMap<PathBuf, ParsedFile>,
    /// A file gets its id from the first `use` of it, and is `None` until it has been loaded.
    classic: IndexMap<PathBuf, Option<ClassicFile>>,
    scripts: FxHashMap<PathBuf, LoadedScript>,
}

impl FileTable {
    pub fn cached_parse(&self, path: &Path) -> Option<&ParsedFile> {
        self.parsed.get(path)
    }

    pub fn cache_parse(&mut self, path: &Path, parsed: ParsedFile) {
        self.parsed.insert(path.into(), parsed);
    }

    pub fn script(&self, path: &Path) -> Option<&LoadedScript> {
        self.scripts.get(path)
    }

    pub fn insert_script(&mut self, path: PathBuf, script: LoadedScript) {
        self.scripts.insert(path, script);
    }

    /// Returns the id of the classic file at `path`. A new path is entered as not yet loaded.
    pub fn id(&mut self, path: &Path) -> FileId {
        let entry = self.classic.entry(path.into());
        let id = FileId(entry.index());
        entry.or_default();
        id
    }

    /// Returns the id of `file` as it is declared inside the scope of `outer`. It is entered under a path that
    /// no file can have, because it lies below the file's own.
    pub fn nested_id(&mut self, file: FileId, outer: FileId) -> FileId {
        let path = self.classic.keys()[file.0].join(outer.0.to_string());
        self.id(&path)
    }

    pub fn is_loaded(&self, file: FileId) -> bool {
        self.classic[file.0].is_some()
    }

    /// Returns the first file that has an id but has not been loaded.
    pub fn next_unloaded(&self) -> Option<(FileId, PathBuf)> {
        let index = self.classic.values().position(Option::is_none)?;
        Some((FileId(index), self.classic.keys()[index].clone()))
    }

    /// Stores a classic file that has been loaded, with the names that it declares.
    pub fn insert(&mut self, file: FileId, parsed: ParsedFile, names: Rc<Names>) {
        let mut assigned = IndexMap::default();
        for_each_statement(&parsed.statements, &mut |statement| {
            if let Stmt::Assign(assignment) = statement {
                assigned.entry(assignment.name).or_insert(assignment.span);
            }
        });
        self.classic[file.0] =
            Some(ClassicFile { parsed, names, assigned, blocks: [None, None], scopes: vec![] });
    }

    pub fn parsed(&self, file: FileId) -> &ParsedFile {
        &self.file(file).parsed
    }

    pub fn names(&self, file: FileId) -> &Rc<Names> {
        &self.file(file).names
    }

    /// Returns the place of the first assignment to each of the file's variables.
    pub fn assigned(&self, file: FileId) -> &IndexMap<Symbol, Span, FxBuildHasher> {
        &self.file(file).assigned
    }

    /// Returns the slot for one half's compiled code, which is empty until that half first runs.
    pub fn block(&mut self, file: FileId, half: FileHalf) -> &mut Option<Rc<Block>> {
        &mut self.file_mut(file).blocks[half as usize]
    }

    /// Returns the kept evaluations of the file's variables, oldest first.
    pub fn scopes(&self, file: FileId) -> &[Tracked<Rc<Scope>>] {
        &self.file(file).scopes
    }

    pub fn keep_scope(&mut self, file: FileId, scope: Tracked<Rc<Scope>>) {
        let scopes = &mut self.file_mut(file).scopes;
        if scopes.len() == KEPT_SCOPES {
            scopes.remove(0);
        }
        scopes.push(scope);
    }

    fn file(&self, file: FileId) -> &ClassicFile {
        self.classic[file.0].as_ref().expect("files are loaded before anything is compiled")
    }

    fn file_mut(&mut self, file: FileId) -> &mut ClassicFile {
        self.classic[file.0].as_mut().expect("files are loaded before anything runs")
    }
}
