//! `scadkit convert`.

mod batch;
mod names;
mod options;
mod target;
mod watch;

use std::path::PathBuf;

use clap::Args;
use scadkit::converters::{Format, Purpose};
use scadkit::objects::Object;
use scadkit::{Document, Loader, Model, Structure};

use super::files::is_stream;
use super::input::{InputOptions, Reader, check_not_empty};
use super::sets::Set;
use super::{Console, Failure};
pub use batch::Batch;
use names::FileNames;
use options::{OutputOptions, StructureOptions};
pub use options::{PictureOptions, RunOptions};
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
    /// On OpenSCAD's command line: whether `$preview` is true where no solid is asked for.
    #[arg(skip)]
    pub previews: Option<bool>,
}

impl Convert {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let targets = self.outputs.iter().map(|path| Target::new(path, self.output.to.as_deref()));
        let targets = targets.collect::<Result<Vec<_>, _>>()?;
        if (self.output.split || self.all_sets) && self.outputs.iter().any(|path| is_stream(path)) {
            return Err(Failure::Usage(
                "--split and --all-sets write several files, which `-` cannot hold".into(),
            ));
        }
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
        let mut batch = Batch::new(console);
        if self.all_sets || self.output.split {
            targets.iter().filter_map(|target| target.path.parent()).for_each(|it| batch.add_folder(it));
        }
        if self.all_sets {
            let mut names = FileNames::default();
            for (name, set) in &self.input_options.sets(&reader.files, &self.input)? {
                let suffix = names.claim(name);
                let renamed = |target: &Target| target.with_stem(&format!("{}-{suffix}", target.stem()));
                let targets: Vec<_> = targets.iter().map(renamed).collect();
                self.prepare(reader, Some(set), &targets, &mut batch)?;
            }
        } else {
            let set = self.input_options.chosen_set(&reader.files, &self.input)?;
            self.prepare(reader, set.as_ref(), targets, &mut batch)?;
        }
        if let Some(warning) = console.first_warning().filter(|_| self.run.hardwarnings) {
            return Err(Failure::unsuitable(warning, "--hardwarnings makes this warning an error"));
        }
        if let Some(path) = &self.run.dependencies {
            batch.add_make_rule(&reader.files, path)?;
        }
        batch.commit(&reader.files)
    }

    /// OpenSCAD previews where no solid is asked for. On its command line, each output decides that for
    /// itself; otherwise the script runs once.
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
        let mut document = self.input_options.open(reader, &self.input, set)?;
        let mut options = self.output.for_writers(self.input_options.limits());
        options.camera = options.camera.or(document.camera());
        let mut built = Vec::<(Structure, Vec<Model>)>::new();
        for target in targets.iter().filter(|target| !target.is_echo()) {
            let Some(format) = target.format.filter(|_| document.has_geometry() || document.data().is_none())
            else {
                batch.add_bytes(&self.data(&document, target)?, &target.path)?;
                continue;
            };
            let structure = self.structure.chosen().unwrap_or_else(|| document.structure_for(format));
            let known = built.iter().position(|(known, _)| *known == structure);
            if known.is_none() {
                built.push((structure, self.models(&mut document, structure)?));
            }
            let mut names = FileNames::default();
            for model in &built[known.unwrap_or(built.len() - 1)].1 {
                check_dimension(model, format)?;
                batch.add_model(model, &self.path_for(model, target, &mut names), format, &options)?;
            }
        }
        for target in targets.iter().filter(|target| target.is_echo()) {
            batch.add_bytes(batch.console.held_text().as_bytes(), &target.path)?;
        }
        Ok(())
    }

    fn models(&self, document: &mut Document, structure: Structure) -> Result<Vec<Model>, Failure> {
        let pieces = if self.output.split { document.split(structure)? } else { vec![] };
        if !pieces.is_empty() {
            return Ok(pieces);
        }
        let model = document.model(structure)?;
        check_not_empty(document, &model).map(|()| vec![model])
    }

    fn path_for(&self, model: &Model, target: &Target, names: &mut FileNames) -> PathBuf {
        let (Object::Collection(root), true) = (&**model.root(), self.output.split) else {
            return target.path.clone();
        };
        let prefix = if self.all_sets { format!("{}-", target.stem()) } else { String::new() };
        target.with_stem(&(prefix + &names.claim(&root.name))).path
    }

    fn data(&self, document: &Document, target: &Target) -> Result<Vec<u8>, Failure> {
        let (path, selection) = (target.path.display(), self.input_options.selection().unwrap_or_default());
        match (document.data(), target.data_format) {
            (Some(value), Some(format)) => {
                Ok(format.encode(selection.rsplit('.').next().unwrap_or(selection), &value.to_json()))
            }
            (Some(_), None) => Err(Failure::unsuitable(
                format!("`{selection}` is data, which `{path}` cannot hold"),
                "write it as .json, .msgpack or .xml",
            )),
            (None, _) => Err(Failure::unsuitable(
                format!("`{path}` can hold data, but not geometry"),
                "choose a field that is data with -i NAME",
            )),
        }
    }
}

fn check_dimension(model: &Model, format: &dyn Format) -> Result<(), Failure> {
    let counts = model.counts();
    if format.purpose() != Purpose::Exchange && counts.regions > 0 && counts.regions == counts.meshes {
        let problem = format!("the model is 2D, and {} needs a solid", format.name().to_uppercase());
        return Err(Failure::unsuitable(problem, "give it a height with `linear_extrude`"));
    }
    Ok(())
}
