//! The grammar of OpenSCAD2's statements, which are the *members* of an object or a script.
//!
//! A member is a definition, an import, or an expression that gives shapes. Statements such as `for` and
//! `if` become the generators of list comprehensions, so `for (i = v) cube(i);` is evaluated like `[for (i
//! = v) cube(i)]`.

use std::rc::Rc;

use super::ast::{Argument, Expr, ExprKind, Form, Generator, Import, Member, Modifier, Parameter, Routine};
use super::form::as_condition;
use super::includer::Parsed;
use super::lexer::Token;
use super::parser::Parser;
use super::{Span, Symbol};

impl Parser<'_> {
    pub fn members_until(&mut self, close: &Token) -> Parsed<Vec<Member>> {
        let mut members = Vec::new();
        while !self.eat(close) {
            if self.at(&Token::End) {
                return Err(self.unexpected("`}`"));
            }
            members.extend(self.nested(Self::member)?);
        }
        Ok(members)
    }

    /// Parses `{…}`, which is a record if its first definition ends with `,` or `}`, and otherwise an
    /// object.
    pub fn braces(&mut self) -> Parsed<Expr> {
        let start = self.span();
        self.advance();
        let mut members = vec![];
        if self.definition_ahead() {
            let first = self.definition()?;
            if self.eat(&Token::Comma) || self.at(&Token::CloseBrace) {
                let mut fields = vec![first];
                fields.extend(self.separated(&Token::CloseBrace, "`,` or `}`", Self::definition)?);
                return Ok(self.form(start, Form::Record(fields)));
            }
            self.end_of_statement()?;
            members.push(Member::Define(first));
        }
        members.extend(self.members_until(&Token::CloseBrace)?);
        Ok(self.form(start, Form::Object(members)))
    }

    /// Tells whether `name =` or `name(…)(…) =` comes next.
    pub fn definition_ahead(&self) -> bool {
        let mut ahead = 1;
        while matches!(self.peek(), Token::Name(_)) && *self.peek_at(ahead) == Token::OpenParen {
            ahead = self.after_parentheses(ahead);
        }
        matches!((self.peek(), self.peek_at(ahead)), (Token::Name(_), Token::Assign))
    }

    /// Parses a definition, and marks it so that its geometry becomes a part of that name.
    pub fn definition(&mut self) -> Parsed<Argument> {
        self.binding().map(named)
    }

    /// Parses `name = value`, or `name(…) = value`, which is short for a function literal.
    pub fn binding(&mut self) -> Parsed<Argument> {
        let start = self.span();
        let (name, mut parameter_lists) = (self.name()?, vec![]);
        while self.at(&Token::OpenParen) {
            self.deepen()?;
            parameter_lists.push(self.parameters()?);
        }
        let head = self.span_from(start);
        self.expect(&Token::Assign, "`=`")?;
        let body = self.expression()?;
        let span = self.span_from(start);
        let value = parameter_lists.into_iter().rfold(body, |body, parameters| Expr {
            kind: ExprKind::Function(Rc::new(Routine { name: None, parameters, body, span: head })),
            span,
        });
        Ok(Argument { name: Some(name), value, span })
    }

    fn member(&mut self) -> Parsed<Option<Member>> {
        if self.definition_ahead() {
            let definition = self.definition()?;
            self.end_of_statement()?;
            return Ok(Some(Member::Define(definition)));
        }
        let import = match (self.peek(), self.peek_at(1)) {
            (Token::Module | Token::Function, Token::Name(_)) | (Token::Include(_) | Token::Use(_), _) => {
                // Skip classic syntax. `dialect.rs` reports it, with a better message.
                return self.statement().map(|_| None);
            }
            (&Token::Name(Symbol::INCLUDE), _) => Import::Include,
            (&Token::Name(Symbol::USE), _) => Import::Use,
            (&Token::Name(Symbol::OVERLAY), _) => Import::Overlay,
            _ => return Ok(self.shapes()?.map(Member::Shapes)),
        };
        self.advance();
        let object = self.expression()?;
        self.end_of_statement()?;
        Ok(Some(Member::Import(import, object)))
    }

    /// Parses a statement that gives shapes. Returns `None` for one that is empty or disabled with `*`.
    fn shapes(&mut self) -> Parsed<Option<Expr>> {
        let (start, keyword) = (self.span(), self.peek().clone());
        let modifier = match keyword {
            Token::Bang => Some(Modifier::Root),
            Token::Hash => Some(Modifier::Highlight),
            Token::Percent => Some(Modifier::Background),
            Token::Semicolon
            | Token::Star
            | Token::For
            | Token::If
            | Token::Let
            | Token::Each
            | Token::Echo
            | Token::Assert => None,
            _ => return self.pipeline().map(Some),
        };
        self.advance();
        let generator = match keyword {
            Token::Semicolon => return Ok(None),
            Token::For => Generator::For(self.arguments()?, self.any_shapes()?),
            Token::Let => Generator::Let(self.definitions()?, self.any_shapes()?),
            Token::Each => Generator::Each(self.pipeline()?),
            Token::If => Generator::If {
                condition: as_condition(self.parenthesized()?),
                then: self.any_shapes()?,
                otherwise: self.eat(&Token::Else).then(|| self.any_shapes()).transpose()?,
            },
            Token::Echo | Token::Assert => {
                let (arguments, span) = (self.arguments()?, self.span_from(start));
                let then = self.one_shape()?.map(Box::new);
                let kind = if keyword == Token::Echo {
                    ExprKind::Echo(arguments, then)
                } else {
                    ExprKind::Assert(arguments, then)
                };
                return Ok(Some(Expr { kind, span }));
            }
            _ => {
                let modified = modifier.zip(self.one_shape()?);
                return Ok(
                    modified.map(|(modifier, shape)| self.form(start, Form::Modified(modifier, shape)))
                );
            }
        };
        Ok(Some(self.finish(start, ExprKind::Generator(Box::new(generator)))))
    }

    fn any_shapes(&mut self) -> Parsed<Expr> {
        let span = self.span();
        Ok(self.nested(Self::shapes)?.unwrap_or(Expr { kind: ExprKind::Undef, span }))
    }

    /// Parses a statement as a single value. A generator is wrapped in an object, as if it stood in braces.
    fn one_shape(&mut self) -> Parsed<Option<Expr>> {
        Ok(self.nested(Self::shapes)?.map(|shapes| match shapes.kind {
            ExprKind::Generator(_) => self.form(shapes.span, Form::Object(vec![Member::Shapes(shapes)])),
            _ => shapes,
        }))
    }

    /// Parses an expression as a statement. What follows a call is a statement again, as in `rotate(45) for
    /// (…) …`.
    fn pipeline(&mut self) -> Parsed<Expr> {
        let start = self.span();
        if !self.at_prefix_word()
            && !matches!(self.peek(), Token::Function | Token::Minus | Token::Plus | Token::Tilde)
        {
            let head = self.nested(Self::postfix)?;
            let statement_follows = match self.peek() {
                // A number is no shape, so `a * 3` is a product, and not `a` with a disabled child.
                Token::Percent | Token::Star => !matches!(self.peek_at(1), Token::Number(_)),
                next => matches!(next, Token::For | Token::Echo | Token::Assert),
            };
            if self.eat(&Token::ShiftLeft)
                || self.can_be_applied(&head) && (statement_follows || self.operand_ahead())
            {
                let span = self.span();
                let operand = self.one_shape()?.unwrap_or(Expr { kind: ExprKind::List(vec![]), span });
                return Ok(Expr {
                    kind: ExprKind::Form(Box::new(Form::Apply(head, operand))),
                    span: start.to(span),
                });
            }
            if self.follows(&Token::CloseBrace) && *self.peek() != Token::Name(Symbol::OVERLAY) {
                self.end_of_statement()?;
                return Ok(head);
            }
            self.parsed_operand = Some(head);
        }
        let expression = self.expression()?;
        self.end_of_statement()?;
        Ok(expression)
    }

    /// Takes the `;` that ends a statement. After a closing brace it may be left out.
    fn end_of_statement(&mut self) -> Parsed<()> {
        if self.follows(&Token::CloseBrace) && !self.at(&Token::Semicolon) {
            Ok(())
        } else {
            self.expect(&Token::Semicolon, "`;`")
        }
    }

    /// Parses the bindings of a `let`.
    pub fn definitions(&mut self) -> Parsed<Vec<Argument>> {
        let bindings = self.arguments()?;
        Ok(if self.is_classic() { bindings } else { bindings.into_iter().map(named).collect() })
    }
}

