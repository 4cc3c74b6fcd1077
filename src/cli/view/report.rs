//! Collects what a run tells while it lasts.

use scadkit::Message;
use scadkit::converters::page::Scene;
use serde_json::{Value as Json, json};

use crate::cli::Failure;
use crate::cli::text::counted;

/// Further messages are only counted. A loop can echo more than any page could list.
const MOST_MESSAGES: usize = 1_000;

/// The page gets a longer message cut.
const MOST_MESSAGE_BYTES: usize = 10_000;

#[derive(Default)]
pub struct Report {
    messages: Vec<Message>,
    omitted_messages: u64,
    /// How many solids are built, and how many there are.
    pub progress: Option<(usize, usize)>,
    pub outcome: Option<Result<Scene, Failure>>,
}

impl Report {
    pub fn add(&mut self, message: Message) {
        match self.messages.len() < MOST_MESSAGES {
            true => self.messages.push(message),
            false => self.omitted_messages += 1,
        }
    }

    /// The messages that were kept, and a note on any others.
    pub fn messages(&self) -> impl Iterator<Item = Message> {
        let count = self.omitted_messages;
        let omission =
            (count > 0).then(|| Message::Note(format!("{} left out", counted(count, "more message"))));
        self.messages.iter().cloned().chain(omission)
    }

    pub fn messages_json(&self) -> Vec<Json> {
        let describe = |message| {
            let (kind, mut text) = match message {
                Message::Echo(text) => ("echo", format!("ECHO: {text}")),
                Message::Warning(warning) => ("warning", warning.to_string()),
                Message::Note(text) => ("note", format!("note: {text}")),
                _ => return None,
            };
            if text.len() > MOST_MESSAGE_BYTES {
                text.replace_range(text.floor_char_boundary(MOST_MESSAGE_BYTES).., "…");
            }
            Some(json!({ "kind": kind, "text": text }))
        };
        self.messages().filter_map(describe).collect()
    }
}
