//! The faults in a file that a reader passes over.

use indexmap::IndexMap;

use crate::{Note, Place};

/// Each kind of flaw, with the place of the first and the number of the others.
#[derive(Default)]
pub(crate) struct Flaws(IndexMap<&'static str, (Place, u64)>);

impl Flaws {
    /// `what` says what is wrong, and what the reader does about it.
    pub fn add(&mut self, place: Place, what: &'static str) {
        self.0.entry(what).and_modify(|(_, others)| *others += 1).or_insert((place, 0));
    }

    /// A note for each kind, and then `others`.
    pub fn notes(self, others: Vec<Note>) -> Vec<Note> {
        let note = |(what, (place, more))| {
            let place = if place == Place::File { String::new() } else { format!("{place}: ") };
            let more = if more > 0 { format!(" (and {more} more like it)") } else { String::new() };
            Note::on_flaw(format!("{place}{what}{more}"))
        };
        self.0.into_iter().map(note).chain(others).collect()
    }
}
