//! `scadkit send` uploads a model to a Speckle server as a new version.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use scadkit::converters::server::SendOptions;
use scadkit::objects::Tolerance;
use scadkit::{Message, Model, Structure};

use super::{HOW_TO_GIVE_A_TOKEN, ServerOptions, client};
use crate::cli::convert::{ShapeOptions, SpeckleName, StructureOptions, tolerance};
use crate::cli::input::{InputOptions, Reader, check_not_empty};
use crate::cli::text::{count, counted};
use crate::cli::{Console, Failure, files};

/// Send a script or a model to a Speckle server, and print the address of the new version
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit send box.scad https://HOST/projects/P --model box       make the model if there is none
  scadkit send box.scad https://HOST/projects/P/models/M -D width=40 -m 'Wider'")]
pub struct Send {
    /// A script, or a model in any format that can be read; `-` is standard input
    input: PathBuf,
    /// The address of a model as the browser shows it, or that of a project with --model
    url: String,
    /// What the server shows beside the version
    #[arg(short, long)]
    message: Option<String>,
    /// How the version has its instances
    #[arg(long, value_name = "FORM", default_value = "proxies")]
    speckle: SpeckleName,
    /// How far the facets of an exact curve or surface may stray from it [default: 0.1]
    #[arg(long, value_name = "MM", value_parser = tolerance)]
    tolerance: Option<Tolerance>,
    /// Fail, and send nothing, if there is a warning
    #[arg(long)]
    hardwarnings: bool,
    #[command(flatten)]
    server: ServerOptions,
    #[command(flatten)]
    input_options: InputOptions,
    #[command(flatten)]
    structure: StructureOptions,
    #[command(flatten)]
    shapes: ShapeOptions,
}

impl Send {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let start = Instant::now();
        // The address and the token are checked first, since the script may take long.
        let address = self.server.address(&self.url)?;
        let Reader { files, loader } = self.input_options.reader(&[&self.input], console)?;
        let token = self.server.token(&files)?;
        let token = token.ok_or_else(|| Failure::unsuitable("sending needs a token", HOW_TO_GIVE_A_TOKEN))?;
        let client = client(address, Some(token), console)?;

        let mut options = SendOptions::default();
        options.message.clone_from(&self.message);
        options.write.speckle = self.speckle.into();
        options.write.tolerance = self.tolerance.unwrap_or_default();
        options.write.limits = self.input_options.limits();

        console.begin();
        let model =
            self.model(&Reader { files, loader: loader.tolerance(options.write.tolerance) }, console)?;
        if self.hardwarnings {
            console.check_no_warning()?;
        }
        let sent = client.send(&model, &options)?;
        console.end();

        sent.notes.iter().for_each(|note| console.message(Message::Note(note.to_string())));
        let (uploaded, skipped) = (counted(sent.uploaded as u64, "object"), count(sent.skipped as u64));
        let time = start.elapsed().as_secs_f64();
        console.status(&format!("uploaded {uploaded}, and the server had {skipped} already, in {time:.2} s"));
        files::print(format!("{}\n", sent.address).as_bytes())
    }

    fn model(&self, reader: &Reader, console: &Console) -> Result<Model, Failure> {
        let set = self.input_options.chosen_set(&reader.files, &self.input, console)?;
        let mut document = self.input_options.open(reader, &self.input, set.as_ref())?;
        if !document.has_geometry() && document.data().is_some() {
            let selection = self.input_options.selection().unwrap_or_default();
            return Err(Failure::unsuitable(
                format!("`{selection}` is data, and only geometry can be sent"),
                "choose a field that is a shape with -i NAME",
            ));
        }
        self.shapes.apply(&mut document, None);
        let model = document.model(self.structure.chosen().unwrap_or(Structure::Kept))?;
        check_not_empty(&document, &model).map(|()| model)
    }
}
