//! The grammar of expressions, from the loosest binding to the tightest.
//!
//! Binary operators are parsed by precedence climbing. In `a + b * c`, the right operand of `+` takes only
//! the operators that bind more tightly than `+`, and so becomes `b * c`.

use std::rc::Rc;

use super::ast::{Argument, BinaryOp, Expr, ExprKind, Generator, Parameter, Routine, UnaryOp};
use super::form::as_condition;
use super::includer::Parsed;
use super::lexer::Token;
use super::parser::Parser;
use super::{Span, Symbol};

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.splice_includes()?;
        self.nested(|parser| {
            let start = parser.operand_start();
            let kind = if parser.parsed_operand.is_some() {
                return parser.conditional_or_less(start);
            } else if parser.eat(&Token::Function) {
                let parameters = parser.parameters()?;
                let span = parser.span_from(start);
                _ = !parser.is_classic() && parser.eat(&Token::Arrow);
                ExprKind::Function(Rc::new(Routine {
                    name: None,
                    parameters,
                    body: parser.expression()?,
                    span,
                }))
            } else if parser.eat(&Token::Let) {
                ExprKind::Let(parser.definitions()?, Box::new(parser.expression()?))
            } else if parser.eat(&Token::Assert) {
                ExprKind::Assert(parser.arguments()?, parser.optional_expression()?)
            } else if parser.eat(&Token::Echo) {
                ExprKind::Echo(parser.arguments()?, parser.optional_expression()?)
            } else if !parser.is_classic() && parser.eat(&Token::If) {
                let (condition, then) = (as_condition(parser.parenthesized()?), parser.expression()?);
                parser.expect(&Token::Else, "`else`, which an `if` needs to have a value")?;
                ExprKind::Conditional(Box::new([condition, then, parser.expression()?]))
            } else {
                return parser.conditional_or_less(start);
            };
            Ok(parser.finish(start, kind))
        })
    }

    fn conditional_or_less(&mut self, start: Span) -> Parsed<Expr> {
        let mut condition = self.binary(0)?;
        if !self.is_classic() {
            condition = self.overlay_or_pipe(start, condition)?;
        }
        if !self.eat(&Token::Question) {
            return Ok(condition);
        }
        let then = self.expression()?;
        self.expect(&Token::Colon, "`:`")?;
        let kind = ExprKind::Conditional(Box::new([as_condition(condition), then, self.expression()?]));
        Ok(self.finish(start, kind))
    }

    fn operand_start(&self) -> Span {
        self.parsed_operand.as_ref().map_or(self.span(), |operand| operand.span)
    }

    /// Parses `(a, b = 1)` in a call.
    pub fn arguments(&mut self) -> Parsed<Vec<Argument>> {
        self.expect(&Token::OpenParen, "`(`")?;
        self.separated(&Token::CloseParen, "`,` or `)`", Self::argument)
    }

    /// Parses `(a, b = 1)` in a definition.
    pub fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        self.expect(&Token::OpenParen, "`(`")?;
        self.separated(&Token::CloseParen, "`,` or `)`", |parser| {
            if !parser.is_classic() && *parser.peek_at(1) == Token::OpenParen && parser.definition_ahead() {
                let Argument { name, value, .. } = parser.binding()?;
                return Ok(Parameter { name: name.expect("bindings are named"), default: Some(value) });
            }
            let name = parser.name()?;
            let default = parser.eat(&Token::Assign).then(|| parser.expression()).transpose()?;
            Ok(Parameter { name, default })
        })
    }

    pub fn parenthesized(&mut self) -> Parsed<Expr> {
        self.expect(&Token::OpenParen, "`(`")?;
        let inner = self.expression()?;
        self.expect(&Token::CloseParen, "`)`")?;
        Ok(inner)
    }

    /// Takes `name =` if that comes next, and returns the name.
    pub fn argument_name(&mut self) -> Option<Symbol> {
        let (&Token::Name(name), Token::Assign) = (self.peek(), self.peek_at(1)) else { return None };
        self.advance();
        self.advance();
        Some(name)
    }

    /// Makes an expression that spans from `start` to the last token taken.
    pub fn finish(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span_from(start) }
    }

    fn argument(&mut self) -> Parsed<Argument> {
        if !self.is_classic() && self.definition_ahead() {
            return self.binding();
        }
        let start = self.span();
        let name = self.argument_name();
        let value = self.expression()?;
        Ok(Argument { name, value, span: self.span_from(start) })
    }

    fn optional_expression(&mut self) -> Parsed<Option<Box<Expr>>> {
        use Token::{CloseBracket, CloseParen, Colon, Comma, Else, End, Semicolon};
        match self.peek() {
            Semicolon | Comma | CloseParen | CloseBracket | Colon | Else | End => Ok(None),
            _ => Ok(Some(Box::new(self.expression()?))),
        }
    }

    /// Parses a chain of the operators whose precedence is higher than `above`.
    pub fn binary(&mut self, above: u8) -> Parsed<Expr> {
        let start = self.operand_start();
        let mut left = self.unary()?;
        while let Some((op, level)) = self.binary_operator().filter(|&(_, level)| level > above) {
            self.advance();
            self.deepen()?;
            let right = self.binary(level)?;
            let operands = match op {
                BinaryOp::And | BinaryOp::Or => [as_condition(left), as_condition(right)],
                _ => [left, right],
            };
            left = self.finish(start, ExprKind::Binary(op, Box::new(operands)));
        }
        Ok(left)
    }

    fn binary_operator(&self) -> Option<(BinaryOp, u8)> {
        match self.peek() {
            token if self.is_classic() => binary_operator(token),
            Token::ShiftLeft => None,
            token => binary_operator(token).or_else(|| self.infix_word()),
        }
    }

    pub fn unary(&mut self) -> Parsed<Expr> {
        if self.parsed_operand.is_some() {
            return self.power();
        }
        if !self.is_classic()
            && let Some(prefixed) = self.prefixed()?
        {
            return Ok(prefixed);
        }
        let start = self.span();
        let op = match self.peek() {
            Token::Plus => None,
            Token::Minus => Some(UnaryOp::Negate),
            Token::Bang => Some(UnaryOp::Not),
            Token::Tilde => Some(UnaryOp::Complement),
            _ => return self.power(),
        };
        self.advance();
        let operand = self.nested(Self::unary)?;
        let kind = match (op, &operand.kind) {
            (None, _) => return Ok(operand),
            (Some(UnaryOp::Negate), ExprKind::Number(number)) => ExprKind::Number(-number),
            (Some(op), _) => ExprKind::Unary(op, Box::new(operand)),
        };
        Ok(self.finish(start, kind))
    }

    fn power(&mut self) -> Parsed<Expr> {
        let start = self.operand_start();
        let base = self.parsed_operand.take().map_or_else(|| self.subtree(Self::postfix), Ok)?;
        if !self.eat(&Token::Caret) {
            return if self.is_classic() { Ok(base) } else { self.juxtaposed(start, base) };
        }
        let exponent = self.nested(Self::unary)?;
        Ok(self.finish(start, ExprKind::Binary(BinaryOp::Power, Box::new([base, exponent]))))
    }

    pub fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut operand = self.primary()?;
        loop {
            let kind = if self.at(&Token::OpenParen) {
                ExprKind::Call(Box::new(operand), self.arguments()?)
            } else if !self.is_classic() && self.eat(&Token::OpenBracket) {
                self.subscript(start, operand)?
            } else if self.eat(&Token::OpenBracket) {
                let index = self.expression()?;
                self.expect(&Token::CloseBracket, "`]`")?;
                ExprKind::Index(Box::new([operand, index]))
            } else if self.eat(&Token::Dot) {
                ExprKind::Member(Box::new(operand), self.name()?)
            } else {
                return Ok(operand);
            };
            self.deepen()?;
            operand = self.finish(start, kind);
        }
    }

    fn primary(&mut self) -> Parsed<Expr> {
        self.splice_includes()?;
        let span = self.span();
        let kind = match self.peek() {
            Token::Name(name) => ExprKind::Name(*name),
            Token::Number(number) => ExprKind::Number(*number),
            Token::Text(text) => ExprKind::Text(text.clone()),
            Token::True => ExprKind::Bool(true),
            Token::False => ExprKind::Bool(false),
            Token::Undef => ExprKind::Undef,
            Token::OpenParen => return self.parenthesized(),
            Token::OpenBracket => {
                self.advance();
                return self.list_or_range(span);
            }
            Token::OpenBrace if !self.is_classic() => return self.braces(),
            _ => return Err(self.unexpected("a value")),
        };
        self.advance();
        Ok(Expr { kind, span })
    }

    /// Parses the rest of a list or a range, after its `[`.
    pub fn list_or_range(&mut self, start: Span) -> Parsed<Expr> {
        self.splice_includes()?;
        if self.eat(&Token::CloseBracket) {
            return Ok(self.finish(start, ExprKind::List(vec![])));
        }
        let first = self.element()?;
        if !matches!(first.kind, ExprKind::Generator(_)) && self.eat(&Token::Colon) {
            let second = self.expression()?;
            let (end, step) = match self.eat(&Token::Colon) {
                true => (self.expression()?, Some(Box::new(second))),
                false => (second, None),
            };
            self.expect(&Token::CloseBracket, "`]`")?;
            return Ok(self.finish(start, ExprKind::Range(Box::new([first, end]), step)));
        }
        if !self.is_classic() && self.eat(&Token::DotDot) {
            return self.number_list(start, first, None);
        }
        let mut elements = vec![first];
        while self.at(&Token::Comma) {
            while self.eat(&Token::Comma) {}
            self.splice_includes()?;
            if self.at(&Token::CloseBracket) {
                break;
            }
            let element = self.element()?;
            if !self.is_classic() && elements.len() == 1 && self.eat(&Token::DotDot) {
                return self.number_list(start, elements.remove(0), Some(element));
            }
            elements.push(element);
        }
        self.expect(&Token::CloseBracket, "`,` or `]`")?;
        Ok(self.finish(start, ExprKind::List(elements)))
    }

    /// Parses an element of a list, which is an expression or a generator.
    fn element(&mut self) -> Parsed<Expr> {
        if !self.generator_ahead() {
            return self.expression();
        }
        self.nested(|parser| {
            let start = parser.span();
            let keyword = parser.peek().clone();
            parser.advance();
            let generator = match keyword {
                Token::Each => Generator::Each(parser.element()?),
                Token::Let => Generator::Let(parser.definitions()?, parser.element()?),
                Token::For => parser.for_generator()?,
                Token::Star => {
                    let condition = Expr { kind: ExprKind::Bool(false), span: start };
                    Generator::If { condition, then: parser.element()?, otherwise: None }
                }
                Token::If => Generator::If {
                    condition: as_condition(parser.parenthesized()?),
                    then: parser.element()?,
                    otherwise: parser.eat(&Token::Else).then(|| parser.element()).transpose()?,
                },
                _ => {
                    let inner = parser.element()?;
                    parser.expect(&Token::CloseParen, "`)`")?;
                    return Ok(inner);
                }
            };
            Ok(parser.finish(start, ExprKind::Generator(Box::new(generator))))
        })
    }

    /// Tells whether `for`, `if` or `each` comes next, perhaps behind parentheses and `let (…)`.
    fn generator_ahead(&self) -> bool {
        let mut ahead = 0;
        loop {
            match self.peek_at(ahead) {
                // In parentheses, OpenSCAD2's `if` is an expression that more may follow.
                Token::If => return self.is_classic() || *self.peek() != Token::OpenParen,
                Token::For | Token::Each => return true,
                Token::Star => return !self.is_classic(),
                Token::OpenParen => ahead += 1,
                Token::Let => ahead = self.after_parentheses(ahead + 1),
                _ => return false,
            }
        }
    }

    /// Parses the rest of a `for` in a list: bindings over sequences, or the three clauses known from C.
    fn for_generator(&mut self) -> Parsed<Generator> {
        self.expect(&Token::OpenParen, "`(`")?;
        let mut start = Vec::new();
        while !matches!(self.peek(), Token::Semicolon | Token::CloseParen) {
            start.push(self.argument()?);
            if !self.eat(&Token::Comma) {
                break;
            }
        }
        if !self.eat(&Token::Semicolon) {
            self.expect(&Token::CloseParen, "`,` or `)`")?;
            return Ok(Generator::For(start, self.element()?));
        }
        let condition = as_condition(self.expression()?);
        self.expect(&Token::Semicolon, "`;`")?;
        let step = self.separated(&Token::CloseParen, "`,` or `)`", Self::argument)?;
        Ok(Generator::While { start, condition, step, body: self.element()? })
    }
}

