//! The options of every command that reads a script or a model.

use std::path::PathBuf;

use clap::Args;
use scadkit::converters::ReadOptions;
use scadkit::objects::Units;
use scadkit::{Disk, Loader};

use super::Console;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// Override a top-level variable of the script
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE")]
    definitions: Vec<String>,
    /// Look for libraries here, before OPENSCADPATH
    #[arg(short = 'L', long = "library", value_name = "FOLDER")]
    libraries: Vec<PathBuf>,
    /// The units of a script, or of a file that states none [default: mm]
    #[arg(long, value_name = "UNITS")]
    in_units: Option<Units>,
}

impl InputOptions {
    pub fn loader(&self, console: &Console) -> Loader {
        let mut read_options = ReadOptions::default();
        read_options.units = self.in_units;
        let console = console.clone();
        let loader = Loader::new()
            .world(Disk::with_libraries(self.libraries.iter().cloned()))
            .read_options(read_options)
            .on_message(move |message| console.message(message));
        self.definitions.iter().fold(loader, Loader::define)
    }
}
