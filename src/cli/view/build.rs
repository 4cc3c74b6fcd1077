//! Runs the script once, on a thread of its own, and makes the scene for the page.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use scadkit::converters::WriteOptions;
use scadkit::converters::page::Scene;
use scadkit::{Cancellation, Loader, Message, Structure, report};

use super::STACK_BYTES;
use super::input::ViewInput;
use super::report::Report;
use crate::cli::files::Files;
use crate::cli::input::{Reader, check_not_empty};
use crate::cli::{Failure, stop};

/// The number of runs at work. A cancelled one counts until the geometric operation that it is in has ended.
static WORKING: AtomicUsize = AtomicUsize::new(0);

/// While several runs are at work, a new one waits this long, so that dragging a slider does not pile up more.
const CROWDED_DELAY: Duration = Duration::from_millis(300);

/// A run, which is cancelled when this is dropped.
pub struct Build {
    /// Knows which files the run has read so far.
    pub files: Files,
    pub start: Instant,
    loader: Loader,
    _cancellation: CancelOnDrop,
    report: Arc<Mutex<Report>>,
}

impl Build {
    /// Prepares a run that shares the solids of `loader`.
    pub fn new(loader: Loader, input: &ViewInput) -> Result<Build, Failure> {
        let (cancellation, report) = (Cancellation::new(), Arc::<Mutex<Report>>::default());
        let (messages, progress) = (report.clone(), report.clone());
        let loader = loader
            .preview(true)
            .cancellation(cancellation.clone())
            .on_message(move |message| lock(&messages).add(message))
            .on_progress(move |done, total| lock(&progress).progress = Some((done, total)));
        let Reader { files, loader } = input.options().reader_from(loader, &[input.path()])?;
        Ok(Build { files, start: Instant::now(), loader, _cancellation: CancelOnDrop(cancellation), report })
    }

    /// Starts the run. It calls `when_done` once its report has an outcome.
    pub fn start(&self, input: ViewInput, assignments: &[String], when_done: impl FnOnce() + Send + 'static) {
        let loader = assignments.iter().fold(self.loader.clone(), Loader::define);
        let (reader, report) = (Reader { files: self.files.clone(), loader }, self.report.clone());
        let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            if WORKING.load(Ordering::Relaxed) > 1 {
                std::thread::sleep(CROWDED_DELAY);
            }
            WORKING.fetch_add(1, Ordering::Relaxed);
            let outcome = stop::without_panic(|| scene(&input, &reader));
            WORKING.fetch_sub(1, Ordering::Relaxed);
            let mut report = lock(&report);
            outcome.iter().flat_map(|it| &it.notes).for_each(|it| report.add(Message::Note(it.to_string())));
            report.outcome = Some(outcome);
            when_done();
        });
        if let Err(error) = spawned {
            self.report().outcome = Some(Err(Failure::plain(format!("cannot start a thread: {error}"))));
        }
    }

    pub fn report(&self) -> MutexGuard<'_, Report> {
        lock(&self.report)
    }
}

/// Stops a run once nobody waits for it.
pub struct CancelOnDrop(pub Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn scene(input: &ViewInput, reader: &Reader) -> Result<Scene, Failure> {
    let mut document = input.options().open(reader, input.path(), None)?;
    let model = document.model(Structure::Kept)?;
    check_not_empty(&document, &model)?;

    let mut options = WriteOptions::default();
    (options.camera, options.limits) = (document.camera(), input.options().limits());
    let model = input.options().tessellated(&model, input.path())?;
    options.bill = Some(report::bill(&model, &options).into());
    Scene::new(&model, &options).map_err(|error| Failure::plain(error.to_string()))
}

fn lock(report: &Mutex<Report>) -> MutexGuard<'_, Report> {
    report.lock().unwrap_or_else(PoisonError::into_inner)
}
