//! The grammar of classic statements: assignments, definitions, `include` and `use`, and module
//! instantiations.

use std::rc::Rc;

use super::ast::{Assignment, Instantiation, InstantiationKind, Modifier, Routine, Stmt};
use super::includer::Parsed;
use super::lexer::Token;
use super::parser::Parser;

impl Parser<'_> {
    pub fn statements_until(&mut self, close: &Token) -> Parsed<Vec<Stmt>> {
        let mut statements = Vec::new();
        while !self.eat(close) {
            if self.at(&Token::End) {
                return Err(self.unexpected("`}`"));
            }
            statements.extend(self.nested(Self::statement)?);
        }
        Ok(statements)
    }

    /// Parses one statement. Returns `None` for one that leaves nothing in the tree, such as `;` or `use`.
    pub fn statement(&mut self) -> Parsed<Option<Stmt>> {
        let start = self.span();
        if let Some(name) = self.argument_name() {
            let value = self.expression()?;
            let span = self.span_from(start);
            self.expect(&Token::Semicolon, "`;`")?;
            return Ok(Some(Stmt::Assign(Assignment { name, value, span, overrides: false })));
        }
        let statement = match self.peek().clone() {
            Token::Semicolon => {
                self.advance();
                return Ok(None);
            }
            Token::OpenBrace => Stmt::Inline(self.body()?.into()),
            Token::Include(path) => {
                self.advance();
                Stmt::Inline(self.included(&path, start)?)
            }
            Token::Use(path) => {
                self.advance();
                self.includer.uses(&path, start)?;
                return Ok(None);
            }
            Token::Function => {
                self.advance();
                let name = self.name()?;
                let span = self.span_from(start);
                let parameters = self.parameters()?;
                self.expect(&Token::Assign, "`=`")?;
                let body = self.expression()?;
                self.expect(&Token::Semicolon, "`;`")?;
                Stmt::Function(name, Rc::new(Routine { name: Some(name), parameters, body, span }))
            }
            Token::Module => {
                self.advance();
                let name = self.name()?;
                let span = self.span_from(start);
                let (parameters, body) = (self.parameters()?, self.body()?);
                Stmt::Module(name, Rc::new(Routine { name: Some(name), parameters, body, span }))
            }
            _ => return Ok(self.instance()?.map(Stmt::Instance)),
        };
        Ok(Some(statement))
    }

    /// Parses statements in braces, or a single statement.
    fn body(&mut self) -> Parsed<Vec<Stmt>> {
        self.splice_includes()?;
        if self.eat(&Token::OpenBrace) {
            return self.statements_until(&Token::CloseBrace);
        }
        Ok(self.nested(Self::statement)?.into_iter().collect())
    }

    /// Parses the children of a call, or a branch of an `if`. Without braces they cannot be a definition.
    fn children(&mut self) -> Parsed<Vec<Stmt>> {
        match (self.peek(), self.peek_at(1)) {
            (Token::Module | Token::Function | Token::Use(_) | Token::CloseBrace | Token::End, _)
            | (Token::Name(_), Token::Assign) => Err(self.unexpected("`;` before this")),
            _ => self.body(),
        }
    }

    /// Parses a module call or an `if`, with its modifiers. Returns `None` if `*` disables it.
    fn instance(&mut self) -> Parsed<Option<Instantiation>> {
        let start = self.span();
        let name = match *self.peek() {
            Token::Star => return self.modified(None),
            Token::Bang => return self.modified(Some(Modifier::Root)),
            Token::Hash => return self.modified(Some(Modifier::Highlight)),
            Token::Percent => return self.modified(Some(Modifier::Background)),
            Token::If => return self.conditional().map(Some),
            Token::Name(name) => name,
            Token::For => self.includer.symbols().intern("for"),
            Token::Let => self.includer.symbols().intern("let"),
            Token::Each => self.includer.symbols().intern("each"),
            Token::Echo => self.includer.symbols().intern("echo"),
            Token::Assert => self.includer.symbols().intern("assert"),
            _ => return Err(self.unexpected("a statement")),
        };
        self.advance();
        if !self.at(&Token::OpenParen) {
            return Err(self.unexpected("`(` or `=`"));
        }
        let arguments = self.arguments()?;
        let span = self.span_from(start);
        Ok(Some(Instantiation {
            kind: InstantiationKind::Call { name, arguments, children: self.children()? },
            span,
        }))
    }

    fn modified(&mut self, modifier: Option<Modifier>) -> Parsed<Option<Instantiation>> {
        self.advance();
        Ok(self.nested(Self::instance)?.zip(modifier).map(|(inner, modifier)| Instantiation {
            span: inner.span,
            kind: InstantiationKind::Modified(modifier, Box::new(inner)),
        }))
    }

    fn conditional(&mut self) -> Parsed<Instantiation> {
        let start = self.span();
        self.advance();
        let condition = self.parenthesized()?;
        let span = self.span_from(start);
        let then = self.children()?;
        let otherwise = self.eat(&Token::Else).then(|| self.children()).transpose()?;
        Ok(Instantiation { kind: InstantiationKind::If { condition, then, otherwise }, span })
    }
}
