//! OpenSCAD's own command line, so that a Makefile needs only the program's name changed.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Parser;

use super::convert::Convert;
use super::input::ScriptOptions;
use super::{Cli, Command};

/// Convert a script, given as to OpenSCAD
#[derive(Parser)]
#[command(name = "scadkit", version)]
pub struct OpenScad {
    /// The script; `-` is standard input
    input: PathBuf,
    /// A file to write, in the format of its extension; `-` is standard output
    #[arg(short = 'o', long = "o", value_name = "FILE", required = true)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    script: ScriptOptions,
    /// Print nothing but errors
    #[arg(short, long)]
    quiet: bool,
}

/// Whether the arguments, which name no command, name an output.
pub fn is_meant(arguments: &[OsString]) -> bool {
    arguments
        .iter()
        .filter_map(|argument| argument.to_str())
        .any(|it| it.starts_with("-o") || it == "--o" || it.starts_with("--o="))
}

pub fn parse(arguments: Vec<OsString>) -> Cli {
    let given = OpenScad::parse_from(arguments);
    let mut convert = Convert { input: given.input, outputs: given.outputs, ..Convert::default() };
    convert.input_options.script = given.script;
    Cli { command: Command::Convert(convert), quiet: given.quiet }
}
