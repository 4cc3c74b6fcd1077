//! The state of the recursive-descent parser: its cursor over the tokens, its depth limit, and its errors.
//!
//! Every later pass recurses through the tree, so the parser limits the tree's height. That is more than
//! its own recursion: `1 + 1 + 1 + …` is parsed by a loop, but each `+` adds a level.

use std::rc::Rc;

use smallvec::SmallVec;

use super::ast::{Argument, Expr, Stmt};
use super::includer::{Includer, NoIncludes, Parsed};
use super::lexer::{LexError, Lexeme, Token};
use super::{Dialect, Span, Symbol};
use crate::diagnostic::{Cause, Fault};

/// Parses a classic file that is included `nesting` levels deep. Returns its statements and the height of
/// their tree.
pub fn parse_file(
    lexemes: Vec<Lexeme>,
    nesting: u64,
    includer: &mut dyn Includer,
) -> Parsed<(Vec<Stmt>, u64)> {
    let mut parser = Parser { nesting, deepest: nesting, ..Parser::new(lexemes, Dialect::Classic, includer) };
    Ok((parser.statements_until(&Token::End)?, parser.deepest - nesting))
}

/// Parses OpenSCAD2 definitions with semicolons between them.
pub fn parse_assignments(lexemes: Vec<Lexeme>, includer: &mut dyn Includer) -> Parsed<Vec<Argument>> {
    let includer = &mut NoIncludes(includer);
    let (mut parser, mut definitions) = (Parser::new(lexemes, Dialect::OpenScad2, includer), vec![]);
    while !parser.eat(&Token::End) {
        definitions.push(parser.definition()?);
        parser.expect(&Token::Semicolon, "`;`")?;
        while parser.eat(&Token::Semicolon) {}
    }
    Ok(definitions)
}

pub(super) struct Parser<'a> {
    lexemes: Vec<Lexeme>,
    position: usize,
    /// The level of the tree that is being parsed.
    nesting: u64,
    /// The deepest level that the current subtree has reached so far.
    deepest: u64,
    max_nesting: u64,
    /// The number of includes that have been replaced by their tokens.
    splices: u64,
    dialect: Dialect,
    /// An operand that was read before it was known to begin a larger expression.
    pub parsed_operand: Option<Expr>,
    pub includer: &'a mut dyn Includer,
}

impl<'a> Parser<'a> {
    pub fn new(lexemes: Vec<Lexeme>, dialect: Dialect, includer: &'a mut dyn Includer) -> Self {
        Parser {
            lexemes,
            position: 0,
            nesting: 0,
            deepest: 0,
            max_nesting: includer.max_nesting(),
            splices: 0,
            dialect,
            parsed_operand: None,
            includer,
        }
    }

    pub fn is_classic(&self) -> bool {
        self.dialect == Dialect::Classic
    }

    /// Tells whether the last token taken was `token`.
    pub fn follows(&self, token: &Token) -> bool {
        self.lexemes[self.position.saturating_sub(1)].token == *token
    }

    /// Given the distance `ahead` to an opening parenthesis, returns the distance to the token after its
    /// closing one.
    pub fn after_parentheses(&self, mut ahead: usize) -> usize {
        let mut open = 0;
        loop {
            match self.peek_at(ahead) {
                Token::OpenParen => open += 1,
                Token::CloseParen => open -= 1,
                Token::End => return ahead,
                _ => {}
            }
            ahead += 1;
            if open <= 0 {
                return ahead;
            }
        }
    }

    pub fn peek(&self) -> &Token {
        &self.lexemes[self.position].token
    }

    pub fn peek_at(&self, ahead: usize) -> &Token {
        self.lexemes.get(self.position + ahead).map_or(&Token::End, |lexeme| &lexeme.token)
    }

    pub fn span(&self) -> Span {
        self.lexemes[self.position].span
    }

