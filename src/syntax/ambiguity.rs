//! Finds the geometry that depends on which dialect a file is taken for.
//!
//! In `difference() { for (x = xs) a(x); b(); }`, classic code makes one operand of the loop, and OpenSCAD2
//! one of each iteration. If all that a file draws is valid classic code, an unrelated definition has decided
//! between the two, and its author may not know.

use super::ast::{Expr, ExprKind, Form, Generator, InstantiationKind, Member, Modifier, Stmt};
use super::includer::{Includer, NoIncludes};
use super::lexer::{Lexeme, Token};
use super::parser::Parser;
use super::{Dialect, Span, Symbol};
use crate::diagnostic::Fault;

/// Returns the warnings for a file that was guessed to be OpenSCAD2, given its tokens and its `members`.
pub fn ambiguous_operands(
    lexemes: Vec<Lexeme>,
    members: &[Member],
    includer: &mut dyn Includer,
) -> Vec<Fault> {
    // The later operands of a difference are all subtracted, however they are grouped.
    let operations = [("difference", 1), ("intersection", usize::MAX), ("minkowski", usize::MAX)]
        .map(|(name, count)| (includer.symbols().intern(name), count));
    let mut warnings = vec![];
    for statement in drawing_statements(members) {
        statement.any(&mut |expression| {
            if let Some((callee, children)) = call_with_braces(expression)
                && let Some(&(_, count)) = operations.iter().find(|(name, _)| *name == callee)
            {
                warnings.extend(drawing_statements(children).take(count).filter_map(warning));
            }
            false
        });
    }
    if !warnings.is_empty() && draws_as_classic(lexemes, members, includer) { warnings } else { vec![] }
}

fn drawing_statements(members: &[Member]) -> impl Iterator<Item = &Expr> {
    members.iter().filter_map(|member| match member {
        Member::Shapes(statement) if draws(statement) => Some(statement),
        _ => None,
    })
}

fn draws(statement: &Expr) -> bool {
    match &statement.kind {
        ExprKind::Echo(_, None) | ExprKind::Assert(_, None) => false,
        ExprKind::Form(form) => !matches!(**form, Form::Modified(Modifier::Background, _)),
        _ => true,
    }
}

/// Takes `name(…) { … }` apart.
fn call_with_braces(expression: &Expr) -> Option<(Symbol, &[Member])> {
    let ExprKind::Form(form) = &expression.kind else { return None };
    let Form::Apply(call, children) = &**form else { return None };
    let ExprKind::Call(callee, _) = &call.kind else { return None };
    let ExprKind::Name(name) = callee.kind else { return None };
    Some((name, braces(children)?))
}

fn braces(expression: &Expr) -> Option<&[Member]> {
    let ExprKind::Form(form) = &expression.kind else { return None };
    if let Form::Object(members) = &**form { Some(members) } else { None }
}

/// Returns a warning if the dialects make different numbers of operands of this statement.
fn warning(operand: &Expr) -> Option<Fault> {
    let (span, message, remedy) = match braces(operand) {
        Some(members) if drawing_statements(members).count() > 1 => (
            operand.span,
            "these braces are one operand, because the file is read as OpenSCAD2; in classic OpenSCAD each shape in them is one",
            "write `union()` before them for one operand, or leave them out for several",
        ),
        _ => (
            bare_loop(operand)?,
            "this `for` gives an operand for each shape, because the file is read as OpenSCAD2; in classic OpenSCAD it gives one in all",
            "write `union() for (…) …` for one operand, or `each { for (…) …; }` for several",
        ),
    };
    let cause = "the file has syntax that only OpenSCAD2 has; `--dialect classic` shows where";
    Some(Fault::at(span, message).hint(remedy.to_owned()).hint(cause.to_owned()))
}

/// Finds a `for` whose shapes no braces or operation gather into one.
fn bare_loop(statement: &Expr) -> Option<Span> {
    let ExprKind::Generator(generator) = &statement.kind else { return None };
    match &**generator {
        Generator::For(..) => Some(statement.span),
        Generator::Let(_, body) => bare_loop(body),
        Generator::If { then, otherwise, .. } => bare_loop(then).or_else(|| bare_loop(otherwise.as_ref()?)),
        Generator::While { .. } | Generator::Each(_) => None,
    }
}

/// Tells whether the statements that draw are valid classic code, and place nothing that the file defines.
fn draws_as_classic(mut lexemes: Vec<Lexeme>, members: &[Member], includer: &mut dyn Includer) -> bool {
    // Each member reaches from its own start to that of the next.
    let (mut starts, mut defined) = (vec![], vec![]);
    for member in members {
        match member {
            Member::Import(..) => return false,
            Member::Shapes(statement) => starts.push((statement.span.start, draws(statement))),
            Member::Define(definition) => {
                starts.push((definition.span.start, false));
                defined.extend(definition.name);
            }
        }
    }
    lexemes.retain(|lexeme| {
        let begun = starts.partition_point(|&(start, _)| start <= lexeme.span.start);
        lexeme.token == Token::End || starts[..begun].last().is_some_and(|&(_, draws)| draws)
    });
    let parsed =
        Parser::new(lexemes, Dialect::Classic, &mut NoIncludes(includer)).statements_until(&Token::End);
    parsed.is_ok_and(|statements| !places_any(&statements, &defined))
}

fn places_any(statements: &[Stmt], names: &[Symbol]) -> bool {
    fn places(kind: &InstantiationKind, names: &[Symbol]) -> bool {
        match kind {
            InstantiationKind::Call { name, children, .. } => {
                names.contains(name) || places_any(children, names)
            }
            InstantiationKind::If { then, otherwise, .. } => {
                places_any(then, names) || otherwise.as_ref().is_some_and(|it| places_any(it, names))
            }
            InstantiationKind::Modified(_, inner) => places(&inner.kind, names),
        }
    }
    statements.iter().any(|statement| match statement {
        Stmt::Inline(inner) => places_any(inner, names),
        Stmt::Instance(instance) => places(&instance.kind, names),
        _ => false,
    })
}
