//! Prints a syntax tree as text, the way `echo` shows a function.
//!
//! As in OpenSCAD, every binary operation gets parentheses: `function(x) x + 1` prints as `function(x) (x +
//! 1)`.

use std::fmt::{self, Display, Formatter};

use super::Symbols;
use super::ast::{
    Argument, BinaryOp, Expr, ExprKind, Form, Function, Generator, Import, Member, Modifier, Parameter,
    UnaryOp,
};
use crate::number::Rounded;

/// A node of the tree, together with the symbols that are needed to print the names in it.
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
            ExprKind::Form(form) => self.of(&**form).fmt(f),
        }
    }
}

impl Display for Printed<'_, Form> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let optional =
            |inner: &Option<Expr>| inner.as_ref().map_or(String::new(), |it| self.of(it).to_string());
        match self.0 {
            Form::Object(members) => {
                f.write_str("{ ")?;
                members.iter().try_for_each(|member| write!(f, "{}; ", self.of(member)))?;
                f.write_str("}")
            }
            Form::Record(fields) => write!(f, "{{{}}}", self.of(fields)),
            Form::Apply(callee, operand) => write!(f, "({} << {})", self.of(callee), self.of(operand)),
            Form::NumberList { first, second: None, last } => {
                write!(f, "[{}..{}]", self.of(first), self.of(last))
            }
            Form::NumberList { first, second, last } => {
                write!(f, "[{}, {}..{}]", self.of(first), optional(second), self.of(last))
            }
            Form::Slice { whole, first, last } => {
                write!(f, "{}[{}..{}]", self.of(whole), optional(first), optional(last))
            }
            Form::Defined(whole, name) => write!(f, "(defined {}.{})", self.of(whole), &self.1[*name]),
            Form::Only(names, object) => {
                let names: Vec<_> = names.iter().map(|&(_, name)| &self.1[name]).collect();
                write!(f, "(only({}) {})", names.join(", "), self.of(object))
            }
            Form::Overlay(base, extension) => write!(f, "({} overlay {})", self.of(base), self.of(extension)),
            Form::Modified(modifier, operand) => write!(f, "{modifier}{}", self.of(operand)),
            Form::Named { value: inner, .. } | Form::FunctionBody { body: inner, .. } => {
                self.of(inner).fmt(f)
            }
        }
    }
}

impl Display for Printed<'_, Member> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.0 {
            Member::Define(definition) => self.of(definition).fmt(f),
            Member::Import(Import::Include, object) => write!(f, "include {}", self.of(object)),
            Member::Import(Import::Use, object) => write!(f, "use {}", self.of(object)),
            Member::Import(Import::Overlay, object) => write!(f, "overlay {}", self.of(object)),
            Member::Shapes(shapes) => self.of(shapes).fmt(f),
        }
    }
}

impl Display for Modifier {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Modifier::Root => "!",
            Modifier::Highlight => "#",
            Modifier::Background => "%",
        })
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
            BinaryOp::Modulo => "mod",
            BinaryOp::Power => "^",
        })
    }
}
