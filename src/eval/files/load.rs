//! Finds, reads and parses source files.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::diagnostic::Fault;
use crate::eval::machine::Machine;
use crate::syntax::ast::{Assignment, Stmt};
use crate::syntax::{self, Includer, Lexeme, SourceId, Span, Symbols};
use crate::text::Fonts;

type Loaded<T> = Result<T, Box<Fault>>;

#[derive(Clone)]
pub struct Parsed {
    pub statements: Rc<[Stmt]>,
    /// The files that it and its includes use, in the order written.
    pub uses: Rc<[PathBuf]>,
}

/// Serves the parser while it works through a file and all that the file includes.
struct Loader<'a, 'w> {
    vm: &'a mut Machine<'w>,
    open: Vec<PathBuf>,
    uses: Vec<PathBuf>,
    /// How many includes were skipped as circular. What is parsed meanwhile depends on its includer.
    cycles: usize,
}

impl Machine<'_> {
    pub(super) fn parse_main(&mut self, path: &Path) -> Loaded<(Parsed, SourceId)> {
        self.files.main_folder = path.parent().map(Path::to_owned).unwrap_or_default();
        let source = self.read_source(path, None)?;
        // OpenSCAD notices a cycle only among included files, so the main file can include itself once.
        Ok((Loader::new(self).parse(source)?, source))
    }

    pub(super) fn parse_library(&mut self, path: &Path) -> Loaded<Parsed> {
        Loader::new(self).load(path, None)
    }

    /// A `-D` argument: one or more assignments.
    pub(super) fn parse_definition(&mut self, definition: &str) -> Loaded<Vec<Stmt>> {
        let path = self.files.main_folder.join("-D");
        let source = self.add_source(path, "-D".into(), false, format!("{definition};"))?;
        let lexemes = self.tokenize(source);
        let statements = syntax::parse_file(lexemes, &mut Loader::new(self)).map_err(|fault| {
            let hint = "write it as name=value, with quotes around a string: -D 'label=\"Lid\"'";
            Box::new(fault.hint(hint.to_owned()))
        })?;
        let overriding = |statement| match statement {
            Stmt::Assign(assignment) => Stmt::Assign(Assignment { overrides: true, ..assignment }),
            other => other,
        };
        Ok(statements.into_iter().map(overriding).collect())
    }

    /// Finds a file beside the one that `span` is in, or else in a library folder.
    pub fn find_file(&self, name: &str, span: Span) -> Option<PathBuf> {
        self.search_folders(span).find_map(|folder| self.world.locate(&folder.join(name)))
    }

    fn search_folders(&self, span: Span) -> impl Iterator<Item = &Path> {
        let beside = self.sources.containing(span).folder();
        std::iter::once(beside).chain(self.world.library_folders().iter().map(PathBuf::as_path))
    }

    fn read_source(&mut self, path: &Path, wanted_at: Option<Span>) -> Loaded<SourceId> {
        let unreadable = |cause: &dyn std::fmt::Display| Fault {
            span: wanted_at,
            ..Fault::new(format!("cannot read `{}`: {cause}", path.display()))
        };
        let bytes = self.world.read(path).map_err(|error| unreadable(&error))?;
        let text = scadkit_converters::decode_text(&bytes).into_owned();
        let (name, in_library) = self.name_of(path);
        self.add_source(path.into(), name, in_library, text)
    }

    /// The path from the nearest folder that has the file, and whether that is a library folder.
    fn name_of(&self, path: &Path) -> (String, bool) {
        let main_folder = &self.files.main_folder;
        let libraries = self.world.library_folders().iter().map(|folder| (folder, true));
        let inside = (std::iter::once((main_folder, false)).chain(libraries))
            .filter_map(|(folder, is_library)| Some((path.strip_prefix(folder).ok()?.to_owned(), is_library)))
            .min_by_key(|(relative, _)| relative.components().count());
        let (relative, in_library) =
            inside.unwrap_or_else(|| (pathdiff::diff_paths(path, main_folder).unwrap_or(path.into()), false));
        (relative.to_string_lossy().replace('\\', "/"), in_library)
    }

    fn add_source(
        &mut self,
        path: PathBuf,
        name: String,
        in_library: bool,
        text: String,
    ) -> Loaded<SourceId> {
        let source = self.sources.add(path, name, in_library, text);
        source.ok_or_else(|| Fault::new("the script and its includes come to more than 4 GB").into())
    }

    fn tokenize(&mut self, source: SourceId) -> Vec<Lexeme> {
        let source = &self.sources[source];
        syntax::tokenize(&source.text, source.start, &mut self.symbols)
    }
}

