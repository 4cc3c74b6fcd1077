//! Finds the top-level assignments among the tokens of a script, and reads those values that are literals.

use indexmap::IndexMap;

use super::parameter::ParameterValue;
use crate::syntax::lexer::{Lexeme, Token};

/// The Customizer offers no longer vector than this.
const MOST_ITEMS: usize = 4;

/// Lists the variables in the order of their first assignments. Each has the first token of its last assignment,
/// and the value of that if it is a literal.
pub fn top_level<'a>(
    text: &'a str,
    lexemes: &'a [Lexeme],
) -> IndexMap<&'a str, (&'a Lexeme, Option<ParameterValue>)> {
    let mut depth = 0_usize;
    let statements = lexemes.split_inclusive(|lexeme| {
        match lexeme.token {
            Token::OpenBrace | Token::OpenBracket | Token::OpenParen => depth += 1,
            Token::CloseBrace | Token::CloseBracket | Token::CloseParen => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
            && matches!(
                lexeme.token,
                Token::Semicolon | Token::CloseBrace | Token::Include(_) | Token::Use(_)
            )
    });
    let assignments = statements.filter_map(|statement| match statement {
        [
            name @ Lexeme { token: Token::Name(_), span },
            Lexeme { token: Token::Assign, .. },
            value @ ..,
            _,
        ] => Some((&text[span.start as usize..span.end as usize], (name, literal(value)))),
        _ => None,
    });
    assignments.collect()
}

fn literal(tokens: &[Lexeme]) -> Option<ParameterValue> {
    match without_parentheses(tokens) {
        [Lexeme { token: Token::True, .. }] => Some(ParameterValue::Bool(true)),
        [Lexeme { token: Token::False, .. }] => Some(ParameterValue::Bool(false)),
        [Lexeme { token: Token::Text(text), .. }] => Some(ParameterValue::Text(text.to_string())),
        [Lexeme { token: Token::OpenBracket, .. }, items @ .., Lexeme { token: Token::CloseBracket, .. }] => {
            let items = items.split(|it| it.token == Token::Comma).filter(|item| !item.is_empty());
            let numbers: Vec<_> = items.map(number).collect::<Option<_>>()?;
            (1..=MOST_ITEMS).contains(&numbers.len()).then_some(ParameterValue::Vector(numbers))
        }
        other => number(other).map(ParameterValue::Number),
    }
}

/// Reads a number under any signs and parentheses.
fn number(mut tokens: &[Lexeme]) -> Option<f64> {
    let mut sign = 1.0;
    loop {
        let (first, rest) = without_parentheses(tokens).split_first()?;
        match first.token {
            Token::Number(number) if rest.is_empty() && number.is_finite() => return Some(sign * number),
            Token::Minus => sign = -sign,
            Token::Plus => {}
            _ => return None,
        }
        tokens = rest;
    }
}

fn without_parentheses(mut tokens: &[Lexeme]) -> &[Lexeme] {
    while let [Lexeme { token: Token::OpenParen, .. }, inner @ .., Lexeme { token: Token::CloseParen, .. }] =
        tokens
    {
        tokens = inner;
    }
    tokens
}