/// Marks the value of a definition, or the body if that value is a function, as the place where a part
/// begins.
fn named(mut definition: Argument) -> Argument {
    fn mark(value: &mut Expr, name: Symbol, span: Span, parameters: Option<Vec<Expr>>) {
        if let ExprKind::Function(function) = &mut value.kind
            && let Some(function) = Rc::get_mut(function)
        {
            let mention = |parameter: &Parameter| Expr { kind: ExprKind::Name(parameter.name), span };
            let all = parameters.into_iter().flatten().chain(function.parameters.iter().map(mention));
            return mark(&mut function.body, name, span, Some(all.collect()));
        }
        let inner = Expr { kind: std::mem::replace(&mut value.kind, ExprKind::Undef), span: value.span };
        value.kind = match (parameters, &inner.kind) {
            (Some(parameters), _) => {
                ExprKind::Form(Box::new(Form::FunctionBody { name, span, parameters, body: inner }))
            }
            (None, ExprKind::Call(..) | ExprKind::Form(_) | ExprKind::Let(..) | ExprKind::Conditional(_)) => {
                ExprKind::Form(Box::new(Form::Named { name, span, value: inner }))
            }
            // An alias such as `b = a;` does not make a second part.
            (None, _) => inner.kind,
        };
    }
    if let Some(name) = definition.name {
        mark(&mut definition.value, name, definition.span, None);
    }
    definition
}
