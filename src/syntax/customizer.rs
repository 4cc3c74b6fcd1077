//! Finds the variables that OpenSCAD's Customizer offers, and turns the values of a saved set into
//! assignments.
//!
//! Given `width = 10; // [5:50]`, the saved value `"80"` becomes the assignment `width = 50`.

use super::lexer::{Lexeme, Token, tokenize};
use super::symbol::Symbols;

/// A variable that the Customizer offers: one with a literal value, at the top level, before the first
/// brace and outside the group `Hidden`.
struct Offered<'a> {
    name: &'a str,
    default: &'a Token,
    /// The text in brackets in the comment after the assignment, which is a range or a list of choices.
    limits: Option<&'a str>,
}

/// Returns the assignment for each of `values`, or `None` for one that fits no variable of the script. As
/// in OpenSCAD, a value is read as the type of the variable and clamped to its range.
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

        // A comment such as `/* [Hidden] */` before the statement starts a new group.
        let groups = text[std::mem::replace(&mut previous_end, end)..start].split("/*").skip(1);
        is_hidden = groups.filter_map(bracketed).last().map_or(is_hidden, |group| group.trim() == "Hidden");

        // Keep the statement if it assigns a literal.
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
    /// Writes a saved value as a literal of the variable's type, or returns `None` if it is not allowed.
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

    /// Reads a number, and clamps it to the variable's range.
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
