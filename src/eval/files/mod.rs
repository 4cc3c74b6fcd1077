//! Files as running units: the main one, those that classic code uses, and those that `script` loads.

mod define;
mod load;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::compile::Block;
use super::machine::{Machine, Outcome};
use super::names::Names;
use super::object::{Body, Classic, Context, Label, Mark, Object, Template};
use super::reuse::Watched;
use super::scope::{Role, Scope};
use crate::diagnostic::Fault;
use crate::syntax::ast::{Stmt, for_each_statement};
use crate::syntax::{SourceId, Span, Symbol};
use crate::tree::Origin;
use load::{Loaded, ParsedFile};

/// How many evaluations of a library's variables are kept, for different values of `$` variables.
const KEPT_SCOPES: usize = 8;

/// A classic file.
#[derive(Clone, Copy, PartialEq)]
pub struct FileId(usize);

#[derive(Default)]
pub struct Files {
    main_folder: PathBuf,
    parsed: FxHashMap<PathBuf, ParsedFile>,
    /// A file has its id from the first `use` of it, and its contents once it is loaded.
    classic: IndexMap<PathBuf, Option<File>>,
    scripts: FxHashMap<PathBuf, Script>,
}

struct File {
    parsed: ParsedFile,
    names: Rc<Names>,
    /// Where each variable is first assigned.
    assigned: IndexMap<Symbol, Span, FxBuildHasher>,
    assignments: Option<Rc<Block>>,
    statements: Option<Rc<Block>>,
    scopes: Vec<Watched<Rc<Scope>>>,
}

#[derive(Clone)]
enum ScriptCode {
    OpenScad2(Rc<Template>),
    Classic(FileId),
}

/// A file that is an object.
#[derive(Clone)]
struct Script {
    code: ScriptCode,
    source: SourceId,
    /// The object that it gave last, which serves again under the same `$` variables.
    latest: Option<(Context, Rc<Object>)>,
}

impl Files {
    pub fn main_folder(&self) -> &Path {
        &self.main_folder
    }

    pub fn names(&self, file: FileId) -> &Rc<Names> {
        &self.file(file).names
    }

    pub fn assigned(&self, file: FileId) -> &IndexMap<Symbol, Span, FxBuildHasher> {
        &self.file(file).assigned
    }

    fn file(&self, file: FileId) -> &File {
        self.classic[file.0].as_ref().expect("files are loaded before anything is compiled")
    }

    fn file_mut(&mut self, file: FileId) -> &mut File {
        self.classic[file.0].as_mut().expect("files are loaded before anything runs")
    }

    fn id(&mut self, path: &Path) -> FileId {
        let entry = self.classic.entry(path.into());
        let id = FileId(entry.index());
        entry.or_default();
        id
    }
}

