//! Reads the comment after an assignment, which gives a range, a step, a length or a menu.
//!
//! The whole comment must have one of those forms. With anything after it, as in `[1:9] mm`, it says nothing.

use super::parameter::{Choice, Control, ParameterValue, finite};

/// What a comment says, before the type of the variable is known.
enum Annotation {
    /// `0.5`: the step of a number, or the length of a string.
    Number(f64),
    /// `[50]`, `[5:50]` or `[5:0.5:50]`.
    Range { minimum: Option<f64>, step: Option<f64>, maximum: f64 },
    /// `[a, b]` or `[1:One, 2:Two]`.
    Menu(Vec<Choice>),
}

#[derive(PartialEq)]
enum Piece {
    /// A bracket, a comma or a colon.
    Mark(char),
    Number(f64),
    Word(String),
}

/// Returns the control for a variable with this comment and this value.
pub fn control(comment: &str, initial: &ParameterValue) -> Control {
    let numbers = match initial {
        ParameterValue::Number(number) => std::slice::from_ref(number),
        ParameterValue::Vector(numbers) => numbers,
        _ => &[],
    };
    match (initial, parse(&pieces(comment))) {
        (ParameterValue::Bool(_), _) => Control::Checkbox,
        (ParameterValue::Number(_) | ParameterValue::Text(_), Some(Annotation::Menu(mut choices))) => {
            if choices.iter().all(|choice| choice.value != *initial) {
                choices.insert(0, Choice { label: label(initial), value: initial.clone() });
            }
            Control::Menu(choices)
        }
        (ParameterValue::Text(_), Some(Annotation::Number(length))) => {
            Control::Text { max_length: (length >= 0.0).then_some(length as usize) }
        }
        (ParameterValue::Text(_), _) => Control::Text { max_length: None },
        (_, Some(Annotation::Range { minimum, step, maximum })) => Control::Number {
            minimum: minimum.map(|minimum| numbers.iter().copied().fold(minimum, f64::min)),
            maximum: Some(numbers.iter().copied().fold(maximum, f64::max)),
            step,
        },
        (_, Some(Annotation::Number(step))) => {
            Control::Number { minimum: None, maximum: None, step: Some(step) }
        }
        _ => Control::Number { minimum: None, maximum: None, step: None },
    }
}

fn parse(pieces: &[Piece]) -> Option<Annotation> {
    let inside = match pieces {
        [Piece::Number(number)] => return Some(Annotation::Number(*number)),
        [Piece::Mark('['), inside @ .., Piece::Mark(']')] => inside,
        _ => return None,
    };
    let fields = |entry: &[Piece]| entry.split(|it| *it == Piece::Mark(':')).map(phrase).collect();
    let entries = inside.split(|it| *it == Piece::Mark(',')).map(fields);
    let entries: Vec<Vec<_>> = entries.collect::<Option<_>>()?;

    // A lone entry of nothing but numbers is a range.
    use ParameterValue::Number;
    let range = |minimum, step, maximum| Some(Annotation::Range { minimum, step, maximum });
    if let [entry] = &entries[..] {
        match entry[..] {
            [Number(maximum)] => return range(None, None, maximum),
            [Number(minimum), Number(maximum)] => return range(Some(minimum), None, maximum),
            [Number(minimum), Number(step), Number(maximum)] => {
                return range(Some(minimum), Some(step), maximum);
            }
            _ => {}
        }
    }
    let choice = |entry: &Vec<ParameterValue>| match &entry[..] {
        [value @ shown] | [value, shown] => Some(Choice { label: label(shown), value: value.clone() }),
        _ => None,
    };
    entries.iter().map(choice).collect::<Option<_>>().map(Annotation::Menu)
}

/// Reads one number, or else words and numbers that make a string with one space between them.
fn phrase(pieces: &[Piece]) -> Option<ParameterValue> {
    if let [Piece::Number(number)] = pieces {
        return Some(ParameterValue::Number(*number));
    }
    let words = pieces.iter().map(|piece| match piece {
        Piece::Mark(_) => None,
        Piece::Number(number) => Some(short(*number)),
        Piece::Word(word) => Some(word.clone()),
    });
    let words: Vec<_> = words.collect::<Option<_>>()?;
    pieces.iter().any(|it| matches!(it, Piece::Word(_))).then(|| ParameterValue::Text(words.join(" ")))
}

fn label(value: &ParameterValue) -> String {
    match value {
        ParameterValue::Number(number) => short(*number),
        ParameterValue::Text(text) => text.clone(),
        other => other.to_string(),
    }
}

/// Formats a number as C's `%g` does, which is how the Customizer shows it.
fn short(number: f64) -> String {
    let rounded = format!("{number:.5e}");
    match rounded.split_once('e').and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?))) {
        Some((digits, power)) if !(-4..6).contains(&power) => {
            format!("{}e{power:+03}", digits.trim_end_matches('0').trim_end_matches('.'))
        }
        _ => rounded.parse().unwrap_or(number).to_string(),
    }
}

/// Splits a comment. Parentheses count as spaces, and a tab belongs to the word that it touches.
fn pieces(mut rest: &str) -> Vec<Piece> {
    let mut pieces = vec![];
    while !rest.is_empty() {
        let (word, after) = rest.split_at(rest.find(|it| "[],:\" ()".contains(it)).unwrap_or(rest.len()));
        match finite(word).filter(|_| word == word.trim()) {
            Some(number) => pieces.push(Piece::Number(number)),
            None if word.is_empty() || word == "\t" => {}
            None => pieces.push(Piece::Word(word.into())),
        }
        let mut after = after.chars();
        match after.next() {
            Some('"') => pieces.push(Piece::Word(quoted(&mut after))),
            Some(mark @ ('[' | ']' | ',' | ':')) => pieces.push(Piece::Mark(mark)),
            _ => {}
        }
        rest = after.as_str();
    }
    pieces
}

/// Reads the rest of a string, whose opening quote has been taken.
fn quoted(characters: &mut std::str::Chars<'_>) -> String {
    let mut text = String::new();
    while let Some(character) = characters.next().filter(|&it| it != '"') {
        text.extend(match character {
            '\\' => characters.next().map(|escaped| match escaped {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                other => other,
            }),
            other => Some(other),
        });
    }
    text
}
