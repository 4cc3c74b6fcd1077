//! Follows the input: starts a run whenever a file or a value changes, and publishes the state for the page.
//!
//! One thread owns all of this. The server reads its latest [`Snapshot`], and sends it [`Event`]s.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use scadkit::converters::decode_text;
use scadkit::converters::page::Scene;
use scadkit::{Loader, Message, World};
use serde::Serialize;
use serde_json::Value as Json;
use tokio::sync::{oneshot, watch};

use super::build::Build;
use super::download::Recipe;
use super::form::Form;
use super::input::ViewInput;
use super::report::Report;
use crate::cli::console::failure_text;
use crate::cli::sets::Set;
use crate::cli::text::one_line;
use crate::cli::{Console, Failure};

/// The files are polled, as for `--watch`, but more often, since somebody is waiting.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// An editor may save in several steps.
const SETTLING_TIME: Duration = Duration::from_millis(10);

/// A run shows its progress and its messages so far after this long, and then as often.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub enum Event {
    /// The page has new values for the Customizer. The reply is the version of the status that has them.
    Values(Set, oneshot::Sender<Result<u64, String>>),
    /// Some run has ended.
    Done,
}

/// What the page is told. `page/connection.js` has the same type.
#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// It grows with every change.
    pub version: u64,
    /// The number of the last good model, or 0 before the first.
    scene: u64,
    is_busy: bool,
    progress: Option<(usize, usize)>,
    /// How long the last run took.
    seconds: f64,
    error: Option<String>,
    messages: Vec<Json>,
    /// This is null unless the input is a script.
    form: Json,
    downloads: Json,
}

#[derive(Clone)]
pub struct Snapshot {
    pub status: Status,
    pub scene: Option<Arc<Scene>>,
    pub recipe: Recipe,
}

/// The server's ends of the channels.
#[derive(Clone)]
pub struct Link {
    pub snapshots: watch::Receiver<Snapshot>,
    pub events: mpsc::Sender<Event>,
}

pub struct Session {
    input: ViewInput,
    console: Console,
    /// It keeps the solids from one run to the next.
    loader: Loader,
    form: Form,
    build: Build,
    /// Whether the terminal hears of this run. It does not of each step of a slider.
    is_printed: bool,
    /// The time into the run at which its progress is next published, while it lasts.
    next_progress: Option<Duration>,
    snapshots: watch::Sender<Snapshot>,
    events: (mpsc::Sender<Event>, mpsc::Receiver<Event>),
}

impl Session {
    /// Checks the options, and starts the first run.
    pub fn new(input: ViewInput, console: Console) -> Result<(Session, Link), Failure> {
        let loader = Loader::new().keep_geometry();
        let build = Build::new(loader.clone(), &input)?;
        let set = input.options().chosen_set(&build.files, input.path(), &console)?.unwrap_or_default();
        let recipe = Recipe { input: input.clone(), assignments: vec![], loader: loader.clone() };
        let (snapshots, receiver) =
            watch::channel(Snapshot { status: Status::default(), scene: None, recipe });
        let events = mpsc::channel();
        let link = Link { snapshots: receiver, events: events.0.clone() };

        let form = Form::new(set.clone(), input.options().definitions());
        let mut session = Session {
            input,
            console,
            loader,
            form,
            build,
            is_printed: true,
            next_progress: None,
            snapshots,
            events,
        };
        session.start();
        session.form.refusals(&set).into_iter().for_each(|it| session.console.message(Message::Note(it)));
        Ok((session, link))
    }

    /// Goes on until the process is stopped.
    pub fn follow(mut self) -> ! {
        loop {
            match self.events.1.recv_timeout(POLL_INTERVAL) {
                Ok(Event::Values(values, reply)) => {
                    let chosen = self.form.choose(values).map(|()| self.restart(false));
                    _ = reply.send(chosen.map(|()| self.snapshots.borrow().status.version));
                }
                // This comes before publishing, since a run that has read a half-saved file has nothing to say.
                _ if !self.build.files.log().is_current() => {
                    std::thread::sleep(SETTLING_TIME);
                    self.restart(true);
                }
                _ => self.publish_report(),
            }
        }
    }