impl Machine<'_> {
    /// The main script with the definitions from outside applied, and the place where it begins.
    pub fn main_object(&mut self, path: &Path) -> Outcome<(Rc<Object>, Span)> {
        self.files.main_folder = path.parent().map(Path::to_owned).unwrap_or_default();
        self.scripts = [path.to_owned()].into();
        let (loaded, source) =
            self.load_script(path, self.settings.dialect, None).map_err(|fault| self.fail(*fault))?;
        let definitions = self.outside_definitions(source);
        let context = self.context();
        let object = match loaded {
            Loaded::Classic(parsed) => {
                let parsed = self.define_classic(parsed, &definitions)?;
                // Under a name of its own, as a `use` of the same file does not see the definitions.
                let file = self.add_file(Path::new(""), parsed)?;
                Object::new(Body::Classic(Classic::new(file, context)))
            }
            Loaded::OpenScad2(members) => {
                let template = Rc::new(Template::new(self, None, &members)?);
                let object = self.instantiate_literal(&template, None, context)?;
                self.define_fields(object, &template, &definitions)?
            }
        };
        Ok((object, self.sources[source].beginning()))
    }

    /// `script(name)`.
    pub fn script(&mut self, name: &str, span: Span) -> Outcome<Rc<Object>> {
        let path = self.find_script(name, span).map_err(|fault| self.fail(*fault))?;
        if let Some(first) = self.scripts.iter().position(|open| *open == path) {
            let names: Vec<_> =
                self.scripts[first..].iter().chain([&path]).map(|path| self.name_of(path).0).collect();
            return Err(self.fail(Fault::at(
                span,
                format!("scripts load each other in a cycle: {}", names.join(" → ")),
            )));
        }
        let script = match self.files.scripts.get(&path) {
            Some(known) => known.clone(),
            None => {
                let compiled = self.compile_script(&path, span);
                self.traced(span, compiled)?
            }
        };
        let mut context = self.context();
        if let Some((_, object)) =
            script.latest.as_ref().filter(|(known, _)| known.specials.is_identical(&context.specials))
        {
            return Ok(object.clone());
        }
        context.scripts = self.scripts.iter().chain([&path]).cloned().collect();
        let object = match &script.code {
            ScriptCode::OpenScad2(template) => self.instantiate_literal(template, None, context.clone())?,
            ScriptCode::Classic(file) => Object::new(Body::Classic(Classic::new(*file, context.clone()))),
        };
        let (source, stem) =
            (&self.sources[script.source], path.file_stem().unwrap_or_default().to_string_lossy());
        let origin = Arc::new(Origin::new(&stem, source, source.beginning()));
        let label = Label { origin, parameters: vec![], span: source.beginning(), is_provisional: true };
        let object = object.marked(Mark::Part(Rc::new(label)));
        self.files.scripts.insert(path, Script { latest: Some((context, object.clone())), ..script });
        Ok(object)
    }

    fn compile_script(&mut self, path: &Path, span: Span) -> Outcome<Script> {
        let (loaded, source) = self.load_script(path, None, Some(span)).map_err(|fault| self.fail(*fault))?;
        let code = match loaded {
            Loaded::Classic(parsed) => ScriptCode::Classic(self.add_file(path, parsed)?),
            Loaded::OpenScad2(members) => {
                ScriptCode::OpenScad2(Rc::new(Template::new(self, None, &members)?))
            }
        };
        Ok(Script { code, source, latest: None })
    }

    /// The variables of a used file.
    ///
    /// OpenSCAD evaluates them anew for every call into the file, so they follow the caller's `$`
    /// variables. They are evaluated here only when that could make a difference.
    pub fn library_scope(&mut self, file: FileId, span: Span) -> Outcome<Rc<Scope>> {
        if let Some(known) =
            self.files.file(file).scopes.iter().rev().find(|known| self.specials.provide(&known.inputs))
        {
            return Ok(known.result.clone());
        }
        let assignments = self.file_assignments(file)?;
        self.check_depth(span)?;
        let watched = self.watch(|vm| {
            let scope = Scope::new(None, vec![None; vm.files.names(file).variables.len()], Role::Plain);
            assignments.run(vm, &scope, &mut vec![])?;
            Ok(scope)
        })?;
        let scope = watched.result.clone();
        if !watched.had_effect && watched.callers_seen == 0 {
            let scopes = &mut self.files.file_mut(file).scopes;
            if scopes.len() == KEPT_SCOPES {
                scopes.remove(0);
            }
            scopes.push(watched);
        }
        self.knots.release(scope.clone());
        Ok(scope)
    }

    pub fn file_assignments(&mut self, file: FileId) -> Outcome<Rc<Block>> {
        self.file_block(file, |file| &mut file.assignments, Block::assignments_within)
    }

    pub fn file_statements(&mut self, file: FileId) -> Outcome<Rc<Block>> {
        self.file_block(file, |file| &mut file.statements, Block::statements_within)
    }

    fn file_block(
        &mut self,
        id: FileId,
        kept: fn(&mut File) -> &mut Option<Rc<Block>>,
        compile: fn(&mut Machine, &Rc<Names>, &[Stmt]) -> Outcome<Block>,
    ) -> Outcome<Rc<Block>> {
        let file = self.files.file_mut(id);
        if let Some(block) = kept(file) {
            return Ok(block.clone());
        }
        let (names, statements) = (file.names.clone(), file.parsed.statements.clone());
        let block = Rc::new(compile(self, &names, &statements)?);
        Ok(kept(self.files.file_mut(id)).insert(block).clone())
    }

    /// The ordinary variables that a file assigns in its own text.
    pub fn own_variables(&self, file: FileId) -> Vec<Symbol> {
        let (ParsedFile { statements, source, .. }, mut names) = (&self.files.file(file).parsed, vec![]);
        for_each_statement(statements, &mut |statement| {
            if let Stmt::Assign(it) = statement
                && !it.name.is_special()
                && self.sources.containing(it.span).start == self.sources[*source].start
            {
                names.push(it.name);
            }
        });
        names
    }

    /// Takes in a classic file, with every file that it uses, and those that they use in turn.
    fn add_file(&mut self, path: &Path, parsed: ParsedFile) -> Outcome<FileId> {
        let id = self.files.id(path);
        if self.files.classic[id.0].is_none() {
            self.declare_file(id, parsed);
        }
        while let Some(index) = self.files.classic.values().position(Option::is_none) {
            let path = self.files.classic.keys()[index].clone();
            let parsed = self.parse_library(&path).map_err(|fault| self.fail(*fault))?;
            self.declare_file(FileId(index), parsed);
        }
        Ok(id)
    }

    fn declare_file(&mut self, id: FileId, parsed: ParsedFile) {
        let used: indexmap::IndexSet<_> = parsed.uses.iter().rev().collect();
        let libraries = used.into_iter().map(|path| self.files.id(path)).collect();
        let names = self.declare(Names { libraries, ..Names::default() }, &parsed.statements);
        let mut assigned = IndexMap::default();
        for_each_statement(&parsed.statements, &mut |statement| {
            if let Stmt::Assign(assignment) = statement {
                assigned.entry(assignment.name).or_insert(assignment.span);
            }
        });
        self.files.classic[id.0] =
            Some(File { parsed, names, assigned, assignments: None, statements: None, scopes: vec![] });
    }
}