impl<'a, 'w> Loader<'a, 'w> {
    fn new(vm: &'a mut Machine<'w>) -> Self {
        Loader { vm, open: vec![], uses: vec![], cycles: 0 }
    }

    fn load(&mut self, path: &Path, wanted_at: Option<Span>) -> Loaded<Parsed> {
        if let Some(parsed) = self.vm.files.parsed.get(path) {
            return Ok(parsed.clone());
        }
        let (source, cycles) = (self.vm.read_source(path, wanted_at)?, self.cycles);
        self.open.push(path.into());
        let parsed = self.parse(source)?;
        self.open.pop();
        if self.cycles == cycles {
            self.vm.files.parsed.insert(path.into(), parsed.clone());
        }
        Ok(parsed)
    }

    fn parse(&mut self, source: SourceId) -> Loaded<Parsed> {
        let outer_uses = std::mem::take(&mut self.uses);
        let statements = syntax::parse_file(self.vm.tokenize(source), self)?.into();
        Ok(Parsed { statements, uses: std::mem::replace(&mut self.uses, outer_uses).into() })
    }

    /// A file that is not there is only a warning, as in OpenSCAD.
    fn find(&mut self, name: &str, span: Span) -> Loaded<Option<PathBuf>> {
        let found = self.vm.find_file(name, span);
        if found.is_none() {
            let folders: Vec<_> =
                self.vm.search_folders(span).map(|folder| folder.display().to_string()).collect();
            let fault = Fault::at(span, format!("cannot find `{name}`"))
                .hint(format!("these folders were searched:\n{}", folders.join("\n")))
                .hint("name the folder that holds a library with -L, or in OPENSCADPATH".to_owned());
            self.warn(fault)?;
        }
        Ok(found)
    }

    fn find_unopened(&mut self, name: &str, span: Span) -> Loaded<Option<PathBuf>> {
        let found = self.find(name, span)?;
        if found.as_ref().is_some_and(|path| self.open.contains(path)) {
            self.cycles += 1;
            self.warn(Fault::at(span, format!("`{name}` includes itself, which is skipped")))?;
            return Ok(None);
        }
        Ok(found)
    }

    fn warn(&mut self, fault: Fault) -> Loaded<()> {
        self.vm.report(fault.clone(), |_| None).map_err(|_| fault.into())
    }
}

impl Includer for Loader<'_, '_> {
    fn symbols(&mut self) -> &mut Symbols {
        &mut self.vm.symbols
    }

    fn statements(&mut self, name: &str, span: Span) -> Loaded<Rc<[Stmt]>> {
        let Some(path) = self.find_unopened(name, span)? else { return Ok([].into()) };
        let parsed = self.load(&path, Some(span)).map_err(|mut fault| {
            fault.trace.extend(Some(span).filter(|&span| fault.span != Some(span)));
            fault
        })?;
        self.uses.extend_from_slice(&parsed.uses);
        Ok(parsed.statements)
    }

    fn uses(&mut self, name: &str, span: Span) -> Loaded<()> {
        match self.find(name, span)? {
            Some(path) if Fonts::is_font_file(&path) => self.vm.fonts.use_file(path),
            found => self.uses.extend(found),
        }
        Ok(())
    }

    fn lexemes(&mut self, name: &str, span: Span) -> Loaded<Vec<Lexeme>> {
        let Some(path) = self.find_unopened(name, span)? else { return Ok(vec![]) };
        let source = self.vm.read_source(&path, Some(span))?;
        Ok(self.vm.tokenize(source))
    }
}
