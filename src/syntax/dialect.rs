//! Parses a script whose dialect may be unknown.
//!
//! A file is classic if it parses as classic and neither calls `script()` nor measures a shape. Otherwise
//! it is parsed as OpenSCAD2. If both attempts fail, the error comes from the one that got further.

use super::ast::{Member, Stmt};
use super::includer::{Includer, NoIncludes, Parsed};
use super::lexer::{Lexeme, Token};
use super::parser::Parser;
use super::{Dialect, Span};
use crate::diagnostic::{Cause, Fault};

pub enum ParsedScript {
    Classic(Vec<Stmt>),
    OpenScad2(Vec<Member>),
}

/// Parses a file in the given dialect, or else in the one that it turns out to have. `lexemes` is called
/// again for the second attempt.
pub fn parse_script(
    lexemes: impl Fn(&mut dyn Includer) -> Vec<Lexeme>,
    dialect: Option<Dialect>,
    includer: &mut dyn Includer,
) -> Parsed<ParsedScript> {
    let first = lexemes(includer);
    let classic_only = first.windows(2).find_map(classic_only_syntax);
    let script = includer.symbols().intern("script");
    let calls_script = first
        .windows(2)
        .any(|pair| pair[0].token == Token::Name(script) && pair[1].token == Token::OpenParen);
    let calls_own_builtin = calls_script || classic_only.is_none() && measures_shapes(&first, includer);
    let as_openscad2 = |includer: &mut dyn Includer| {
        let lexemes = lexemes(includer);

        Parser::new(lexemes, Dialect::OpenScad2, &mut NoIncludes(includer)).members_until(&Token::End)
    };
    if dialect == Some(Dialect::OpenScad2) {
        return match classic_only {
            Some(span) => {
                Err(Fault::at(span, "this is classic syntax, which OpenSCAD2 does not have").into())
            }
            None => as_openscad2(includer).map(ParsedScript::OpenScad2),
        };
    }

    // Try the classic grammar first.
    let own = first[0].span.start..=first[first.len() - 1].span.end;
    let classic_fault = match Parser::new(first, Dialect::Classic, includer).statements_until(&Token::End) {
        Ok(_) if dialect.is_none() && calls_own_builtin && classic_only.is_none() => {
            return as_openscad2(includer).map(ParsedScript::OpenScad2);
        }
        Ok(statements) => return Ok(ParsedScript::Classic(statements)),
        Err(fault) => fault,
    };

    // Only a syntax error in this file itself can mean that it is OpenSCAD2.
    let is_own_syntax =
        |span: &Span| own.contains(&span.start) && matches!(classic_fault.cause, Cause::Syntax { .. });
    let Some(stop) = classic_fault.span.filter(|span| dialect.is_none() && is_own_syntax(span)) else {
        return Err(classic_fault);
    };
    match (as_openscad2(includer), classic_only) {
        (Err(fault), _) if fault.span.is_none_or(|span| span.start <= stop.start) => Err(classic_fault),
        (parsed, None) => parsed.map(ParsedScript::OpenScad2),
        // A missing `;` also reads as OpenSCAD2, which applies one line to the next.
        (_, Some(_)) if includer.starts_line(stop) && classic_fault.cause == Cause::Syntax { wants_semicolon: true } => Err(classic_fault),
        (_, Some(classic)) => Err(Box::new(Fault {
            related: Some((classic, "this is classic syntax")),
            ..Fault::at(stop, "this is OpenSCAD2 syntax, in a file that is otherwise classic")
                .hint("keep each file to one dialect; OpenSCAD2 loads a classic file with `script(\"file.scad\")`".to_owned())
                .hint(format!("read as classic, it is a {}", classic_fault.message))
                .hint(classic_fault.hints.first().cloned())
        })),
    }
}

/// Finds a construct that only classic code has: a named `module` or `function`, or an `include` or `use`
/// of a `<path>`.
fn classic_only_syntax(pair: &[Lexeme]) -> Option<Span> {
    match (&pair[0].token, &pair[1].token) {
        (Token::Module | Token::Function, Token::Name(_)) => Some(pair[0].span.to(pair[1].span)),
        (Token::Include(_) | Token::Use(_), _) => Some(pair[0].span),
        _ => None,
    }
}

/// Tells whether a measuring function is called. A name that also occurs without a call may be a variable
/// that holds the script's own function, and does not count.
fn measures_shapes(lexemes: &[Lexeme], includer: &mut dyn Includer) -> bool {
    ["bounds_of", "volume_of", "area_of"].into_iter().any(|name| {
        let name = Token::Name(includer.symbols().intern(name));
        let mut uses = lexemes.windows(2).filter(|pair| pair[0].token == name).peekable();
        uses.peek().is_some() && uses.all(|pair| pair[1].token == Token::OpenParen)
    })
}
