//! `scadkit convert` converts a script or a model to one or more files.

mod batch;
mod export;
mod names;
mod options;
mod target;
mod watch;

use std::path::PathBuf;

use clap::Args;
use scadkit::Loader;

use super::files::is_stream;
use super::input::{InputOptions, Reader};
use super::sets::Set;
use super::{Console, Failure};
pub use batch::Batch;
pub use export::Export;
use names::FileNames;
pub use options::{
    OutputOptions, PictureOptions, PrintingOptions, RunOptions, ShapeOptions, StructureOptions,
};
#[cfg(feature = "server")]
pub use options::{SpeckleName, tolerance};
use target::Target;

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
    /// The files to write, each in the format of its extension; `.echo` gets the script's messages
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
        let targets = self.export().targets(&self.outputs)?;
        if self.watch && is_stream(&self.input) {
            return Err(Failure::Usage("--watch needs a file, not standard input".into()));
        }

        let Reader { files, loader } = self.input_options.reader(&[&self.input], console)?;
        let loader = loader.tolerance(self.output.tolerance());
        let reader = Reader {
            files,
            loader: if self.watch || self.all_sets { loader.keep_geometry() } else { loader },
        };
        if self.watch {
            watch::forever(&reader.files, console, || self.convert(&reader, &targets, console))
        }
        self.convert(&reader, &targets, console)
    }

    fn convert(&self, reader: &Reader, targets: &[Target], console: &Console) -> Result<(), Failure> {
        console.begin();
        let mut batch = self.export().batch(targets, console);
        if self.all_sets {
            let mut names = FileNames::default();
            for (name, set) in &self.input_options.sets(&reader.files, &self.input, console)? {
                let suffix = names.claim(name);
                let renamed = |target: &Target| target.with_stem(&format!("{}-{suffix}", target.stem()));
                let targets: Vec<_> = targets.iter().map(renamed).collect();
                self.prepare(reader, Some(set), &targets, &mut batch)?;
            }
        } else {
            let set = self.input_options.chosen_set(&reader.files, &self.input, console)?;
            self.prepare(reader, set.as_ref(), targets, &mut batch)?;
        }
        if self.run.hardwarnings {
            console.check_no_warning()?;
        }
        if let Some(path) = &self.run.dependencies {
            batch.add_make_rule(&reader.files, path)?;
        }
        batch.commit(&reader.files)
    }

    /// OpenSCAD sets `$preview` for outputs that need no solid. On its command line each output follows that
    /// rule by itself; otherwise the script runs once for all outputs.
    fn prepare(
        &self,
        reader: &Reader,
        set: Option<&Set>,
        targets: &[Target],
        batch: &mut Batch,
    ) -> Result<(), Failure> {
        let is_previewed = |target: &&Target| match self.previews {
            Some(previews) => previews && target.format.map_or(target.is_echo(), |it| it.name() == "png"),
            None => targets.iter().all(Target::is_echo),
        };
        let (previewed, rendered): (Vec<_>, Vec<_>) = targets.iter().partition(is_previewed);
        for (preview, targets) in
            [(false, rendered), (true, previewed)].into_iter().filter(|it| !it.1.is_empty())
        {
            let loader =
                self.output.picture.view_variables().into_iter().fold(reader.loader.clone(), Loader::define);
            self.run_once(
                &Reader { loader: loader.preview(preview), files: reader.files.clone() },
                set,
                &targets,
                batch,
            )?;
        }
        Ok(())
    }

    fn run_once(
        &self,
        reader: &Reader,
        set: Option<&Set>,
        targets: &[&Target],
        batch: &mut Batch,
    ) -> Result<(), Failure> {
        if targets.iter().any(|target| target.is_echo()) {
            batch.console.hold();
        }
        let document = self.input_options.open(reader, &self.input, set)?;
        self.export().add(document, targets, batch)
    }

    fn export(&self) -> Export<'_> {
        Export {
            structure: &self.structure,
            output: &self.output,
            limits: self.input_options.limits(),
            selection: self.input_options.selection(),
            all_sets: self.all_sets,
        }
    }
}
