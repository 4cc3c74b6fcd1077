//! Source texts, and spans in them.
//!
//! All loaded files share one range of offsets, each file starting where the last one ended. A [`Span`] is
//! therefore only two numbers, and still identifies its file. This module imports nothing else of the
//! crate.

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

/// A range of bytes in one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Returns the span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceId(usize);

pub struct Source {
    /// The path of the file, with links resolved.
    pub path: PathBuf,
    /// The name that messages and models use: a path from the main file's folder or from a library folder.
    pub name: String,
    pub in_library: bool,
    pub dialect: Dialect,
    pub text: String,
    /// The offset of the file's first byte.
    pub start: u32,
    line_starts: std::cell::OnceCell<Vec<usize>>,
}

impl Source {
    /// Returns the empty span before the first character.
    pub fn beginning(&self) -> Span {
        Span { start: self.start, end: self.start }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Returns the number of the line that `span` starts on, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= self.offset(span.start))
    }

    /// Tells whether only white space stands before `span` in its line.
    pub fn starts_line(&self, span: Span) -> bool {
        self.text[self.line_starts()[self.line(span) - 1]..self.offset(span.start)].trim().is_empty()
    }

    /// Returns the line that `span` starts on, and the bytes of that line that the span covers.
    pub fn excerpt(&self, span: Span) -> (&str, Range<usize>) {
        let line_start = self.line_starts()[self.line(span) - 1];
        let text = self.text[line_start..].lines().next().unwrap_or("");
        let column = |position| text.floor_char_boundary(self.offset(position) - line_start);
        (text, column(span.start)..column(span.end))
    }

    pub fn text_at(&self, span: Span) -> &str {
        self.text.get(self.offset(span.start)..self.offset(span.end)).unwrap_or("")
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

/// All the files of one run.
#[derive(Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Adds a file. Returns `None` if the texts together outgrow what a span can address.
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
