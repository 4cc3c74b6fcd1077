//! `scadkit convert`.

use std::path::{Path, PathBuf};

use clap::Args;
use scadkit::converters::{Format, Purpose, WriteOptions, format_for_path};
use scadkit::objects::Units;
use scadkit::{Document, Error, Message, Model, Outputs, Structure};

use super::input::InputOptions;
use super::{Console, Failure};

/// Convert a script or a model to one or more files
#[derive(Args)]
pub struct Convert {
    /// A script, or a model in any format that can be read
    input: PathBuf,
    /// The files to write, each in the format of its extension; `.echo` gets the script's messages
    #[arg(required = true)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    input_options: InputOptions,
    #[command(flatten)]
    structure: StructureOptions,
    /// The units of a format that cannot state any [default: mm]
    #[arg(long, help_heading = "Output")]
    units: Option<Units>,
    /// Write text where the format is binary by default
    #[arg(long, help_heading = "Output")]
    ascii: bool,
    /// Write Speckle data as one nested tree
    #[arg(long, help_heading = "Output")]
    inline: bool,
}

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Structure")]
struct StructureOptions {
    /// Keep N levels of instances, and fuse what is deeper
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Make one solid of everything; the default from a script to STL
    #[arg(long)]
    fuse: bool,
    /// Bake all transforms, and fuse nothing
    #[arg(long)]
    flatten: bool,
}

impl StructureOptions {
    fn chosen(&self) -> Option<Structure> {
        self.depth
            .map(Structure::Depth)
            .or(self.fuse.then_some(Structure::Fused))
            .or(self.flatten.then_some(Structure::Flat))
    }
}

#[derive(Clone, Copy)]
enum Target {
    Model(&'static dyn Format),
    Echo,
}

impl Target {
    fn of(path: &Path) -> Result<Target, Error> {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("echo")) {
            return Ok(Target::Echo);
        }
        format_for_path(path).map(Target::Model).ok_or_else(|| Error::UnknownFormat { path: path.into() })
    }
}

impl Convert {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let targets = self.outputs.iter().map(|path| Target::of(path)).collect::<Result<Vec<_>, _>>()?;
        if targets.iter().any(|target| matches!(target, Target::Echo)) {
            console.hold();
        }
        // OpenSCAD previews where no solid is asked for.
        let preview = targets.iter().all(|target| matches!(target, Target::Echo));
        let mut document = self.input_options.loader(console).preview(preview).open(&self.input)?;
        let mut options = WriteOptions::default();
        (options.ascii, options.inline, options.units) = (self.ascii, self.inline, self.units);

        let (mut outputs, mut models) = (Outputs::new(), Vec::<(Structure, Model)>::new());
        for (path, target) in self.outputs.iter().zip(&targets) {
            let Target::Model(format) = *target else { continue };
            let structure = self.structure.chosen().unwrap_or_else(|| document.structure_for(format));
            let known = models.iter().position(|(built, _)| *built == structure);
            if known.is_none() {
                models.push((structure, document.model(structure)?));
            }
            let model = &models[known.unwrap_or(models.len() - 1)].1;
            check_suitable(&document, model, format)?;
            for note in outputs.add_model(model, path, format, &options)? {
                console.message(Message::Note(note.to_string()));
            }
        }
        for (path, _) in
            self.outputs.iter().zip(&targets).filter(|(_, target)| matches!(target, Target::Echo))
        {
            outputs.add_bytes(console.held_text().as_bytes(), path)?;
        }
        outputs.commit()?;
        Ok(())
    }
}

fn check_suitable(document: &Document, model: &Model, format: &dyn Format) -> Result<(), Failure> {
    let counts = model.counts();
    if document.is_script() && counts.meshes == 0 {
        return Err(Failure::Unsuitable { problem: "the script's result is empty".into(), hint: None });
    }
    if format.purpose() != Purpose::Exchange && counts.regions > 0 && counts.regions == counts.meshes {
        let problem = format!("the model is 2D, and {} needs a solid", format.name().to_uppercase());
        return Err(Failure::Unsuitable {
            problem,
            hint: Some("give it a height with `linear_extrude`".into()),
        });
    }
    Ok(())
}
