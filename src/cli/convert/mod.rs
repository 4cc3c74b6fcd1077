//! `scadkit convert` converts a script or a model to one or more files.

mod animation;
mod batch;
mod export;
mod held;
mod names;
mod options;
pub mod parameters;
mod picture;
mod settings;
mod summary;
mod target;
mod watch;

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Instant;

use clap::Args;
use scadkit::{Document, Loader, Message};

use super::files::is_stream;
use super::input::{InputOptions, Reader};
use super::sets::Set;
use super::{Console, Failure};
pub use batch::Batch;
pub use export::Export;
pub use held::HeldFiles;
use names::FileNames;
pub use options::{OutputOptions, PrintingOptions, RunOptions, ShapeOptions, StructureOptions};
#[cfg(feature = "server")]
pub use options::{SpeckleName, tolerance};
pub use picture::PictureOptions;
pub use settings::help as help_on_settings;
use summary::Facts;
use target::{ScriptText, Target};

/// Convert a script or a model to one or more files
#[derive(Args, Default)]
#[command(after_help = "Examples:
  scadkit convert box.scad box.json box.glb box.png    run the script once, and write three files
  scadkit convert box.scad parts/x.stl --split         write parts/lid.stl, parts/base.stl and so on
  scadkit convert box.scad box.3mf --watch             convert again at every save
  scadkit convert model.json - --to stl | wc -c")]
pub struct Convert {
    /// A script, or a model in any format that can be read; `-` is standard input
    pub input: PathBuf,
    /// The files to write, each in the format of its extension; `.echo` gets the script's messages, `.param` its
    /// parameters, and `.csg` its operations
    #[arg(required = true)]
    pub outputs: Vec<PathBuf>,
    #[command(flatten)]
    pub input_options: InputOptions,
    #[command(flatten)]
    pub structure: StructureOptions,
    #[command(flatten)]
    pub output: OutputOptions,
    #[command(flatten)]
    pub run: RunOptions,
    /// Convert again whenever the input, or a file that it reads, changes
    #[arg(long, conflicts_with = "timeout")]
    pub watch: bool,
    /// Convert every Customizer set, adding its name to those of the outputs
    #[arg(long, conflicts_with = "set")]
    pub all_sets: bool,
    /// OpenSCAD's command line sets this, so that `$preview` is true for outputs that need no solid.
    #[arg(skip)]
    pub previews: Option<bool>,
}

impl Convert {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let targets = self.export(false).targets(&self.outputs)?;
        if self.watch && is_stream(&self.input) {
            return Err(Failure::Usage("--watch needs a file, not standard input".into()));
        }

