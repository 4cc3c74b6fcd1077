//! Text that is made of lines of words, with comments after `#`.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use crate::shared::text::{finite, unexpected};
use crate::{Place, ReadError};

/// The lines that have a word, of a text from [`decode_text`](crate::decode_text).
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    rest: &'a str,
    read: usize,
    continues: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        // Old programs pad a file with zeros, or end it with Ctrl-Z.
        Self { rest: text.trim_end_matches(['\0', '\x1a']), read: 0, continues: false }
    }

    /// Lets a line that ends with a backslash go on in the next.
    pub fn with_continuation(self) -> Self {
        Self { continues: true, ..self }
    }

    /// The next line, or an error that says what it should have held.
    pub fn expect(&mut self, expected: impl fmt::Display) -> Result<Line<'a>, ReadError> {
        self.next().ok_or_else(|| {
            let cause = format!("expected {expected}, found the end of the file");
            ReadError::invalid(Place::Line(self.read.max(1)), cause)
        })
    }

    fn take_line(&mut self) -> &'a str {
        let mut length = 0;
        for piece in self.rest.split_inclusive('\n') {
            length += piece.len();
            self.read += 1;
            if !(self.continues && piece.trim_end().ends_with('\\') && !piece.contains('#')) {
                break;
            }
        }
        let line;
        (line, self.rest) = self.rest.split_at(length);
        line
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let line = Line { number: self.read + 1, rest: self.take_line() };
            if !line.is_empty() {
                return Some(line);
            }
        }
        None
    }
}

/// What is left of a line. Iterates over its words.
#[derive(Clone)]
pub(crate) struct Line<'a> {
    number: usize,
    rest: &'a str,
}

impl<'a> Line<'a> {
    pub fn is_empty(&self) -> bool {
        self.clone().next().is_none()
    }

    /// Takes `prefix` off the next word, if that starts with it in any case.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let split = self.rest.trim_start().split_at_checked(prefix.len());
        let Some((_, rest)) = split.filter(|(start, _)| start.eq_ignore_ascii_case(prefix)) else {
            return false;
        };
        self.rest = rest;
        true
    }

    /// The next word as a `T`, which `expected` describes.
    pub fn parse<T: FromStr>(&mut self, expected: &str) -> Result<T, ReadError> {
        let word = self.next().unwrap_or_default();
        word.parse().map_err(|_| self.unexpected(word, expected))
    }

    pub fn number(&mut self) -> Result<f64, ReadError> {
        let word = self.next().unwrap_or_default();
        finite(word).ok_or_else(|| self.unexpected(word, "a finite number"))
    }

    pub fn triple(&mut self) -> Result<[f64; 3], ReadError> {
        Ok([self.number()?, self.number()?, self.number()?])
    }

    /// All that is left, as one name. Names such as `Material #2` are common, so only a `#` that
    /// stands alone starts a comment here.
    pub fn name(&self) -> Cow<'a, str> {
        let name = self.rest.split_once(" # ").map_or(self.rest, |(name, _)| name).trim();
        if !name.contains('\n') {
            return name.into();
        }
        name.lines().map(|piece| piece.trim_matches(separates)).collect::<Vec<_>>().join(" ").into()
    }

    pub fn unexpected(&self, word: &str, expected: &str) -> ReadError {
        match word {
            "" => self.error(format!("expected {expected}, found the end of the line")),
            _ => self.error(unexpected(word, expected)),
        }
    }

    pub fn error(&self, cause: impl fmt::Display) -> ReadError {
        ReadError::invalid(self.place(), cause)
    }

    pub fn place(&self) -> Place {
        Place::Line(self.number)
    }
}

impl<'a> Iterator for Line<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let start = self.rest.trim_start_matches(separates);
        let word;
        (word, self.rest) = start.split_at(start.find(|c| separates(c) || c == '#').unwrap_or(start.len()));
        (!word.is_empty()).then_some(word)
    }
}

fn separates(c: char) -> bool {
    c.is_whitespace() || c == '\\'
}
