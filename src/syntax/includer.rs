//! TODO

use std::rc::Rc;

use super::ast::Stmt;
use super::lexer::Lexeme;
use super::{Span, Symbols};
use crate::diagnostic::Fault;

pub type Parsed<T> = Result<T, Box<Fault>>;

/// Finds the files that `include` and `use` name.
pub trait Includer {
    fn symbols(&mut self) -> &mut Symbols;

    /// The limit on source nesting.
    fn max_nesting(&self) -> u64;

    fn nesting_error(&self, span: Span) -> Fault;

    /// Whether `span` is the first thing in its line.
    fn starts_line(&self, span: Span) -> bool;

    /// What [`parse_file`] gives for a file included between statements. It can be shared among includers.
    fn statements(&mut self, path: &str, span: Span, nesting: u64) -> Parsed<(Rc<[Stmt]>, u64)>;

    /// Notes a `use`, which holds for the whole file wherever it stands.
    fn uses(&mut self, path: &str, span: Span) -> Parsed<()>;

    /// The tokens of a file included anywhere else, such as the numbers of a list.
    fn lexemes(&mut self, path: &str, span: Span) -> Parsed<Vec<Lexeme>>;
}

pub(super) struct NoIncludes<'a>(pub &'a mut dyn Includer);

impl Includer for NoIncludes<'_> {
    fn symbols(&mut self) -> &mut Symbols {
        self.0.symbols()
    }

    fn max_nesting(&self) -> u64 {
        self.0.max_nesting()
    }

    fn nesting_error(&self, span: Span) -> Fault {
        self.0.nesting_error(span)
    }

    fn starts_line(&self, _: Span) -> bool {
        false
    }

    fn statements(&mut self, _: &str, _: Span, _: u64) -> Parsed<(Rc<[Stmt]>, u64)> {
        Ok(Default::default())
    }

    fn uses(&mut self, _: &str, _: Span) -> Parsed<()> {
        Ok(())
    }

    fn lexemes(&mut self, _: &str, _: Span) -> Parsed<Vec<Lexeme>> {
        Ok(vec![])
    }
}
