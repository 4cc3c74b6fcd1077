//! The grammar of expressions.

use std::rc::Rc;

use super::ast::{Argument, BinaryOp, Expr, ExprKind, Generator, Parameter, Routine, UnaryOp};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Span, Symbol};

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.splice_includes()?;
        self.nested(|parser| {
            let start = parser.span();
            let kind = if parser.eat(&Token::Function) {
                let parameters = parser.parameters()?;
                let span = parser.span_from(start);
                ExprKind::Function(Rc::new(Routine {
                    name: None,
                    parameters,
                    body: parser.expression()?,
                    span,
                }))
            } else if parser.eat(&Token::Let) {
                ExprKind::Let(parser.arguments()?, Box::new(parser.expression()?))
            } else if parser.eat(&Token::Assert) {
                ExprKind::Assert(parser.arguments()?, parser.optional_expression()?)
            } else if parser.eat(&Token::Echo) {
                ExprKind::Echo(parser.arguments()?, parser.optional_expression()?)
            } else {
                let condition = parser.binary(0)?;
                if !parser.eat(&Token::Question) {
                    return Ok(condition);
                }
                let then = parser.expression()?;
                parser.expect(&Token::Colon, "`:`")?;
                ExprKind::Conditional(Box::new([condition, then, parser.expression()?]))
            };
            Ok(parser.finish(start, kind))
        })
    }

    /// `(a, b = 1)` in a call.
    pub fn arguments(&mut self) -> Parsed<Vec<Argument>> {
        self.expect(&Token::OpenParen, "`(`")?;
        self.separated(&Token::CloseParen, "`,` or `)`", Self::argument)
    }

    /// `(a, b = 1)` in a definition.
    pub fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        self.expect(&Token::OpenParen, "`(`")?;
        self.separated(&Token::CloseParen, "`,` or `)`", |parser| {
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

    /// Takes `name =` if that comes next.
    pub fn label(&mut self) -> Option<Symbol> {
        let (&Token::Name(name), Token::Assign) = (self.peek(), self.peek_at(1)) else { return None };
        self.advance();
        self.advance();
        Some(name)
    }

    fn finish(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span_from(start) }
    }

    fn argument(&mut self) -> Parsed<Argument> {
        let start = self.span();
        let name = self.label();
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

    /// A chain of the operators that bind more tightly than `above`.
    fn binary(&mut self, above: u8) -> Parsed<Expr> {
        let start = self.span();
        let mut left = self.unary()?;
        while let Some((op, level)) = binary_operator(self.peek()).filter(|&(_, level)| level > above) {
            self.advance();
            self.deepen()?;
            let right = self.binary(level)?;
            left = self.finish(start, ExprKind::Binary(op, Box::new([left, right])));
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr> {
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
        let start = self.span();
        let base = self.nested(Self::postfix)?;
        if !self.eat(&Token::Caret) {
            return Ok(base);
        }
        let exponent = self.nested(Self::unary)?;
        Ok(self.finish(start, ExprKind::Binary(BinaryOp::Power, Box::new([base, exponent]))))
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut operand = self.primary()?;
        loop {
            let kind = if self.at(&Token::OpenParen) {
                ExprKind::Call(Box::new(operand), self.arguments()?)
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
            Token::OpenBracket => return self.list_or_range(),
            _ => return Err(self.unexpected("a value")),
        };
        self.advance();
        Ok(Expr { kind, span })
    }

    fn list_or_range(&mut self) -> Parsed<Expr> {
        let start = self.span();
        self.advance();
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
        let mut elements = vec![first];
        if self.at(&Token::Comma) {
            while self.eat(&Token::Comma) {}
            elements.extend(self.separated(&Token::CloseBracket, "`,` or `]`", Self::element)?);
        } else {
            self.expect(&Token::CloseBracket, "`,` or `]`")?;
        }
        Ok(self.finish(start, ExprKind::List(elements)))
    }

    /// An expression or a generator.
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
                Token::Let => Generator::Let(parser.arguments()?, parser.element()?),
                Token::For => parser.for_generator()?,
                Token::If => Generator::If {
                    condition: parser.parenthesized()?,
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

    /// Whether `for`, `if` or `each` comes next, perhaps behind parentheses and `let (…)`.
    fn generator_ahead(&self) -> bool {
        let mut ahead = 0;
        loop {
            match self.peek_at(ahead) {
                Token::For | Token::If | Token::Each => return true,
                Token::OpenParen => ahead += 1,
                Token::Let => {
                    let mut open = 0;
                    loop {
                        ahead += 1;
                        match self.peek_at(ahead) {
                            Token::OpenParen => open += 1,
                            Token::CloseParen if open == 1 => break,
                            Token::CloseParen => open -= 1,
                            Token::End => return false,
                            _ => {}
                        }
                    }
                    ahead += 1;
                }
                _ => return false,
            }
        }
    }

    /// What follows `for`: bindings over sequences, or the three clauses known from C.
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
        let condition = self.expression()?;
        self.expect(&Token::Semicolon, "`;`")?;
        let step = self.separated(&Token::CloseParen, "`,` or `)`", Self::argument)?;
        Ok(Generator::While { start, condition, step, body: self.element()? })
    }
}

/// The operator, and how tightly it binds.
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
