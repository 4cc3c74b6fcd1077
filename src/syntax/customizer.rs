//! The variables that OpenSCAD's Customizer offers, and the values that a saved set gives them.

use super::lexer::{Lexeme, Token, tokenize};
use super::symbol::Symbols;

/// A top-level variable with a literal value, before the first brace and outside the group `Hidden`.
struct Offered<'a> {
    name: &'a str,
    default: &'a Token,
    /// What a comment after it has in brackets: a range, or the choices.
    limits: Option<&'a str>,
}

/// The assignment that each of `values` stands for in this script, if it fits a variable. As in OpenSCAD,
/// a value is read as the type of the variable and kept to its range.
pub fn customizer_assignments(text: &str, values: &[(String, String)]) -> Vec<Option<String>> {
    if values.is_empty() {
        return vec![];
    }
    let lexemes = tokenize(text, 0, &mut Symbols::default());
    let offered = offered(text, &lexemes);
    let assignment = |(name, value): &(String, String)| {
        let variable = offered.iter().rfind(|variable| variable.name == name)?;
        Some(format!("{name} = {}", variable.literal(value)?))
    };
    values.iter().map(assignment).collect()
}

fn offered<'a>(text: &'a str, lexemes: &'a [Lexeme]) -> Vec<Offered<'a>> {
    let head = lexemes.split(|it| it.token == Token::OpenBrace).next().unwrap_or_default();
    let ends_statement =
        |it: &Lexeme| matches!(it.token, Token::Semicolon | Token::Include(_) | Token::Use(_));
    let (mut offered, mut is_hidden, mut previous_end) = (vec![], false, 0);
    for statement in head.split_inclusive(ends_statement) {
        let (start, end) =
            (statement[0].span.start as usize, statement[statement.len() - 1].span.end as usize);
        let groups = text[std::mem::replace(&mut previous_end, end)..start].split("/*").skip(1);
        is_hidden = groups.filter_map(bracketed).last().map_or(is_hidden, |group| group.trim() == "Hidden");

        let [name, Lexeme { token: Token::Assign, .. }, value @ .., _] = statement else { continue };
        let is_literal = match value {
            [Lexeme { token: Token::Text(_) | Token::True | Token::False, .. }] => true,
            _ => value.iter().enumerate().all(|(index, it)| match it.token {
                Token::Number(_) | Token::OpenBracket | Token::CloseBracket | Token::Comma => true,
                Token::Minus => index == 0 || !matches!(value[index - 1].token, Token::Number(_)),
                _ => false,
            }),
        };
        if let (true, false, [first, ..]) = (is_literal, is_hidden, value) {
            let comment = text[end..].lines().next().and_then(|rest| rest.trim_start().strip_prefix("//"));
            let name = &text[start..name.span.end as usize];
            offered.push(Offered { name, default: &first.token, limits: comment.and_then(bracketed) });
        }
    }
    offered
}

fn bracketed(comment: &str) -> Option<&str> {
    Some(comment.trim_start().strip_prefix('[')?.split_once(']')?.0)
}

impl Offered<'_> {
    fn literal(&self, value: &str) -> Option<String> {
        let choices =
            self.limits.filter(|limits| limits.contains(',') && *self.default != Token::OpenBracket);
        let is_choice = |choice: &str| {
            let choice = choice.split(':').next().unwrap_or(choice).trim().trim_matches('"');
            choice == value || choice.parse::<f64>().is_ok_and(|number| value.parse() == Ok(number))
        };
        if choices.is_some_and(|choices| !choices.split(',').any(is_choice)) {
            return None;
        }
        match self.default {
            Token::Text(_) => {
                Some(format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")))
            }
            Token::True | Token::False => match value {
                "true" | "1" => Some("true".into()),
                "false" | "0" => Some("false".into()),
                _ => None,
            },
            Token::OpenBracket => {
                let items = value.trim().strip_prefix('[')?.strip_suffix(']')?.split(',');
                Some(format!(
                    "[{}]",
                    items.map(|item| self.number(item)).collect::<Option<Vec<_>>>()?.join(", ")
                ))
            }
            _ => self.number(value),
        }
    }

    fn number(&self, value: &str) -> Option<String> {
        let parse = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
        let number = parse(value)?;
        let range: Option<Vec<_>> = self.limits.and_then(|limits| limits.split(':').map(parse).collect());
        let kept = match range.as_deref() {
            Some(&[greatest]) => number.min(greatest).max(0.0),
            Some(&[least, .., greatest]) => number.min(greatest).max(least),
            _ => number,
        };
        Some(kept.to_string())
    }
}
