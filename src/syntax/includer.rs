//! The interface through which the parser reaches the symbol table, the nesting limit and other files.

use std::rc::Rc;

use super::ast::Stmt;
use super::lexer::Lexeme;
use super::{Span, Symbols};
use crate::diagnostic::Fault;

pub type Parsed<T> = Result<T, Box<Fault>>;

/// The parser's environment. The evaluator implements it to load the files that `include` and `use` name.
pub trait Includer {
    fn symbols(&mut self) -> &mut Symbols;

    /// Returns the greatest depth that a syntax tree may have.
    fn max_nesting(&self) -> u64;

    /// Describes the error that the tree exceeds that depth at `span`.
    fn nesting_error(&self, span: Span) -> Fault;

    /// Tells whether `span` is the first thing in its line.
    fn starts_line(&self, span: Span) -> bool;

    /// Parses a file that is included between statements, `nesting` levels deep. Returns its statements,
    /// which can be shared among includers, and the height of their tree.
    fn statements(&mut self, path: &str, span: Span, nesting: u64) -> Parsed<(Rc<[Stmt]>, u64)>;

    /// Records a `use`, which applies to the whole file wherever it stands.
    fn uses(&mut self, path: &str, span: Span) -> Parsed<()>;

    /// Returns the tokens of a file that is included anywhere else, such as among the numbers of a list.
    fn lexemes(&mut self, path: &str, span: Span) -> Parsed<Vec<Lexeme>>;
}

/// An includer that opens no files. It lets the OpenSCAD2 grammar pass over classic statements, to see how
/// far it gets.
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
