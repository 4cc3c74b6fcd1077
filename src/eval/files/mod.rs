//! The main file and the files that it uses, as running units.

mod load;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::compile::Block;
use super::data::plain_members;
use super::machine::{Machine, Outcome};
use super::names::Names;
use super::reuse::Watched;
use super::scope::Scope;
use crate::syntax::Span;
use crate::syntax::ast::{Stmt, for_each_statement};
use crate::tree::{Kind, NodeId, Parameters};
use load::Parsed;

/// How many evaluations of a library's variables are kept, for different values of `$` variables.
const KEPT_SCOPES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub struct FileId(usize);

#[derive(Default)]
pub struct Files {
    main_folder: PathBuf,
    parsed: FxHashMap<PathBuf, Parsed>,
    /// A library has its id from the first `use` of it, and its contents once it is loaded.
    libraries: IndexMap<PathBuf, Option<Library>>,
}

struct Library {
    statements: Rc<[Stmt]>,
    names: Rc<Names>,
    assignments: Option<Rc<Block>>,
    scopes: Vec<Watched<Rc<Scope>>>,
}

impl Files {
    pub fn main_folder(&self) -> &Path {
        &self.main_folder
    }

    pub fn names(&self, file: FileId) -> &Rc<Names> {
        &self.libraries[file.0].as_ref().expect("libraries are loaded before anything is compiled").names
    }

    fn library(&mut self, file: FileId) -> &mut Library {
        self.libraries[file.0].as_mut().expect("libraries are loaded before anything runs")
    }
}

impl Machine<'_> {
    /// Runs the script at `path`, giving its root and its own top-level values.
    pub fn run_main(&mut self, path: &Path) -> Outcome<(NodeId, Parameters)> {
        let (main, source) = self.parse_main(path).map_err(|fault| self.fail(*fault))?;
        let mut statements = vec![Stmt::Inline(main.statements.clone())];
        for definition in &self.settings.definitions {
            statements.extend(self.parse_definition(definition).map_err(|fault| self.fail(*fault))?);
        }
        let names = self.declare_file(&statements, &main.uses);
        self.load_libraries()?;

        let block = Block::within(self, &names, &statements)?;
        let scope = Scope::new(None, vec![None; names.variables.len()], None);
        let mut nodes = vec![];
        block.run(self, &scope, &mut nodes)?;
        let start = self.sources[source].start;
        let root = self.add_node(Kind::Group, &nodes, Span { start, end: start })?;

        let mut own = IndexMap::<Arc<str>, _>::new();
        for_each_statement(&main.statements, &mut |statement| {
            if let Stmt::Assign(assignment) = statement
                && self.sources.containing(assignment.span).start == start
                && let Some(value) =
                    names.variables.get_index_of(&assignment.name).and_then(|slot| scope.get(slot))
            {
                own.insert(self.symbols[assignment.name].into(), value);
            }
        });
        self.knots.release(scope);
        Ok((root, plain_members(own.iter())))
    }

    /// The variables of a used file.
    ///
    /// OpenSCAD evaluates them anew for every call into the file, so they follow the caller's `$`
    /// variables. They are evaluated here only when that could make a difference.
    pub fn library_scope(&mut self, file: FileId, span: Span) -> Outcome<Rc<Scope>> {
        let library = self.files.library(file);
        if let Some(known) = library.scopes.iter().rev().find(|known| self.specials.provide(&known.inputs)) {
            return Ok(known.result.clone());
        }
        let (names, statements) = (library.names.clone(), library.statements.clone());
        let assignments = match library.assignments.clone() {
            Some(assignments) => assignments,
            None => Rc::new(Block::assignments_within(self, &names, &statements)?),
        };
        self.files.library(file).assignments = Some(assignments.clone());
        self.check_depth(span)?;
        let watched = self.watch(|vm| {
            let scope = Scope::new(None, vec![None; names.variables.len()], None);
            assignments.run(vm, &scope, &mut vec![])?;
            Ok(scope)
        })?;
        let scope = watched.result.clone();
        if !watched.had_effect && watched.callers_seen == 0 {
            let scopes = &mut self.files.library(file).scopes;
            if scopes.len() == KEPT_SCOPES {
                scopes.remove(0);
            }
            scopes.push(watched);
        }
        self.knots.release(scope.clone());
        Ok(scope)
    }

    fn declare_file(&mut self, statements: &[Stmt], uses: &[PathBuf]) -> Rc<Names> {
        let mut libraries = vec![];
        for path in uses.iter().rev() {
            let entry = self.files.libraries.entry(path.clone());
            let file = FileId(entry.index());
            entry.or_default();
            if !libraries.contains(&file) {
                libraries.push(file);
            }
        }
        self.declare(Names { libraries, ..Names::default() }, statements)
    }

    /// Loads every library that has been named, and those that they name in turn.
    fn load_libraries(&mut self) -> Outcome<()> {
        while let Some(index) = self.files.libraries.values().position(Option::is_none) {
            let path = self.files.libraries.keys()[index].clone();
            let Parsed { statements, uses } = self.parse_library(&path).map_err(|fault| self.fail(*fault))?;
            let names = self.declare_file(&statements, &uses);
            self.files.libraries[index] =
                Some(Library { statements, names, assignments: None, scopes: vec![] });
        }
        Ok(())
    }
}
