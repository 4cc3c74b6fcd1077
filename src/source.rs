//! Source texts, and places in them.

use std::ops::Range;
use std::path::{Path, PathBuf};

/// The language of a script.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// OpenSCAD as it is.
    #[default]
    Classic,
    /// OpenSCAD2: one namespace, lexical scope, and scripts as objects.
    OpenScad2,
}

/// A stretch of text. Offsets run on through all loaded files, so they also identify the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceId(usize);

pub struct Source {
    /// Where the file is, with links resolved.
    pub path: PathBuf,
    /// What messages and models call it: a path from the main file's folder or from a library folder.
    pub name: String,
    pub in_library: bool,
    pub dialect: Dialect,
    pub text: String,
    pub start: u32,
    line_starts: std::cell::OnceCell<Vec<usize>>,
}

impl Source {
    /// The place before its first character.
    pub fn beginning(&self) -> Span {
        Span { start: self.start, end: self.start }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// The line that `span` starts on, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= self.offset(span.start))
    }

    /// Whether only white space stands before `span` in its line.
    pub fn starts_line(&self, span: Span) -> bool {
        self.text[self.line_starts()[self.line(span) - 1]..self.offset(span.start)].trim().is_empty()
    }

    pub fn excerpt(&self, span: Span) -> (&str, Range<usize>) {
        let line_start = self.line_starts()[self.line(span) - 1];
        let text = self.text[line_start..].lines().next().unwrap_or("");
        let column = |position| text.floor_char_boundary(self.offset(position) - line_start);
        (text, column(span.start)..column(span.end))
    }

    fn offset(&self, position: u32) -> usize {
        (position.saturating_sub(self.start) as usize).min(self.text.len())
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        })
    }
}

#[derive(Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Returns `None` when the texts together outgrow what a span can address.
    pub fn add(&mut self, path: PathBuf, name: String, in_library: bool, text: String) -> Option<SourceId> {
        // The gap keeps the end of one file apart from the start of the next.
        let start = self.0.last().map_or(0, |last| last.start + last.text.len() as u32 + 1);
        u32::try_from(start as usize + text.len() + 1).ok()?;
        self.0.push(Source {
            path,
            name,
            in_library,
            dialect: Dialect::Classic,
            text,
            start,
            line_starts: Default::default(),
        });
        Some(SourceId(self.0.len() - 1))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.0.iter()
    }

    pub fn set_dialect(&mut self, id: SourceId, dialect: Dialect) {
        self.0[id.0].dialect = dialect;
    }

    pub fn containing(&self, span: Span) -> &Source {
        &self.0[self.0.partition_point(|source| source.start <= span.start) - 1]
    }
}

impl std::ops::Index<SourceId> for Sources {
    type Output = Source;

    fn index(&self, id: SourceId) -> &Source {
        &self.0[id.0]
    }
}
