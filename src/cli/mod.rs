//! The command line, with a file for each command.

mod console;
mod convert;
mod data;
mod files;
mod input;
mod openscad;
mod target;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use console::Console;

const EXAMPLES: &str = "Examples:
  scadkit convert box.scad box.json      keep parts, instances, colours and parameters
  scadkit box.scad -o box.stl            OpenSCAD's own command line";

/// Converts OpenSCAD scripts to models that keep their parts, instances, colours and parameters
#[derive(Parser)]
#[command(name = "scadkit", version, after_help = EXAMPLES)]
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

impl Failure {
    fn unsuitable(problem: impl Into<String>, hint: impl Into<String>) -> Failure {
        Failure::Unsuitable { problem: problem.into(), hint: Some(hint.into()) }
    }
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
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let command = Cli::command();
    let first_word = arguments.iter().skip(1).find(|argument| *argument != "-q" && *argument != "--quiet");
    let names_command =
        first_word.is_some_and(|word| command.find_subcommand(word).is_some() || word == "help");
    let cli = if !names_command && openscad::is_meant(&arguments) {
        openscad::parse(arguments)
    } else {
        Cli::parse_from(arguments)
    };

    let console = Console::new(cli.quiet);
    let outcome = match cli.command {
        Command::Convert(convert) => convert.run(&console),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    console.fail(&failure);
    ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
}
