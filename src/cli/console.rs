//! Prints messages, errors and progress to standard error.

use std::collections::HashMap;
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use annotate_snippets::{Group, Level, Renderer};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use scadkit::{Diagnostic, Error, Loader, Message};

use super::Failure;
use super::limits::how_to_raise;
use super::text::{counted, harmless};

/// At most this many different warnings are shown for one place in a script.
const WARNINGS_PER_PLACE: u64 = 3;

/// The progress bar appears only after the work has taken this long.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Console {
    quiet: bool,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// The script's messages, while they are held for a `.echo` file.
    held: Option<Vec<Message>>,
    /// How many warnings each place has had.
    warnings: HashMap<Option<String>, u64>,
    first_warning: Option<String>,
    bar: Option<ProgressBar>,
}

impl Console {
    pub fn new(quiet: bool) -> Console {
        Console { quiet, state: Arc::default() }
    }

    /// Has the messages and the progress of a loader shown here.
    pub fn attach(&self, loader: Loader) -> Loader {
        let (messages, progress) = (self.clone(), self.clone());
        (loader.on_message(move |message| messages.message(message)))
            .on_progress(move |done, total| progress.progress(done, total))
    }

    /// Begins a piece of work, which shows its progress on a terminal once it has taken a while.
    pub fn begin(&self) {
        *self.state() = State::default();
        if self.quiet || !std::io::stderr().is_terminal() {
            return;
        }
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden());
        bar.set_style(style("{spinner} working, {elapsed}"));
        self.state().bar = Some(bar.clone());
        std::thread::spawn(move || {
            std::thread::sleep(PROGRESS_DELAY);
            if !bar.is_finished() {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(100));
            }
        });
    }

    pub fn progress(&self, done: usize, total: usize) {
        if let Some(bar) = &self.state().bar {
            if bar.length() != Some(total as u64) {
                bar.set_length(total as u64);
                bar.set_style(style("{spinner} building solids [{bar:30}] {pos}/{len}, {elapsed}"));
            }
            bar.set_position(done as u64);
        }
    }

    /// Shows how many bytes have been sent or received, and of how many if that is known.
    #[cfg(feature = "server")]
    pub fn transfer(&self, verb: &'static str, done: u64, total: Option<u64>) {
        if let Some(bar) = &self.state().bar {
            bar.set_style(style(match total {
                Some(_) => "{spinner} {msg} [{bar:30}] {decimal_bytes}/{decimal_total_bytes}, {elapsed}",
                None => "{spinner} {msg} {decimal_bytes}, {elapsed}",
            }));
            bar.set_length(total.unwrap_or(u64::MAX));
            bar.set_position(done);
            bar.set_message(verb);
        }
    }

    /// Ends the work, and says how many warnings were not shown.
    pub fn end(&self) {
        self.end_progress();
        let warnings = std::mem::take(&mut self.state().warnings);
        let mut places: Vec<_> =
            warnings.into_iter().filter_map(|(place, count)| Some((place?, count))).collect();
        places.sort();
        for (place, count) in places.into_iter().filter(|&(_, count)| count > WARNINGS_PER_PLACE) {
            let more = counted(count - WARNINGS_PER_PLACE, "more warning");
            self.status(&titled(Level::NOTE, &format!("{more} at {place}"), None));
        }
    }

    pub fn end_progress(&self) {
        self.state().bar.take().iter().for_each(ProgressBar::finish_and_clear);
    }

    /// Fails with the first warning if there has been one, as `--hardwarnings` demands.
    pub fn check_no_warning(&self) -> Result<(), Failure> {
        let warning = self.state().first_warning.clone();
        warning
            .map_or(Ok(()), |it| Err(Failure::unsuitable(it, "--hardwarnings makes this warning an error")))
    }

    /// Keeps messages for [`Console::held_text`] instead of printing them.
    pub fn hold(&self) {
        self.state().held = Some(vec![]);
    }

    pub fn held_text(&self) -> String {
        let line = |message: &Message| match message {
            Message::Echo(text) => format!("ECHO: {text}\n"),
            Message::Warning(warning) => {
                let place =
                    warning.location().map(|it| format!(" in file {}, line {}", it.file(), it.line()));
                format!("WARNING: {}{}\n", warning.message(), place.unwrap_or_default())
            }
            _ => String::new(),
        };
        self.state().held.iter().flatten().map(line).collect()
    }

    pub fn message(&self, message: Message) {
        if let Message::Warning(warning) = &message {
            let place = || warning.location().map(|place| format!("{place}: ")).unwrap_or_default();
            self.state().first_warning.get_or_insert_with(|| place() + warning.message());
        }
        if let (Some(held), Message::Echo(_) | Message::Warning(_)) = (&mut self.state().held, &message) {
            return held.push(message);
        }
        self.show(&message);
    }

    pub fn status(&self, line: &str) {
        if !self.quiet {
            self.print(line);
        }
    }

    /// Prints the error, after any messages that were held for a `.echo` file.
    pub fn fail(&self, failure: &Failure) {
        let held = self.state().held.take();
        held.iter().flatten().for_each(|message| self.show(message));
        self.end();
        self.print(&styled_failure(failure));
    }

    fn show(&self, message: &Message) {
        match message {
            Message::Echo(text) => self.status(&format!("ECHO: {}", harmless(text))),
            Message::Warning(warning) => {
                let place = warning.location().map(ToString::to_string);
                let count =
                    *self.state().warnings.entry(place.clone()).and_modify(|count| *count += 1).or_insert(1);
                if count <= WARNINGS_PER_PLACE || place.is_none() {
                    self.status(&with_limit_hint(warning));
                }
            }
            Message::Note(note) => self.status(&titled(Level::NOTE, note, None)),
            _ => {}
        }
    }

    /// Prints a line, in colour only on a terminal. A failure to write is ignored, as it cannot be reported.
    fn print(&self, text: &str) {
        let write = || _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
        match &self.state().bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The text that [`Console::fail`] prints, without its colours.
pub fn failure_text(failure: &Failure) -> String {
    anstream::adapter::strip_str(&styled_failure(failure)).to_string()
}

fn styled_failure(failure: &Failure) -> String {
    match failure {
        Failure::Input(Error::Script(diagnostic)) => with_limit_hint(diagnostic),
        Failure::Input(error) => {
            titled(Level::ERROR, &error.to_string(), error.limit().map(how_to_raise).as_deref())
        }
        Failure::Unsuitable { problem, hint } => titled(Level::ERROR, problem, hint.as_deref()),
        Failure::Usage(problem) => titled(Level::ERROR, problem, None),
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are valid").progress_chars("=> ")
}

fn with_limit_hint(diagnostic: &Diagnostic) -> String {
    let hint = diagnostic.limit().map(|limit| titled(Level::HELP, &how_to_raise(limit), None));
    Vec::from_iter([diagnostic.to_ansi()].into_iter().chain(hint)).join("\n")
}

fn titled(level: Level, title: &str, hint: Option<&str>) -> String {
    let hint = hint.map(|hint| Level::HELP.message(harmless(hint)));
    Renderer::styled().render(&[Group::with_title(level.primary_title(harmless(title))).elements(hint)])
}
