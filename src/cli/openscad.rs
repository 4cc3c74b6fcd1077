//! Accepts OpenSCAD's own command line, so that a Makefile needs only the program's name changed.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::convert::{Convert, PictureOptions, PrintingOptions, RunOptions, ShapeOptions, help_on_settings};
use super::input::ScriptOptions;
use super::{Cli, Command, files, limits};

/// The options of OpenSCAD that scadkit does not support.
const REFUSED: [&str; 11] = [
    "-m",
    "--m",
    "--check-parameter-ranges",
    "--check-parameters",
    "--csglimit",
    "--debug",
    "--info",
    "--reset-window-settings",
    "--trace-depth",
    "--trace-usermodule-parameters",
    "--view",
];

/// Convert a script, given as to OpenSCAD
#[derive(Parser)]
#[command(
    name = "scadkit",
    version,
    after_help = "Examples:
  scadkit -D width=40 -d box.d -o box.stl box.scad
  scadkit box.scad -p box.json -P large -o box.3mf -o box.png
  scadkit box.scad -o box.json --export-format param
  scadkit box.scad -o box.stl --summary all --summary-file -"
)]
pub struct OpenScad {
    /// The script; `-` is standard input
    input: PathBuf,
    /// A file to write, in the format of its extension; `-` is standard output [default with --animate: frame.png]
    #[arg(
        short = 'o',
        long = "output",
        alias = "o",
        value_name = "FILE",
        required_unless_present = "animate"
    )]
    outputs: Vec<PathBuf>,
    /// The format of the outputs, whatever their extensions. STL is text unless this is `binstl`
    #[arg(long, value_name = "FORMAT")]
    export_format: Option<String>,
    /// Print nothing but errors
    #[arg(short, long)]
    quiet: bool,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = limits::seconds)]
    timeout: Option<Duration>,
    /// Has no effect: scadkit has one kernel
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// Makes `$preview` false for a picture, `.csg` or `.echo`, as it is for all else
    #[arg(long, value_name = "MODE", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    render: Option<String>,
    /// Undoes --render. A picture is of the finished solids all the same
    #[arg(long, value_name = "MODE", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    preview: Option<String>,
    /// List the settings that -O takes
    #[arg(long)]
    help_export: bool,
    #[command(flatten)]
    script: ScriptOptions,
    #[command(flatten)]
    run: RunOptions,
    #[command(flatten)]
    printing: PrintingOptions,
    #[command(flatten)]
    picture: PictureOptions,
    #[command(flatten)]
    shapes: ShapeOptions,
}

/// Returns whether arguments that name no command start with a file or have an option of OpenSCAD's.
pub fn is_meant(arguments: &[OsString]) -> bool {
    refused(arguments).is_some()
        || options(arguments)
            .any(|option| ["-o", "--o", "--output", "-v", "--animate", "--help-export"].contains(&option))
        || arguments.get(1).is_some_and(|first| Path::new(first).is_file())
}

/// Lists the options among the arguments, without their values.
fn options(arguments: &[OsString]) -> impl Iterator<Item = &str> {
    let words = arguments.iter().filter_map(|it| it.to_str()).take_while(|word| *word != "--");
    words.filter_map(|word| if word.starts_with("--") { word.split('=').next() } else { word.get(..2) })
}

fn refused(arguments: &[OsString]) -> Option<&str> {
    options(arguments).find(|option| REFUSED.contains(option))
}

pub fn parse(arguments: Vec<OsString>) -> Cli {
    if let Some(option) = refused(&arguments) {
        let problem = format!("scadkit does not have OpenSCAD's option `{option}`");
        OpenScad::command().error(ErrorKind::UnknownArgument, problem).exit();
    }
    // These print and exit, whatever else is given.
    if options(&arguments).any(|option| option == "-v") {
        OpenScad::parse_from(["scadkit", "--version"]);
    }
    if arguments.iter().any(|argument| argument == "--help") {
        OpenScad::parse_from(["scadkit", "--help"]);
    }
    if options(&arguments).any(|option| option == "--help-export") {
        std::process::exit(files::print(help_on_settings().as_bytes()).is_err().into());
    }
    let mut given = OpenScad::parse_from(arguments);
    if given.outputs.is_empty() {
        given.outputs.push("frame.png".into());
    }
    let mut convert =
        Convert { input: given.input, outputs: given.outputs, run: given.run, ..Convert::default() };
    convert.input_options.script = given.script;
    convert.structure.unites_drawings = true;
    convert.previews = Some(given.render.is_none() || given.preview.is_some());
    (convert.output.picture, convert.output.shapes) = (given.picture, given.shapes);
    convert.output.picture.is_openscads = true;
    convert.output.printing = given.printing;
    convert.output.ascii = given.export_format.as_deref() != Some("binstl");
    convert.output.to = given
        .export_format
        .map(|name| if name == "binstl" || name == "asciistl" { "stl".into() } else { name });
    Cli { command: Command::Convert(convert.into()), quiet: given.quiet, timeout: given.timeout }
}