/// Returns the operator that a token stands for, and its precedence.
fn binary_operator(token: &Token) -> Option<(BinaryOp, u8)> {
    Some(match token {
        Token::Or => (BinaryOp::Or, 1),
        Token::And => (BinaryOp::And, 2),
        Token::Equal => (BinaryOp::Equal, 3),
        Token::NotEqual => (BinaryOp::NotEqual, 3),
        Token::Less => (BinaryOp::Less, 4),
        Token::LessEqual => (BinaryOp::LessEqual, 4),
        Token::Greater => (BinaryOp::Greater, 4),
        Token::GreaterEqual => (BinaryOp::GreaterEqual, 4),
        Token::Bar => (BinaryOp::BitOr, 5),
        Token::Ampersand => (BinaryOp::BitAnd, 6),
        Token::ShiftLeft => (BinaryOp::ShiftLeft, 7),
        Token::ShiftRight => (BinaryOp::ShiftRight, 7),
        Token::Plus => (BinaryOp::Add, 8),
        Token::Minus => (BinaryOp::Subtract, 8),
        Token::Star => (BinaryOp::Multiply, 9),
        Token::Slash => (BinaryOp::Divide, 9),
        Token::Percent => (BinaryOp::Remainder, 9),
        _ => return None,
    })
}