    /// Returns the span from `start` to the last token taken.
    pub fn span_from(&self, start: Span) -> Span {
        start.to(self.lexemes[self.position.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) {
        self.position = (self.position + 1).min(self.lexemes.len() - 1);
    }

    /// Tells whether the next token is of the same kind as `token`, whatever it holds.
    pub fn at(&self, token: &Token) -> bool {
        std::mem::discriminant(self.peek()) == std::mem::discriminant(token)
    }

    pub fn eat(&mut self, token: &Token) -> bool {
        let found = self.at(token);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, token: &Token, expected: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    pub fn name(&mut self) -> Parsed<Symbol> {
        let Token::Name(name) = *self.peek() else { return Err(self.unexpected("a name")) };
        self.advance();
        Ok(name)
    }

    /// Parses items up to `close`, with commas between them and perhaps after the last.
    pub fn separated<T>(
        &mut self,
        close: &Token,
        expected: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        // Most lists are short, and a library has very many: each gets just the room that it needs.
        let mut items = SmallVec::<[T; 4]>::new();
        loop {
            self.splice_includes()?;
            if self.eat(close) {
                break;
            }
            items.push(item(self)?);
            // Releases up to 2021.01 took any number of commas.
            let mut separated = false;
            while self.eat(&Token::Comma) {
                separated = true;
            }
            if !separated {
                self.expect(close, expected)?;
                break;
            }
        }
        let mut exact = Vec::with_capacity(items.len());
        exact.extend(items);
        Ok(exact)
    }

    /// Returns the statements of an included file, whose height counts towards the depth of this one.
    pub fn included(&mut self, path: &str, span: Span) -> Parsed<Rc<[Stmt]>> {
        let (statements, height) = self.includer.statements(path, span, self.nesting)?;
        self.deepest = self.deepest.max(self.nesting + height);
        self.check_depth(span).map(|()| statements)
    }

    /// Replaces an `include` at the cursor by the tokens of its file.
    pub fn splice_includes(&mut self) -> Parsed<()> {
        while let Token::Include(path) = self.peek() {
            let (path, span) = (path.clone(), self.span());
            self.splices += 1;
            if self.splices > self.max_nesting {
                return Err(Fault::at(span, format!("`{path}` is included without end")).into());
            }
            let mut included = self.includer.lexemes(&path, span)?;
            included.pop();
            self.lexemes.splice(self.position..=self.position, included);
        }
        Ok(())
    }

    /// Counts a new node above everything in the current subtree, and fails if the tree is then too deep.
    pub fn deepen(&mut self) -> Parsed<()> {
        self.deepest += 1;
        self.check_depth(self.span())
    }

    fn check_depth(&self, span: Span) -> Parsed<()> {
        if self.deepest > self.max_nesting {
            return Err(self.includer.nesting_error(span).into());
        }
        Ok(())
    }

    /// Parses a subtree on the present level.
    pub fn subtree<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let beside = std::mem::replace(&mut self.deepest, self.nesting);
        let parsed = parse(self);
        self.deepest = self.deepest.max(beside);
        parsed
    }

    /// Parses a subtree on the next level.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.subtree(|parser| {
            parser.deepen()?;
            parser.nesting += 1;
            let parsed = parse(parser);
            parser.nesting -= 1;
            parsed
        })
    }

    pub fn unexpected(&self, expected: &str) -> Box<Fault> {
        let message = match self.peek() {
            Token::Invalid(LexError::StrayCharacter) => {
                "syntax error: this character has no meaning here".into()
            }
            Token::Invalid(LexError::OpenString) => "syntax error: this string has no closing `\"`".into(),
            Token::Invalid(LexError::OpenComment) => "syntax error: this comment has no closing `*/`".into(),
            Token::Invalid(LexError::OpenPath) => "syntax error: this path has no closing `>`".into(),
            Token::End => format!("syntax error: expected {expected}, but the text ends"),
            _ => format!("syntax error: expected {expected}"),
        };
        let wants_semicolon = expected.contains("`;`") && !matches!(self.peek(), Token::Invalid(_));
        let fault = Fault::at(self.span(), message).hint(self.syntax_hint(expected).map(String::from));
        Fault { cause: Cause::Syntax { wants_semicolon }, ..fault }.into()
    }
}
