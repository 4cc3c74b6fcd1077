//! The options of every command that reads a script or a model.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use scadkit::converters::{ReadOptions, format_named};
use scadkit::objects::Units;
use scadkit::{Dialect, Disk, Document, Loader};

use super::files::{Files, is_stream};
use super::{Console, Failure};

#[derive(Args, Default)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    #[command(flatten)]
    pub script: ScriptOptions,
    /// The format of the input, whatever its extension; `scad` for a script, which is the default for `-`
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// The units of a script, or of a file that states none [default: mm]
    #[arg(long, value_name = "UNITS")]
    in_units: Option<Units>,
}

/// The options that OpenSCAD's form of the command line has too.
#[derive(Args, Default)]
pub struct ScriptOptions {
    /// Override a top-level variable of the script
    #[arg(short = 'D', long = "define", alias = "D", value_name = "NAME=VALUE")]
    definitions: Vec<String>,
    /// Look for libraries here, before OPENSCADPATH
    #[arg(short = 'L', long = "library", value_name = "FOLDER")]
    libraries: Vec<PathBuf>,
    /// Take one field of the script instead of the whole; the name may be dotted
    #[arg(short = 'i', long, value_name = "NAME")]
    select: Option<String>,
    /// The dialect of the main script, if it is not to be told from the text
    #[arg(long)]
    dialect: Option<DialectName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    Classic,
    Openscad2,
}

impl InputOptions {
    pub fn files(&self) -> Files {
        Files::new(Disk::with_libraries(self.script.libraries.iter().cloned()))
    }

    pub fn selection(&self) -> Option<&str> {
        self.script.select.as_deref()
    }

    pub fn loader(&self, files: &Files, console: &Console) -> Loader {
        let mut read_options = ReadOptions::default();
        read_options.units = self.in_units;
        let console = console.clone();
        let loader = Loader::new()
            .world(files.clone())
            .read_options(read_options)
            .on_message(move |it| console.message(it));
        let loader = self.script.select.iter().fold(loader, Loader::select);
        let loader = match self.script.dialect {
            Some(DialectName::Classic) => loader.dialect(Dialect::Classic),
            Some(DialectName::Openscad2) => loader.dialect(Dialect::OpenScad2),
            None => loader,
        };
        self.script.definitions.iter().fold(loader, Loader::define)
    }

    pub fn open(&self, loader: &Loader, files: &Files, path: &Path) -> Result<Document, Failure> {
        let path = if is_stream(path) { &files.take_stdin()? } else { path };
        let document = match self.from.as_deref() {
            None => loader.open(path)?,
            Some("scad") => loader.run(path)?,
            Some(name) => {
                let format = format_named(name).filter(|format| format.can_read());
                loader.read(
                    path,
                    format.ok_or_else(|| {
                        Failure::Usage(format!("`{name}` is not a format that can be read"))
                    })?,
                )?
            }
        };
        if !document.is_script() && (self.script.select.is_some() || !self.script.definitions.is_empty()) {
            return Err(Failure::Usage(format!(
                "-D and -i apply to scripts, and `{}` is none",
                path.display()
            )));
        }
        Ok(document)
    }
}
