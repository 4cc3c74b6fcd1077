//! The grammar of the expressions that only OpenSCAD2 has. Its new words are keywords only where a name
//! could not stand, so that they remain usable as the names of arguments and fields.

use super::ast::{BinaryOp, Expr, ExprKind, Form, Modifier, UnaryOp};
use super::includer::Parsed;
use super::lexer::Token;
use super::parser::Parser;
use super::{Span, Symbol};
use crate::diagnostic::Fault;

impl Parser<'_> {
    pub fn form(&self, start: Span, form: Form) -> Expr {
        self.finish(start, ExprKind::Form(Box::new(form)))
    }

    /// Parses `a overlay b` and `f << x`, which bind more loosely than all other operators.
    pub fn overlay_or_pipe(&mut self, start: Span, mut left: Expr) -> Parsed<Expr> {
        while *self.peek() == Token::Name(Symbol::OVERLAY) {
            self.advance();
            self.deepen()?;
            let extension = self.binary(0)?;
            left = self.form(start, Form::Overlay(left, extension));
        }
        if !self.eat(&Token::ShiftLeft) {
            return Ok(left);
        }
        let operand = self.expression()?;
        Ok(self.form(start, Form::Apply(left, operand)))
    }

    /// Returns the operator that the next word spells, and its precedence.
    pub fn infix_word(&self) -> Option<(BinaryOp, u8)> {
        match *self.peek() {
            Token::Name(Symbol::OR) => Some((BinaryOp::Or, 1)),
            Token::Name(Symbol::AND) => Some((BinaryOp::And, 2)),
            Token::Name(Symbol::MOD) => Some((BinaryOp::Modulo, 9)),
            _ => None,
        }
    }

    /// Tells whether `not`, `defined` or `only` comes next as an operator, and not as a name.
    pub fn at_prefix_word(&self) -> bool {
        match *self.peek() {
            Token::Name(Symbol::NOT) if matches!(self.peek_at(1), Token::OpenBracket | Token::Minus) => true,
            Token::Name(Symbol::NOT | Symbol::DEFINED) => {
                self.operand_at(1) || *self.peek_at(1) == Token::OpenParen
            }
            Token::Name(Symbol::ONLY) if *self.peek_at(1) == Token::OpenParen => {
                let after = self.after_parentheses(1);
                self.operand_at(after) || *self.peek_at(after) == Token::OpenParen
            }
            _ => false,
        }
    }

    /// Parses a modifier or a prefix word with its operand, if one comes next.
    pub fn prefixed(&mut self) -> Parsed<Option<Expr>> {
        let (start, token) = (self.span(), self.peek().clone());
        if !self.at_prefix_word() && !matches!(token, Token::Bang | Token::Hash | Token::Percent) {
            return Ok(None);
        }
        self.advance();
        let mut names = vec![];
        if token == Token::Name(Symbol::ONLY) {
            self.advance();
            names = self.separated(&Token::CloseParen, "`,` or `)`", |it| Ok((it.span(), it.name()?)))?;
        }
        let operand = self.nested(Self::unary)?;
        let form = match token {
            Token::Bang => Form::Modified(Modifier::Root, operand),
            Token::Hash => Form::Modified(Modifier::Highlight, operand),
            Token::Percent => Form::Modified(Modifier::Background, operand),
            Token::Name(Symbol::ONLY) => Form::Only(names, operand),
            Token::Name(Symbol::NOT) => {
                return Ok(Some(
                    self.finish(start, ExprKind::Unary(UnaryOp::Not, as_condition(operand).into())),
                ));
            }
            _ => match operand.kind {
                ExprKind::Member(whole, name) => Form::Defined(*whole, name),
                _ => {
                    return Err(Fault::at(
                        operand.span,
                        "syntax error: `defined` needs a field, as in `defined r.a`",
                    )
                    .into());
                }
            },
        };
        Ok(Some(self.form(start, form)))
    }

    /// Parses the application `f x` if an operand follows `callee`, and otherwise returns `callee`.
    pub fn juxtaposed(&mut self, start: Span, callee: Expr) -> Parsed<Expr> {
        if !self.can_be_applied(&callee) || !self.operand_ahead() {
            return Ok(callee);
        }
        let operand = match self.peek() {
            Token::Let | Token::If | Token::Function => self.expression()?,
            _ => self.nested(Self::unary)?,
        };
        Ok(self.form(start, Form::Apply(callee, operand)))
    }

    pub fn can_be_applied(&self, callee: &Expr) -> bool {
        let is_name = matches!(callee.kind, ExprKind::Name(_) | ExprKind::Member(..) | ExprKind::Index(_));
        is_name || self.follows(&Token::CloseParen)
    }

    /// Tells whether an operand comes next that cannot be taken for the rest of an expression, or for a
    /// definition.
    pub fn operand_ahead(&self) -> bool {
        self.operand_at(0) && !self.definition_ahead()
    }

    fn operand_at(&self, ahead: usize) -> bool {
        use Token::{Bang, False, Function, Hash, If, Let, Name, Number, OpenBrace, Text, True, Undef};
        match self.peek_at(ahead) {
            &Name(Symbol::AND | Symbol::OR | Symbol::MOD | Symbol::OVERLAY) => false,
            Name(_) | Number(_) | Text(_) | True | False | Undef | OpenBrace | Hash | Bang | Let | If
            | Function => true,
            _ => false,
        }
    }

    /// Parses an index or a slice, after `whole[`. `merge[a, b]` is instead a call with a list.
    pub fn subscript(&mut self, start: Span, whole: Expr) -> Parsed<ExprKind> {
        if matches!(whole.kind, ExprKind::Name(Symbol::MERGE)) {
            let value = self.list_or_range(start)?;
            return Ok(ExprKind::Call(
                whole.into(),
                vec![super::ast::Argument { name: None, span: value.span, value }],
            ));
        }
        let first = (!self.at(&Token::DotDot)).then(|| self.expression()).transpose()?;
        let kind = match (first, self.eat(&Token::DotDot)) {
            (Some(index), false) => ExprKind::Index(Box::new([whole, index])),
            (first, _) => {
                let last = (!self.at(&Token::CloseBracket)).then(|| self.expression()).transpose()?;
                ExprKind::Form(Box::new(Form::Slice { whole, first, last }))
            }
        };
        self.expect(&Token::CloseBracket, "`]`")?;
        Ok(kind)
    }

    /// Parses the rest of `[first..last]` or `[first, second..last]`, after the dots.
    pub fn number_list(&mut self, start: Span, first: Expr, second: Option<Expr>) -> Parsed<Expr> {
        let last = self.expression()?;
        self.expect(&Token::CloseBracket, "`]`")?;
        Ok(self.form(start, Form::NumberList { first, second, last }))
    }
}

/// Makes a leading `!` the logical operator, because only the truth of a condition counts. So
/// `if (!shapes)` asks whether the list is empty, and flags nothing.
pub fn as_condition(expression: Expr) -> Expr {
    let kind = match expression.kind {
        ExprKind::Form(form) => match *form {
            Form::Modified(Modifier::Root, operand) => {
                ExprKind::Unary(UnaryOp::Not, as_condition(operand).into())
            }
            other => ExprKind::Form(Box::new(other)),
        },
        other => other,
    };
    Expr { kind, span: expression.span }
}