    /// Cancels the present run, and starts another.
    fn restart(&mut self, is_printed: bool) {
        self.is_printed = is_printed;
        match Build::new(self.loader.clone(), &self.input) {
            Ok(build) => {
                self.build = build;
                self.start();
            }
            // The options were good at first, so the folder of `--root` has gone. The next poll tries again.
            Err(failure) => self.publish(|it| it.status.error = Some(failure_text(&failure))),
        }
    }

    fn start(&mut self) {
        if self.input.is_script() {
            self.read_form();
        }
        let (assignments, events) = (self.form.assignments(), self.events.0.clone());
        self.build.start(self.input.clone(), &assignments, move || _ = events.send(Event::Done));
        self.next_progress = Some(PROGRESS_INTERVAL);
        self.publish(|Snapshot { status, recipe, .. }| {
            recipe.assignments = assignments;
            (status.is_busy, status.progress) = (true, None);
            status.form = self.form_json();
            status.downloads = recipe.to_json();
        });
    }

    fn form_json(&self) -> Json {
        if self.input.is_script() { self.form.to_json() } else { Json::Null }
    }

    fn read_form(&mut self) {
        let (files, options, path) = (&self.build.files, self.input.options(), self.input.path());
        // If the script cannot be read, the run says so.
        if let Some(bytes) = files.locate(path).and_then(|it| files.read(&it).ok()) {
            self.form.read(&decode_text(&bytes), options.definitions());
        }
        match options.sets_if_any(files, path, &Console::new(true)) {
            Ok(sets) => self.form.sets = sets,
            Err(failure) => {
                let text = failure_text(&failure);
                self.build.report().add(Message::Note(text.trim_start_matches("error: ").into()));
            }
        }
    }

    /// Publishes the outcome of the run if it has just ended, or else its progress if that is due.
    fn publish_report(&mut self) {
        let (mut report, elapsed) = (self.build.report(), self.build.start.elapsed());
        let outcome = report.outcome.take();
        if outcome.is_none() && self.next_progress.is_none_or(|due| elapsed < due) {
            return;
        }
        self.next_progress = outcome.is_none().then_some(elapsed + PROGRESS_INTERVAL);
        if let Some(outcome) = outcome.as_ref().filter(|_| self.is_printed) {
            self.print(&report, outcome.as_ref().err(), elapsed);
        }
        if let Some(Ok(_)) = outcome {
            self.form.drop_missing();
        }
        self.publish(|Snapshot { status, scene, .. }| {
            (status.is_busy, status.progress) = (outcome.is_none(), report.progress);
            (status.messages, status.seconds) = (report.messages_json(), elapsed.as_secs_f64());
            match outcome {
                Some(Ok(built)) => {
                    status.form = self.form_json();
                    (*scene, status.scene, status.error) = (Some(built.into()), status.scene + 1, None)
                }
                Some(Err(failure)) => status.error = Some(failure_text(&failure)),
                None => {}
            }
        });
    }

    fn print(&self, report: &Report, failure: Option<&Failure>, elapsed: Duration) {
        report.messages().for_each(|it| self.console.message(it));
        self.console.end();
        let path = self.input.path().to_string_lossy();
        match failure {
            Some(failure) => self.console.fail(failure),
            None => {
                self.console.status(&format!("built {} in {:.2} s", one_line(&path), elapsed.as_secs_f64()))
            }
        }
    }

    fn publish(&self, change: impl FnOnce(&mut Snapshot)) {
        self.snapshots.send_modify(|snapshot| {
            change(snapshot);
            snapshot.status.version += 1;
        });
    }
}
