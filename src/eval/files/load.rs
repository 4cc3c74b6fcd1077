//! Finds, reads and parses source files.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use scadkit_converters::Limit;

use crate::diagnostic::Fault;
use crate::eval::kit;
use crate::eval::machine::Machine;
use crate::syntax::ast::{Argument, Member, Stmt};
use crate::syntax::{self, Dialect, Includer, Lexeme, ParsedScript, SourceId, Span, Symbols};
use crate::text::Fonts;

type Read<T> = Result<T, Box<Fault>>;

#[derive(Clone)]
pub struct ParsedFile {
    pub statements: Rc<[Stmt]>,
    /// How many levels they have, if the file can be included.
    pub height: u64,
    /// The files that it and its includes use, in the order written.
    pub uses: Rc<[PathBuf]>,
    pub source: SourceId,
}

pub enum Loaded {
    Classic(ParsedFile),
    OpenScad2(Vec<Member>),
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
    /// OpenSCAD notices a cycle only among included files, so this file can include itself once.
    pub(super) fn load_script(
        &mut self,
        path: &Path,
        dialect: Option<Dialect>,
        wanted_at: Option<Span>,
    ) -> Read<(Loaded, SourceId)> {
        let source = self.read_source(path, wanted_at)?;
        let (text, start) = (self.sources[source].text.clone(), self.sources[source].start);
        let mut loader = Loader::new(self);
        let loaded = match syntax::parse_script(
            |it| syntax::tokenize(&text, start, it.symbols()),
            dialect,
            &mut loader,
        )? {
            ParsedScript::Classic(statements) => Loaded::Classic(ParsedFile {
                statements: statements.into(),
                height: 0,
                uses: loader.uses.into(),
                source,
            }),
            ParsedScript::OpenScad2(members) => {
                self.sources.set_dialect(source, Dialect::OpenScad2);
                Loaded::OpenScad2(members)
            }
        };
        Ok((loaded, source))
    }

    pub(super) fn parse_assignments(&mut self, lexemes: Vec<Lexeme>) -> Read<Vec<Argument>> {
        syntax::parse_assignments(lexemes, &mut Loader::new(self))
    }

    pub(super) fn parse_library(&mut self, path: &Path) -> Read<ParsedFile> {
        Loader::new(self).load(path, None, 0)
    }

    pub(super) fn parse_classic(&mut self, source: SourceId) -> Read<Vec<Stmt>> {
        Ok(syntax::parse_file(self.tokenize(source), 0, &mut Loader::new(self))?.0)
    }

    /// Finds a script like any other file, or else from where the command was given.
    pub(super) fn find_script(&self, name: &str, span: Span) -> Read<PathBuf> {
        let name = name.replace('\\', "/");
        let found = self.find_file(&name, span).or_else(|| self.world.locate(Path::new(&name)));
        found.ok_or_else(|| self.not_found(&name, span).into())
    }

    fn not_found(&self, name: &str, span: Span) -> Fault {
        let folders: Vec<_> = self.search_folders(span).map(|folder| folder.display().to_string()).collect();
        Fault::at(span, format!("cannot find `{name}`"))
            .hint(format!("these folders were searched:\n{}", folders.join("\n")))
            .hint("name the folder that holds a library with -L, or in OPENSCADPATH".to_owned())
    }

    /// Finds a file beside the one that `span` is in, or else in a library folder.
    fn find_file(&self, name: &str, span: Span) -> Option<PathBuf> {
        if name == kit::NAME {
            return Some(kit::PATH.into());
        }
        self.search_folders(span).find_map(|folder| self.world.locate(&folder.join(name)))
    }

    fn search_folders(&self, span: Span) -> impl Iterator<Item = &Path> {
        let beside = self.sources.containing(span).folder();
        std::iter::once(beside).chain(self.world.library_folders().iter().map(PathBuf::as_path))
    }

    fn read_source(&mut self, path: &Path, wanted_at: Option<Span>) -> Read<SourceId> {
        if path == Path::new(kit::PATH) {
            let text = kit::script_library(&self.settings.registry());
            return self.add_source(path.into(), kit::NAME.into(), true, text);
        }
        let unreadable = |cause: &dyn std::fmt::Display| Fault {
            span: wanted_at,
            ..Fault::new(format!("cannot read `{}`: {cause}", path.display()))
        };
        let bytes = self.world.read(path).map_err(|error| unreadable(&error))?;
        let text = scadkit_converters::decode_text(&bytes).into_owned();
        let (name, in_library) = self.name_of(path);
        if let Some(stray) =
            text.find(char::REPLACEMENT_CHARACTER).filter(|_| str::from_utf8(&bytes).is_err())
        {
            let line = text[..stray].matches('\n').count() + 1;
            self.note(format!("`{name}` mixes encodings: line {line} has bytes that are read as \u{fffd}"));
        }
        self.add_source(path.into(), name, in_library, text)
    }

