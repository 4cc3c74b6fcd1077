//! What a conversion leaves out.

use std::fmt;

use indexmap::IndexSet;

/// A damaged file can have any number of unknown things, and a note is for reading.
const MOST_FOUND: usize = 16;

/// A sentence for the user about something that a conversion left out or changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    text: String,
    is_on_flaw: bool,
}

impl Note {
    /// A note that displays as `text`.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_on_flaw: false }
    }

    pub(crate) fn on_flaw(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_on_flaw: true }
    }

    /// Whether it is about something wrong or doubtful in the file that was read, rather than about what
    /// a model or a format cannot hold.
    pub fn is_on_flaw(&self) -> bool {
        self.is_on_flaw
    }

    /// The note with the name of the file that was read, if it is on a flaw in that file.
    #[must_use]
    pub fn in_file(self, name: impl fmt::Display) -> Self {
        if self.is_on_flaw { Self::on_flaw(format!("`{name}`: {self}")) } else { self }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The things that one note lists, each once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Losses {
    known: IndexSet<&'static str>,
    found: IndexSet<String>,
    has_more: bool,
}

impl Losses {
    pub fn add(&mut self, what: &'static str) {
        self.known.insert(what);
    }

    /// Adds something that is named in the words of the input.
    pub fn add_found(&mut self, what: impl fmt::Display) {
        let what = what.to_string();
        if self.found.len() < MOST_FOUND {
            self.found.insert(what);
        } else {
            self.has_more |= !self.found.contains(&what);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.known.is_empty() && self.found.is_empty()
    }

    pub fn include(&mut self, other: &Self) {
        self.known.extend(&other.known);
        other.found.iter().for_each(|what| self.add_found(what));
        self.has_more |= other.has_more;
    }

    /// The notes of a writer.
    pub fn not_kept_by(self, format: &str) -> Vec<Note> {
        self.notes(&format!("{format} does not keep"))
    }

    /// The notes of a reader.
    pub fn not_read_from(self, format: &str) -> Vec<Note> {
        self.notes(&format!("not read from the {format} file"))
    }

    /// One note that starts with `lead`, unless nothing is lost.
    pub fn notes(self, lead: &str) -> Vec<Note> {
        let found = self.found.iter().map(String::as_str).chain(self.has_more.then_some("and more"));
        let lost: Vec<_> = self.known.iter().copied().chain(found).collect();
        let separator = if lost.iter().any(|what| what.contains(',')) { "; " } else { ", " };
        Vec::from_iter((!lost.is_empty()).then(|| Note::new(format!("{lead}: {}", lost.join(separator)))))
    }
}

impl FromIterator<&'static str> for Losses {
    fn from_iter<I: IntoIterator<Item = &'static str>>(lost: I) -> Self {
        Self { known: lost.into_iter().collect(), ..Self::default() }
    }
}
