//! `scadkit convert`.

use std::path::{Path, PathBuf};

use clap::Args;
use scadkit::converters::{Format, Purpose, WriteOptions};
use scadkit::objects::Units;
use scadkit::{Document, Error, Message, Model, Outputs, Structure};

use super::files::{self, is_stream};
use super::input::InputOptions;
use super::target::Target;
use super::{Console, Failure};

/// Convert a script or a model to one or more files
#[derive(Args, Default)]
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
}

#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// The format of the outputs, whatever their extensions
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<String>,
    /// The units of a format that cannot state any [default: mm]
    #[arg(long)]
    pub units: Option<Units>,
    /// Write text where the format is binary by default
    #[arg(long)]
    pub ascii: bool,
    /// Write Speckle data as one nested tree
    #[arg(long)]
    pub inline: bool,
}

#[derive(Args, Default)]
#[group(multiple = false)]
#[command(next_help_heading = "Structure")]
pub struct StructureOptions {
    /// Keep N levels of instances, and fuse what is deeper
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Make one solid of everything; the default from a script to STL and OFF
    #[arg(long)]
    fuse: bool,
    /// Bake all transforms, and fuse nothing
    #[arg(long)]
    flatten: bool,
}

impl StructureOptions {
    fn chosen(&self) -> Option<Structure> {
        let flags = [(self.fuse, Structure::Fused), (self.flatten, Structure::Flat)];
        self.depth
            .map(Structure::Depth)
            .or(flags.into_iter().find_map(|(is_set, structure)| is_set.then_some(structure)))
    }
}

/// All that a run writes, held back until the last of it is ready.
#[derive(Default)]
struct Batch {
    files: Outputs,
    stdout: Vec<u8>,
}

impl Batch {
    fn add_bytes(&mut self, bytes: &[u8], path: &Path) -> Result<(), Error> {
        if is_stream(path) {
            self.stdout.extend_from_slice(bytes);
            return Ok(());
        }
        self.files.add_bytes(bytes, path)
    }
}

impl Convert {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let targets = self
            .outputs
            .iter()
            .map(|path| Target::new(path, self.output.to.as_deref()))
            .collect::<Result<Vec<_>, _>>()?;
        if targets.iter().any(Target::is_echo) {
            console.hold();
        }
        let files = self.input_options.files();
        // OpenSCAD previews where no solid is asked for.
        let loader = self.input_options.loader(&files, console).preview(targets.iter().all(Target::is_echo));
        let mut document = self.input_options.open(&loader, &files, &self.input)?;

        let mut batch = Batch::default();
        self.prepare(&mut document, &targets, &mut batch, console)?;
        for target in targets.iter().filter(|target| target.is_echo()) {
            batch.add_bytes(console.held_text().as_bytes(), &target.path)?;
        }
        batch.files.commit()?;
        files::print(&batch.stdout)
    }

    fn prepare(
        &self,
        document: &mut Document,
        targets: &[Target],
        batch: &mut Batch,
        console: &Console,
    ) -> Result<(), Failure> {
        let mut options = WriteOptions::default();
        (options.ascii, options.inline, options.units) =
            (self.output.ascii, self.output.inline, self.output.units);
        let mut models = Vec::<(Structure, Model)>::new();
        for target in targets.iter().filter(|target| !target.is_echo()) {
            let Some(format) = target.format.filter(|_| document.has_geometry() || document.data().is_none())
            else {
                batch.add_bytes(&self.data(document, target)?, &target.path)?;
                continue;
            };
            let structure = self.structure.chosen().unwrap_or_else(|| document.structure_for(format));
            let known = models.iter().position(|(built, _)| *built == structure);
            if known.is_none() {
                models.push((structure, document.model(structure)?));
            }
            let model = &models[known.unwrap_or(models.len() - 1)].1;
            check_suitable(document, model, format)?;
            let notes = match is_stream(&target.path) {
                true => format
                    .write(model, &mut batch.stdout, &options)
                    .map_err(|cause| Error::Write { path: "-".into(), cause })?,
                false => batch.files.add_model(model, &target.path, format, &options)?,
            };
            notes.iter().for_each(|note| console.message(Message::Note(note.to_string())));
        }
        Ok(())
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

fn check_suitable(document: &Document, model: &Model, format: &dyn Format) -> Result<(), Failure> {
    let counts = model.counts();
    if document.is_script() && model.root().children().next().is_none() {
        return Err(Failure::Unsuitable { problem: "the script's result is empty".into(), hint: None });
    }
    if format.purpose() != Purpose::Exchange && counts.regions > 0 && counts.regions == counts.meshes {
        let problem = format!("the model is 2D, and {} needs a solid", format.name().to_uppercase());
        return Err(Failure::unsuitable(problem, "give it a height with `linear_extrude`"));
    }
    Ok(())
}
