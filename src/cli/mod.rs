//! Parses the command line and runs the command. Each command has a module that calls the library and
//! prints the result.

mod console;
mod convert;
mod data;
mod files;
mod input;
mod limits;
mod manual;
mod memory;
mod openscad;
mod report;
mod schemas;
#[cfg(feature = "server")]
mod server;
mod sets;
mod stop;
mod text;
mod view;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser, Subcommand};

use console::Console;

const EXAMPLES: &str = "Examples:
  scadkit convert box.scad box.json      keep parts, instances, colours and parameters
  scadkit view box.scad                  look at it in the browser while you edit it
  scadkit inspect box.scad               see what is in it
  scadkit box.scad -o box.stl            OpenSCAD's own command line; see `scadkit -o --help`";

/// Converts OpenSCAD scripts to models that keep their parts, instances, colours and parameters
#[derive(Parser)]
#[command(name = "scadkit", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print nothing but errors
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
    /// Give up after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = limits::seconds, help_heading = "General")]
    timeout: Option<Duration>,
}

#[derive(Subcommand)]
enum Command {
    Convert(Box<convert::Convert>),
    View(view::View),
    Inspect(report::Inspect),
    Bom(report::Bom),
    Diff(report::Diff),
    #[cfg(feature = "server")]
    Send(server::Send),
    #[cfg(feature = "server")]
    Receive(server::Receive),
    Schemas(schemas::Schemas),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// The reason why a command did not finish.
enum Failure {
    Input(scadkit::Error),
    /// The input is valid, but the requested output cannot be made from it.
    Unsuitable {
        problem: String,
        hint: Option<String>,
    },
    Usage(String),
}

impl Failure {
    fn plain(problem: impl Into<String>) -> Failure {
        Failure::Unsuitable { problem: problem.into(), hint: None }
    }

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
    let cli = parse(std::env::args_os().collect());
    let console = Console::new(cli.quiet);
    // `diff` uses the exit code 1 to say that the models differ.
    let error_code = if matches!(cli.command, Command::Diff(_)) { 2 } else { 1 };
    stop::on_interrupt_or_excess(cli.timeout, error_code, &console);
    let done = |()| ExitCode::SUCCESS;
    let outcome = stop::without_panic(|| match &cli.command {
        Command::Convert(convert) => convert.run(&console).map(done),
        Command::View(view) => view.run(&console).map(done),
        Command::Inspect(inspect) => inspect.run(&console).map(done),
        Command::Bom(bom) => bom.run(&console).map(done),
        Command::Diff(diff) => diff.run(&console).map(|is_equal| u8::from(!is_equal).into()),
        #[cfg(feature = "server")]
        Command::Send(send) => send.run(&console).map(done),
        #[cfg(feature = "server")]
        Command::Receive(receive) => receive.run(&console).map(done),
        Command::Schemas(schemas) => schemas.run().map(done),
        Command::Completions(completions) => completions.run().map(done),
        Command::Man(man) => man.run().map(done),
    });
    outcome.unwrap_or_else(|failure| {
        console.fail(&failure);
        ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { error_code })
    })
}

fn parse(arguments: Vec<OsString>) -> Cli {
    let command = Cli::command();
    let names_command = |word: &OsString| command.find_subcommand(word).is_some() || word == "help";
    // Only the general options can stand before a command.
    let is_general = |word: &str| {
        matches!(word, "-q" | "--quiet") || word.starts_with("--timeout") || limits::seconds(word).is_ok()
    };
    let mut words = arguments.iter().skip(1).filter(|word| !is_general(&word.to_string_lossy()));
    if !words.next().is_some_and(names_command) && openscad::is_meant(&arguments) {
        openscad::parse(arguments)
    } else {
        Cli::parse_from(arguments)
    }
}