    /// The path from the nearest folder that has the file, and whether that is a library folder.
    pub(super) fn name_of(&self, path: &Path) -> (String, bool) {
        let main_folder = &self.files.main_folder;
        let libraries = self.world.library_folders().iter().map(|folder| (folder, true));
        let inside = (std::iter::once((main_folder, false)).chain(libraries))
            .filter_map(|(folder, is_library)| Some((path.strip_prefix(folder).ok()?.to_owned(), is_library)))
            .min_by_key(|(relative, _)| relative.components().count());
        let (relative, in_library) =
            inside.unwrap_or_else(|| (pathdiff::diff_paths(path, main_folder).unwrap_or(path.into()), false));
        (relative.to_string_lossy().replace('\\', "/"), in_library)
    }

    pub(super) fn add_source(
        &mut self,
        path: PathBuf,
        name: String,
        in_library: bool,
        text: String,
    ) -> Read<SourceId> {
        let source = self.sources.add(path, name, in_library, text);
        source.ok_or_else(|| Fault::new("the script and its includes come to more than 4 GB").into())
    }

    pub(super) fn tokenize(&mut self, source: SourceId) -> Vec<Lexeme> {
        let source = &self.sources[source];
        syntax::tokenize(&source.text, source.start, &mut self.symbols)
    }
}

impl<'a, 'w> Loader<'a, 'w> {
    fn new(vm: &'a mut Machine<'w>) -> Self {
        Loader { vm, open: vec![], uses: vec![], cycles: 0 }
    }

    fn load(&mut self, path: &Path, wanted_at: Option<Span>, nesting: u64) -> Read<ParsedFile> {
        if let Some(parsed) = self.vm.files.parsed.get(path) {
            return Ok(parsed.clone());
        }
        let (source, cycles) = (self.vm.read_source(path, wanted_at)?, self.cycles);
        self.open.push(path.into());
        let parsed = self.parse(source, nesting)?;
        self.open.pop();
        if self.cycles == cycles {
            self.vm.files.parsed.insert(path.into(), parsed.clone());
        }
        Ok(parsed)
    }

    fn parse(&mut self, source: SourceId, nesting: u64) -> Read<ParsedFile> {
        let outer_uses = std::mem::take(&mut self.uses);
        let (statements, height) = syntax::parse_file(self.vm.tokenize(source), nesting, self)?;
        Ok(ParsedFile {
            statements: statements.into(),
            height,
            uses: std::mem::replace(&mut self.uses, outer_uses).into(),
            source,
        })
    }

    /// A file that is not there is only a warning, as in OpenSCAD.
    fn find(&mut self, name: &str, span: Span) -> Read<Option<PathBuf>> {
        let found = self.vm.find_file(name, span);
        if found.is_none() {
            self.warn(self.vm.not_found(name, span))?;
        }
        Ok(found)
    }

    fn find_unopened(&mut self, name: &str, span: Span) -> Read<Option<PathBuf>> {
        let found = self.find(name, span)?;
        if found.as_ref().is_some_and(|path| self.open.contains(path)) {
            self.cycles += 1;
            self.warn(Fault::at(span, format!("`{name}` includes itself, which is skipped")))?;
            return Ok(None);
        }
        Ok(found)
    }

    fn warn(&mut self, fault: Fault) -> Read<()> {
        self.vm.report(fault.clone(), |_| None).map_err(|_| fault.into())
    }
}

impl Includer for Loader<'_, '_> {
    fn symbols(&mut self) -> &mut Symbols {
        &mut self.vm.symbols
    }

    fn max_nesting(&self) -> u64 {
        self.vm.settings.limits.get(Limit::SourceNesting)
    }

    fn nesting_error(&self, span: Span) -> Fault {
        Fault::past(self.vm.settings.limits.passed(Limit::SourceNesting), span, "this lies deeper")
    }

    fn starts_line(&self, span: Span) -> bool {
        self.vm.sources.containing(span).starts_line(span)
    }

    fn statements(&mut self, name: &str, span: Span, nesting: u64) -> Read<(Rc<[Stmt]>, u64)> {
        let Some(path) = self.find_unopened(name, span)? else { return Ok(Default::default()) };
        let parsed = self.load(&path, Some(span), nesting).map_err(|mut fault| {
            fault.trace.extend(Some(span).filter(|&span| fault.span != Some(span)));
            fault
        })?;
        self.uses.extend_from_slice(&parsed.uses);
        Ok((parsed.statements, parsed.height))
    }

    fn uses(&mut self, name: &str, span: Span) -> Read<()> {
        match self.find(name, span)? {
            Some(path) if Fonts::is_font_file(&path) => {
                if let Err(error) = self.vm.fonts.use_file(self.vm.world, path) {
                    self.warn(Fault::at(span, format!("cannot read `{name}`: {error}")))?;
                }
            }
            found => self.uses.extend(found),
        }
        Ok(())
    }

    fn lexemes(&mut self, name: &str, span: Span) -> Read<Vec<Lexeme>> {
        let Some(path) = self.find_unopened(name, span)? else { return Ok(vec![]) };
        let source = self.vm.read_source(&path, Some(span))?;
        Ok(self.vm.tokenize(source))
    }
}
