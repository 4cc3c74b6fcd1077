//! Reads source files and parses them, serving the parser with the files that they `include` and `use`.
//!
//! An included file is parsed once, and all its includers share the statements. An include that would close
//! a cycle is skipped with a warning.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use scadkit_converters::Limit;

use super::search::{display_name, find_file, not_found};
use crate::diagnostic::{Cause, Fault};
use crate::eval::kit;
use crate::eval::machine::Machine;
use crate::eval::state::{Host, ParsedFile, Program, Reporter};
use crate::syntax::ast::{Argument, Member, Stmt};
use crate::syntax::{self, Dialect, Includer, Lexeme, ParsedScript, SourceId, Span, Symbols};
use crate::text::Fonts;

type LoadResult<T> = Result<T, Box<Fault>>;

/// The syntax tree of a script, in the dialect that it turned out to have.
pub enum ParsedSource {
    Classic(ParsedFile),
    OpenScad2(Vec<Member>),
}

/// Loads one file with everything that it includes. Each file to be loaded takes a new loader.
pub struct SourceLoader<'a, 'w> {
    program: &'a mut Program,
    reporter: &'a mut Reporter<'w>,
    host: &'a mut Host<'w>,
    /// The included files that are being parsed, outermost first.
    open: Vec<PathBuf>,
    /// The files that the current file and its includes have named with `use` so far.
    uses: Vec<PathBuf>,
    /// The number of includes that were skipped as circular. A file that had one is not cached, because its
    /// statements depend on who included it.
    cycles: usize,
}

impl<'a, 'w> SourceLoader<'a, 'w> {
    pub fn new(vm: &'a mut Machine<'w>) -> Self {
        let Machine { program, reporter, host, .. } = vm;
        SourceLoader { program, reporter, host, open: vec![], uses: vec![], cycles: 0 }
    }

    /// Loads the main file, or one that `script()` names at `wanted_at`. OpenSCAD notices a cycle only
    /// among included files, so this file can include itself once.
    pub(super) fn load_script(
        &mut self,
        path: &Path,
        dialect: Option<Dialect>,
        wanted_at: Option<Span>,
    ) -> LoadResult<(ParsedSource, SourceId)> {
        let source = self.read_source(path, wanted_at)?;
        let file = &self.reporter.sources()[source];
        let (text, start) = (file.text.clone(), file.start);

        let loaded =
            match syntax::parse_script(|it| syntax::tokenize(&text, start, it.symbols()), dialect, self)? {
                ParsedScript::Classic(statements) => ParsedSource::Classic(ParsedFile {
                    statements: statements.into(),
                    height: 0,
                    uses: std::mem::take(&mut self.uses).into(),
                    source,
                }),
                ParsedScript::OpenScad2(members) => {
                    self.reporter.sources_mut().set_dialect(source, Dialect::OpenScad2);
                    if dialect.is_none() {
                        for warning in syntax::ambiguous_operands(self.tokenize(source), &members, self) {
                            self.reporter.lint(warning);
                        }
                    }
                    ParsedSource::OpenScad2(members)
                }
            };
        Ok((loaded, source))
    }

    /// Parses OpenSCAD2 definitions that come from outside the script.
    pub(super) fn parse_assignments(&mut self, lexemes: Vec<Lexeme>) -> LoadResult<Vec<Argument>> {
        syntax::parse_assignments(lexemes, self)
    }

    /// Loads a file that `use` names. An OpenSCAD2 file gives no statements, and its source has that dialect.
    pub(super) fn parse_library(&mut self, path: &Path) -> LoadResult<ParsedFile> {
        let classic = self.load(path, None, 0);

        // Only a file that is no valid classic code, or that calls `script()`, can be OpenSCAD2.
        let is_certain = match &classic {
            Ok(parsed) => !self.reporter.sources()[parsed.source].text.contains("script("),
            Err(fault) => !matches!(fault.cause, Cause::Syntax { .. }),
        };
        if is_certain {
            return classic;
        }
        self.open.clear();
        match self.load_script(path, None, None)? {
            (ParsedSource::Classic(_), _) => classic,
            (ParsedSource::OpenScad2(_), source) => {
                Ok(ParsedFile { statements: Rc::default(), height: 0, uses: Rc::default(), source })
            }
        }
    }

    /// Parses classic statements that are among the sources already.
    pub(super) fn parse_classic(&mut self, source: SourceId) -> LoadResult<Vec<Stmt>> {
        Ok(syntax::parse_file(self.tokenize(source), 0, self)?.0)
    }

