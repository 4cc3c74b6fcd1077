//! What the command says on standard error.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};

use annotate_snippets::{Group, Level, Renderer};
use scadkit::{Error, Message};

use super::Failure;

#[derive(Clone)]
pub struct Console {
    quiet: bool,
    /// The script's messages, while they are held for a `.echo` file.
    held: Arc<Mutex<Option<Vec<Message>>>>,
}

impl Console {
    pub fn new(quiet: bool) -> Console {
        Console { quiet, held: Arc::default() }
    }

    /// Keeps messages for [`Console::held_text`] instead of printing them.
    pub fn hold(&self) {
        *self.held() = Some(vec![]);
    }

    pub fn held_text(&self) -> String {
        let line = |message: &Message| match message {
            Message::Echo(text) => format!("ECHO: {text}\n"),
            Message::Warning(warning) => match warning.location() {
                Some(place) => format!(
                    "WARNING: {} in file {}, line {}\n",
                    warning.message(),
                    place.file(),
                    place.line()
                ),
                None => format!("WARNING: {}\n", warning.message()),
            },
            _ => String::new(),
        };
        self.held().iter().flatten().map(line).collect()
    }

    pub fn message(&self, message: Message) {
        match (&mut *self.held(), message) {
            (Some(held), message @ (Message::Echo(_) | Message::Warning(_))) => held.push(message),
            (_, message) => self.show(&message),
        }
    }

    pub fn status(&self, line: &str) {
        if !self.quiet {
            print(line);
        }
    }

    /// Prints the error, after any messages that no file will hold now.
    pub fn fail(&self, failure: &Failure) {
        self.held().take().iter().flatten().for_each(|message| self.show(message));
        print(&match failure {
            Failure::Input(Error::Script(diagnostic)) => diagnostic.to_ansi(),
            Failure::Input(error) => titled(Level::ERROR, &error.to_string(), None),
            Failure::Unsuitable { problem, hint } => titled(Level::ERROR, problem, hint.as_deref()),
            Failure::Usage(problem) => titled(Level::ERROR, problem, None),
        });
    }

    fn show(&self, message: &Message) {
        match message {
            Message::Echo(text) => self.status(&format!("ECHO: {text}")),
            Message::Warning(warning) => self.status(&warning.to_ansi()),
            Message::Note(note) => self.status(&titled(Level::NOTE, note, None)),
            _ => {}
        }
    }

    fn held(&self) -> std::sync::MutexGuard<'_, Option<Vec<Message>>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn titled(level: Level, title: &str, hint: Option<&str>) -> String {
    let group =
        Group::with_title(level.primary_title(title)).elements(hint.map(|hint| Level::HELP.message(hint)));
    Renderer::styled().render(&[group])
}

/// Colours are dropped where they are not wanted. If nobody listens, there is nobody to tell.
fn print(text: &str) {
    _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}
