//! The command line, with a file for each command.

mod console;
mod convert;
mod input;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use console::Console;

/// Converts OpenSCAD scripts to models that keep their parts, instances, colours and parameters
#[derive(Parser)]
#[command(name = "scadkit", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print nothing but errors
    #[arg(short, long, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Convert(convert::Convert),
}

/// Why a command did not finish.
enum Failure {
    Input(scadkit::Error),
    /// The input is sound, but what was asked for cannot be made of it.
    Unsuitable {
        problem: String,
        hint: Option<String>,
    },
    Usage(String),
}

impl From<scadkit::Error> for Failure {
    fn from(error: scadkit::Error) -> Failure {
        match error {
            scadkit::Error::UnknownFormat { .. } => Failure::Usage(error.to_string()),
            _ => Failure::Input(error),
        }
    }
}

pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    let outcome = match cli.command {
        Command::Convert(convert) => convert.run(&console),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    console.fail(&failure);
    ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
}