    /// Reads and decodes a file, and adds it to the sources.
    fn read_source(&mut self, path: &Path, wanted_at: Option<Span>) -> LoadResult<SourceId> {
        if path == Path::new(kit::PATH) {
            let text = kit::script_library(&self.host.settings().registry());
            return self.add_source(path.into(), kit::NAME.into(), true, text);
        }
        let unreadable = |cause: &dyn std::fmt::Display| Fault {
            span: wanted_at,
            ..Fault::new(format!("cannot read `{}`: {cause}", path.display()))
        };
        let bytes = self.host.world().read(path).map_err(|error| unreadable(&error))?;
        let text = syntax::unify_line_endings(&scadkit_converters::decode_text_verbatim(&bytes));
        let (name, in_library) = display_name(self.host, path);
        if let Some(note) = scadkit_converters::encoding_note(&bytes) {
            self.reporter.note(note.in_file(&name).to_string());
        }
        self.add_source(path.into(), name, in_library, text)
    }

    pub(super) fn add_source(
        &mut self,
        path: PathBuf,
        name: String,
        in_library: bool,
        text: String,
    ) -> LoadResult<SourceId> {
        let source = self.reporter.sources_mut().add(path, name, in_library, text);
        source.ok_or_else(|| Fault::new("the script and its includes come to more than 4 GB").into())
    }

    pub(super) fn tokenize(&mut self, source: SourceId) -> Vec<Lexeme> {
        let source = &self.reporter.sources()[source];
        syntax::tokenize(&source.text, source.start, self.program.symbols_mut())
    }

    /// Returns the syntax tree of a classic file, from the cache if possible.
    fn load(&mut self, path: &Path, wanted_at: Option<Span>, nesting: u64) -> LoadResult<ParsedFile> {
        if let Some(parsed) = self.program.files().cached_parse(path) {
            return Ok(parsed.clone());
        }
        let (source, cycles) = (self.read_source(path, wanted_at)?, self.cycles);
        self.open.push(path.into());
        let parsed = self.parse(source, nesting)?;
        self.open.pop();
        if self.cycles == cycles {
            self.program.files_mut().cache_parse(path, parsed.clone());
        }
        Ok(parsed)
    }

    fn parse(&mut self, source: SourceId, nesting: u64) -> LoadResult<ParsedFile> {
        let outer_uses = std::mem::take(&mut self.uses);
        let (statements, height) = syntax::parse_file(self.tokenize(source), nesting, self)?;
        Ok(ParsedFile {
            statements: statements.into(),
            height,
            uses: std::mem::replace(&mut self.uses, outer_uses).into(),
            source,
        })
    }

    /// Finds a file. A missing one is only a warning, as in OpenSCAD.
    fn find(&mut self, name: &str, span: Span) -> LoadResult<Option<PathBuf>> {
        let found = find_file(self.host, self.reporter.sources(), name, span);
        if found.is_none() {
            self.warn(not_found(self.host, self.reporter.sources(), name, span))?;
        }
        Ok(found)
    }

    /// Finds a file to include, unless including it would close a cycle.
    fn find_unopened(&mut self, name: &str, span: Span) -> LoadResult<Option<PathBuf>> {
        let found = self.find(name, span)?;
        if found.as_ref().is_some_and(|path| self.open.contains(path)) {
            self.cycles += 1;
            self.warn(Fault::at(span, format!("`{name}` includes itself, which is skipped")))?;
            return Ok(None);
        }
        Ok(found)
    }

    fn warn(&mut self, fault: Fault) -> LoadResult<()> {
        self.reporter.report(fault.clone(), || None).map_err(|_| fault.into())
    }
}

impl Includer for SourceLoader<'_, '_> {
    fn symbols(&mut self) -> &mut Symbols {
        self.program.symbols_mut()
    }

    fn max_nesting(&self) -> u64 {
        self.host.settings().limits.get(Limit::SourceNesting)
    }

    fn nesting_error(&self, span: Span) -> Fault {
        Fault::limit_exceeded(
            self.host.settings().limits.passed(Limit::SourceNesting),
            span,
            "this lies deeper",
        )
    }

    fn starts_line(&self, span: Span) -> bool {
        self.reporter.sources().containing(span).starts_line(span)
    }

    fn statements(&mut self, name: &str, span: Span, nesting: u64) -> LoadResult<(Rc<[Stmt]>, u64)> {
        let Some(path) = self.find_unopened(name, span)? else { return Ok(Default::default()) };
        let parsed = self.load(&path, Some(span), nesting).map_err(|mut fault| {
            fault.trace.extend(Some(span).filter(|&span| fault.span != Some(span)));
            fault
        })?;
        self.uses.extend_from_slice(&parsed.uses);
        Ok((parsed.statements, parsed.height))
    }

    fn uses(&mut self, name: &str, span: Span) -> LoadResult<()> {
        match self.find(name, span)? {
            Some(path) if Fonts::is_font_file(&path) => {
                if let Err(error) = self.host.use_font_file(path) {
                    self.warn(Fault::at(span, format!("cannot read `{name}`: {error}")))?;
                }
            }
            found => self.uses.extend(found),
        }
        Ok(())
    }

    fn lexemes(&mut self, name: &str, span: Span) -> LoadResult<Vec<Lexeme>> {
        let Some(path) = self.find_unopened(name, span)? else { return Ok(vec![]) };
        let source = self.read_source(&path, Some(span))?;
        Ok(self.tokenize(source))
    }
}
