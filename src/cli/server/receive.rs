//! `scadkit receive` downloads a model from a Speckle server, and writes it to files.

use std::path::PathBuf;

use clap::Args;
use scadkit::Disk;
use scadkit::converters::ReadOptions;
use scadkit::objects::Units;

use super::{ServerOptions, client};
use crate::cli::convert::{Export, OutputOptions, StructureOptions};
use crate::cli::files::Files;
use crate::cli::limits::Setting;
use crate::cli::{Console, Failure};

/// Receive a model from a Speckle server, and write it to one or more files
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit receive https://HOST/projects/P/models/M box.3mf box.png    the newest version
  scadkit receive https://HOST/projects/P/models/M@VERSION old.json   an older one")]
pub struct Receive {
    /// The address of a model or a version as the browser shows it, or that of a project with --model
    url: String,
    /// The files to write, each in the format of its extension; `-` is standard output
    #[arg(required = true)]
    outputs: Vec<PathBuf>,
    /// The units of a model that states none [default: mm]
    #[arg(long, value_name = "UNITS")]
    in_units: Option<Units>,
    /// Change a limit, as in triangles=2e8
    #[arg(long = "limit", value_name = "NAME=NUMBER")]
    limits: Vec<Setting>,
    /// Fail, and write nothing, if there is a warning
    #[arg(long)]
    hardwarnings: bool,
    #[command(flatten)]
    server: ServerOptions,
    #[command(flatten)]
    structure: StructureOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Receive {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let mut options = ReadOptions::default();
        options.units = self.in_units;
        self.limits.iter().for_each(|limit| limit.apply(&mut options.limits));
        let (structure, output) = (&self.structure, &self.output);
        let export = Export {
            structure,
            output,
            limits: options.limits,
            selection: None,
            is_series: false,
            is_preview: false,
        };

        let address = self.server.address(&self.url)?;
        let targets = export.targets(&self.outputs)?;
        if let Some(target) = targets.iter().find(|target| target.format.is_none()) {
            return Err(Failure::Usage(format!(
                "`{}` can hold a script's messages or data, but not a model",
                target.path.display()
            )));
        }
        // The token's file is read through `files`, so that no output can replace it.
        let files = Files::new(Disk::default());
        let client = client(address, self.server.token(&files)?, console)?;

        console.begin();
        let mut batch = export.batch(&targets, console);
        let received = client.receive(&options)?;
        let loader =
            console.attach(scadkit::Loader::new()).read_options(options).tolerance(output.tolerance());
        export.add(
            &mut loader.adopt(received.name, received.reading),
            &Vec::from_iter(&targets),
            &mut batch,
        )?;
        if self.hardwarnings {
            console.check_no_warning()?;
        }
        console.status(&format!("received {}", received.address));
        batch.commit(&files)
    }
}