        let loader = console.attach(Loader::new());
        let builds_again = self.watch || self.is_series() || self.run.summary.is_wanted();
        let reader = self.reader(if builds_again { loader.keep_geometry() } else { loader })?;
        if self.watch {
            watch::forever(&reader.files, console, || self.convert(&reader, &targets, console))
        }
        self.convert(&reader, &targets, console)
    }

    /// Returns the outputs and the notes on them, and writes nothing.
    pub fn run_in_memory(&self, loader: Loader) -> Result<(HeldFiles, Vec<String>), Failure> {
        let (targets, console) = (self.export(false).targets(&self.outputs)?, Console::new(true));
        let (listener, (sender, notes)) = (console.clone(), mpsc::channel());
        let reader = self.reader(loader.on_message(move |message| match message {
            Message::Note(note) => _ = sender.send(note),
            other => listener.message(other),
        }))?;
        let mut batch = self.export(false).batch(&targets, &console).in_memory();
        let set = self.input_options.chosen_set(&reader.files, &self.input, &console)?;
        self.prepare(&reader, set.as_ref(), &targets, &mut batch)?;
        notes.try_iter().for_each(|note| batch.add_note(note));
        Ok(batch.into_held())
    }

    fn reader(&self, loader: Loader) -> Result<Reader, Failure> {
        let loader =
            loader.tolerance(self.output.tolerance()).viewport(self.output.picture.initial_viewport());
        self.input_options.reader_from(loader, &[&self.input])
    }

    fn convert(&self, reader: &Reader, targets: &[Target], console: &Console) -> Result<(), Failure> {
        console.begin();
        let mut batch = self.export(false).batch(targets, console);
        let mut summaries = vec![];
        if self.all_sets {
            let mut names = FileNames::default();
            for (name, set) in &self.input_options.sets(&reader.files, &self.input, console)? {
                let suffix = names.claim(name);
                let renamed = |target: &Target| target.with_suffix(&format!("-{suffix}"));
                let targets: Vec<_> = targets.iter().map(renamed).collect();
                summaries.extend(self.prepare(reader, Some(set), &targets, &mut batch)?);
            }
        } else {
            let set = self.input_options.chosen_set(&reader.files, &self.input, console)?;
            summaries = self.prepare(reader, set.as_ref(), targets, &mut batch)?;
        }
        self.report(&summaries, &mut batch)?;
        if self.run.hardwarnings {
            console.check_no_warning()?;
        }
        if let Some(path) = &self.run.dependencies {
            batch.add_make_rule(&reader.files, path)?;
        }
        batch.commit(&reader.files)
    }

    /// Adds the outputs for one Customizer set, and returns the summary of each run that was asked for one.
    fn prepare(
        &self,
        reader: &Reader,
        set: Option<&Set>,
        targets: &[Target],
        batch: &mut Batch,
    ) -> Result<Vec<Facts>, Failure> {
        let (lists, targets): (Vec<_>, Vec<_>) =
            targets.iter().partition(|it| it.text == Some(ScriptText::Parameters));
        for target in lists {
            let title = if is_stream(&self.input) {
                "<stdin>".into()
            } else {
                self.input.file_stem().unwrap_or_default().to_string_lossy()
            };
            let found = self.input_options.parameters(reader, &self.input, set)?;
            batch.add_bytes(&parameters::encode(&title, &found), &target.path)?;
        }

        // OpenSCAD sets `$preview` for outputs that need no solid. On its command line each output follows that
        // rule by itself; otherwise the script runs once for all outputs.
        let is_previewed = |target: &&Target| match self.previews {
            Some(previews) => previews && (target.text.is_some() || target.has_format("png")),
            None => targets.iter().all(|it| it.is_echo()),
        };
        let (previewed, rendered): (Vec<_>, Vec<_>) = targets.iter().copied().partition(is_previewed);
        let mut summaries = vec![];
        for (preview, targets) in
            [(false, rendered), (true, previewed)].into_iter().filter(|it| !it.1.is_empty())
        {
            // The messages of all frames go into one file.
            let echoes = Vec::from_iter(targets.iter().filter(|target| target.is_echo()));
            if !echoes.is_empty() {
                batch.console.hold();
            }
            for frame in self.run.animation.frames() {
                let loader = reader.loader.clone().preview(preview).time(frame.time);
                let reader = Reader { loader, files: reader.files.clone() };
                let targets = Vec::from_iter(targets.iter().map(|target| target.with_suffix(&frame.suffix)));
                let document = self.input_options.open(&reader, &self.input, set)?;
                summaries.extend(self.add_run(document, preview, &Vec::from_iter(&targets), batch)?);
            }
            for target in echoes {
                batch.add_bytes(batch.console.held_text().as_bytes(), &target.path)?;
            }
        }
        Ok(summaries)
    }

    fn add_run(
        &self,
        mut document: Document,
        is_preview: bool,
        targets: &[&Target],
        batch: &mut Batch,
    ) -> Result<Option<Facts>, Failure> {
        let start = Instant::now();
        let pictured = self.export(is_preview).add(&mut document, targets, batch)?;
        if !self.run.summary.is_wanted() || targets.iter().all(|target| target.format.is_none()) {
            return Ok(None);
        }
        let viewport = pictured.or(self.output.picture.chosen_viewport(&document)).unwrap_or_default();
        Ok(Some(Facts {
            geometry: document.summary()?,
            viewport: viewport.normalized(),
            time: start.elapsed(),
        }))
    }

    /// Prints the summaries, or adds their JSON to the batch. As in OpenSCAD, a file gets only the last.
    fn report(&self, summaries: &[Facts], batch: &mut Batch) -> Result<(), Failure> {
        let options = &self.run.summary;
        options.note_on_unused().into_iter().for_each(|note| batch.add_note(note));
        match (&options.file, summaries.last()) {
            (_, None) if options.is_wanted() => {
                batch.add_note("there is no summary, because no output has geometry")
            }
            (Some(path), Some(last)) if !is_stream(path) => {
                batch.stage(options.json(last).to_string().as_bytes(), path)?
            }
            (Some(path), _) => summaries
                .iter()
                .try_for_each(|it| batch.stage(format!("{}\n", options.json(it)).as_bytes(), path))?,
            (None, _) => summaries.iter().for_each(|it| batch.console.status(&options.text(it))),
        }
        Ok(())
    }

    fn is_series(&self) -> bool {
        self.all_sets || self.run.animation.is_animated()
    }

    fn export(&self, is_preview: bool) -> Export<'_> {
        Export {
            structure: &self.structure,
            output: &self.output,
            limits: self.input_options.limits(),
            selection: self.input_options.selection(),
            is_series: self.is_series(),
            is_preview,
        }
    }
}
