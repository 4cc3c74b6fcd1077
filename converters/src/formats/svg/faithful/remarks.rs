//! Collects the ways in which the model differs from what a viewer shows.

use crate::Note;
use crate::interface::notes::Losses;

#[derive(Default)]
pub(super) struct Remarks {
    pub left_out: Losses,
    pub approximated: Losses,
    /// Whole sentences, each of which becomes a note.
    pub other: Vec<String>,
}

impl Remarks {
    pub fn into_notes(self) -> Vec<Note> {
        let mut notes = self.left_out.not_read_from("SVG");
        notes.extend(self.approximated.notes("approximated"));
        notes.extend(self.other.into_iter().map(Note::new));
        notes
    }
}
