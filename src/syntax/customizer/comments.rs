//! Finds the comments that give an assignment its group, its description and its annotation. The Customizer
//! pairs them by their lines.

use rustc_hash::FxHashMap;

use crate::syntax::lexer::{Lexeme, Token};

/// The comments of a text. Lines are counted from 0.
pub struct Comments<'a> {
    line_starts: Vec<usize>,
    /// For each line with a `//` comment, its text and whether it starts in the first column.
    line_comments: FxHashMap<usize, (&'a str, bool)>,
    /// How many statements end on each line.
    statement_ends: FxHashMap<usize, usize>,
    /// The lines on which groups begin, in order, with their names.
    groups: Vec<(usize, String)>,
}

impl<'a> Comments<'a> {
    pub fn new(text: &'a str, lexemes: &[Lexeme]) -> Self {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let (line_comments, statement_ends, groups) = Default::default();
        let mut comments = Comments { line_starts, line_comments, statement_ends, groups };
        let mut gap_start = 0;
        for lexeme in lexemes {
            let gap_end = if lexeme.token == Token::End { text.len() } else { lexeme.span.start as usize };
            comments.add_gap(&text[..gap_end], gap_start);
            gap_start = lexeme.span.end as usize;
            if lexeme.token == Token::Semicolon {
                *comments.statement_ends.entry(comments.line_of(lexeme)).or_default() += 1;
            }
        }
        comments
    }

    /// Adds the comments from `start` to the end of `text`, where there is no token.
    fn add_gap(&mut self, text: &'a str, mut start: usize) {
        while let Some(at) = text.get(start..).and_then(|gap| gap.find('/')).map(|offset| start + offset) {
            let (line, is_block) = (self.line_at(at), text[at..].starts_with("/*"));
            let (rest, closing) =
                (text.get(at + 2..).unwrap_or_default(), if is_block { "*/" } else { "\n" });
            let body = rest.split(closing).next().unwrap_or(rest);
            if !is_block {
                self.line_comments.insert(line, (body.trim_end_matches('\r'), at == self.line_starts[line]));
            } else if !body.contains('\n') {
                self.groups.push((line, group_name(body)));
            }
            start = at + 2 + body.len() + closing.len();
        }
    }

    pub fn line_of(&self, lexeme: &Lexeme) -> usize {
        self.line_at(lexeme.span.start as usize)
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// Every block comment of one line begins a group, even one without brackets.
    pub fn group(&self, line: usize) -> &str {
        let above = &self.groups[..self.groups.partition_point(|(start, _)| *start < line)];
        above.last().map_or("Parameters", |(_, name)| name)
    }

    pub fn description(&self, line: usize) -> String {
        match line.checked_sub(1).and_then(|above| self.line_comments.get(&above)) {
            Some((text, true)) => text.trim_start_matches([' ', '\t']).replace("//", " "),
            _ => String::new(),
        }
    }

    /// The comment at the end of the line, unless several statements share it.
    pub fn annotation(&self, line: usize) -> &str {
        let is_shared = self.statement_ends.get(&line).is_some_and(|&count| count > 1);
        self.line_comments.get(&line).filter(|_| !is_shared).map_or("", |(text, _)| text)
    }
}

/// Joins all that stands in brackets, so `[Box] [Lid]` names the group `Box-Lid`.
fn group_name(comment: &str) -> String {
    let closed = comment.split_inclusive(']').filter_map(|piece| piece.strip_suffix(']'));
    let names = closed.filter_map(|piece| Some(piece.split_once('[')?.1)).skip_while(|name| name.is_empty());
    Vec::from_iter(names).join("-").trim().into()
}
