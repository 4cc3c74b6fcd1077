//! Syntax back to text, the way `echo` shows a function.

use std::fmt::{self, Display, Formatter};

use super::Symbols;
use super::ast::{Argument, BinaryOp, Expr, ExprKind, Function, Generator, Parameter, UnaryOp};
use crate::number::Rounded;

pub struct Printed<'a, T: ?Sized>(pub &'a T, pub &'a Symbols);

impl<'a, T: ?Sized> Printed<'a, T> {
    fn of<U: ?Sized>(&self, inner: &'a U) -> Printed<'a, U> {
        Printed(inner, self.1)
    }
}

impl<'a, T> Display for Printed<'a, Vec<T>>
where
    Printed<'a, T>: Display,
{
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (index, item) in self.0.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { ", " }, self.of(item))?;
        }
        Ok(())
    }
}

impl Display for Printed<'_, Argument> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(name) = self.0.name {
            write!(f, "{} = ", &self.1[name])?;
        }
        self.of(&self.0.value).fmt(f)
    }
}

impl Display for Printed<'_, Parameter> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.1[self.0.name])?;
        self.0.default.iter().try_for_each(|default| write!(f, " = {}", self.of(default)))
    }
}

impl Display for Printed<'_, Function> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "function({}) {}", self.of(&self.0.parameters), self.of(&self.0.body))
    }
}

impl Display for Printed<'_, Expr> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let of = |inner| self.of::<Expr>(inner);
        match &self.0.kind {
            ExprKind::Undef => f.write_str("undef"),
            ExprKind::Bool(truth) => truth.fmt(f),
            ExprKind::Number(number) => Rounded(*number).fmt(f),
            ExprKind::Text(text) => write_quoted(f, text),
            ExprKind::Name(name) => f.write_str(&self.1[*name]),
            ExprKind::Unary(op, operand) => write!(f, "{op}{}", of(operand)),
            ExprKind::Binary(op, sides) => write!(f, "({} {op} {})", of(&sides[0]), of(&sides[1])),
            ExprKind::Conditional(parts) => {
                write!(f, "({} ? {} : {})", of(&parts[0]), of(&parts[1]), of(&parts[2]))
            }
            ExprKind::Index(parts) => write!(f, "{}[{}]", of(&parts[0]), of(&parts[1])),
            ExprKind::Member(whole, name) => write!(f, "{}.{}", of(whole), &self.1[*name]),
            ExprKind::Call(callee, arguments) => match callee.kind {
                ExprKind::Name(_) => write!(f, "{}({})", of(callee), self.of(arguments)),
                _ => write!(f, "({})({})", of(callee), self.of(arguments)),
            },
            ExprKind::Range(ends, None) => write!(f, "[{} : {}]", of(&ends[0]), of(&ends[1])),
            ExprKind::Range(ends, Some(step)) => {
                write!(f, "[{} : {} : {}]", of(&ends[0]), of(step), of(&ends[1]))
            }
            ExprKind::List(elements) => write!(f, "[{}]", self.of(elements)),
            ExprKind::Function(function) => self.of(&**function).fmt(f),
            ExprKind::Let(bindings, body) => write!(f, "let({}) {}", self.of(bindings), of(body)),
            ExprKind::Assert(arguments, then) | ExprKind::Echo(arguments, then) => {
                let keyword = if matches!(self.0.kind, ExprKind::Echo(..)) { "echo" } else { "assert" };
                write!(f, "{keyword}({})", self.of(arguments))?;
                then.iter().try_for_each(|then| write!(f, " {}", of(then)))
            }
            ExprKind::Generator(generator) => self.of(&**generator).fmt(f),
        }
    }
}

impl Display for Printed<'_, Generator> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.0 {
            Generator::For(bindings, body) => write!(f, "for({}) ({})", self.of(bindings), self.of(body)),
            Generator::Let(bindings, body) => write!(f, "let({}) ({})", self.of(bindings), self.of(body)),
            Generator::While { start, condition, step, body } => {
                write!(
                    f,
                    "for({};{};{}) {}",
                    self.of(start),
                    self.of(condition),
                    self.of(step),
                    self.of(body)
                )
            }
            Generator::If { condition, then, otherwise } => {
                write!(f, "if({}) ({})", self.of(condition), self.of(then))?;
                otherwise.iter().try_for_each(|otherwise| write!(f, " else ({})", self.of(otherwise)))
            }
            Generator::Each(inner) => write!(f, "each ({})", self.of(inner)),
        }
    }
}

fn write_quoted(f: &mut Formatter, text: &str) -> fmt::Result {
    f.write_str("\"")?;
    for character in text.chars() {
        match character {
            '\t' | '\n' | '\r' | '"' | '\\' => character.escape_default().fmt(f)?,
            _ => character.fmt(f)?,
        }
    }
    f.write_str("\"")
}

impl Display for UnaryOp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            UnaryOp::Negate => "-",
            UnaryOp::Not => "!",
            UnaryOp::Complement => "~",
        })
    }
}

impl Display for BinaryOp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            BinaryOp::Or => "||",
            BinaryOp::And => "&&",
            BinaryOp::Equal => "==",
            BinaryOp::NotEqual => "!=",
            BinaryOp::Less => "<",
            BinaryOp::LessEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterEqual => ">=",
            BinaryOp::BitOr => "|",
            BinaryOp::BitAnd => "&",
            BinaryOp::ShiftLeft => "<<",
            BinaryOp::ShiftRight => ">>",
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder => "%",
            BinaryOp::Power => "^",
        })
    }
}
