//! Declares the options of every command that reads a script or a model, and opens that input.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use scadkit::converters::{DrawingOptions, Limits, ReadOptions, format_for_path, format_named};
use scadkit::customizer::Parameter;
use scadkit::objects::{Tolerance, Units};
use scadkit::{Dialect, Disk, Document, Error, Loader, Model, Structure};

use super::files::{Files, is_stream};
use super::limits::Setting;
use super::sets::{self, Set, Sets};
use super::{Console, Failure};

#[derive(Args, Default)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    #[command(flatten)]
    pub script: ScriptOptions,
    /// The format of the input, whatever its extension; `scad` for a script, which is the default for `-`
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// The units of a script, or of a file that states none: mm, cm, m, km, in, ft, us_ft, yd or mi [default: mm]
    #[arg(long, value_name = "UNITS")]
    in_units: Option<Units>,
    /// How many pixels of an SVG file make an inch; in a script, give `dpi` to `import` [default: 96]
    #[arg(long, value_name = "NUMBER", value_parser = positive)]
    dpi: Option<f64>,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&number: &f64| number.is_finite() && number > 0.0)
        .ok_or("it must be a positive number")
}

/// The options that OpenSCAD's form of the command line has too.
#[derive(Args, Default)]
#[command(next_help_heading = "Input")]
pub struct ScriptOptions {
    /// Override a top-level variable of the script
    #[arg(short = 'D', long = "define", alias = "D", value_name = "NAME=VALUE")]
    definitions: Vec<String>,
    /// A file of Customizer sets [default: the script's name with .json]
    #[arg(short = 'p', long = "sets", alias = "p", value_name = "FILE")]
    sets: Option<PathBuf>,
    /// Take the values of this Customizer set
    #[arg(short = 'P', long, alias = "P", value_name = "NAME")]
    set: Option<String>,
    /// Look for libraries here, before OPENSCADPATH
    #[arg(short = 'L', long = "library", value_name = "FOLDER")]
    libraries: Vec<PathBuf>,
    /// Take one field of the script instead of the whole; the name may be dotted
    #[arg(short = 'i', long, value_name = "NAME")]
    select: Option<String>,
    /// The dialect of the main script, if it is not to be told from the text
    #[arg(long)]
    dialect: Option<DialectName>,
    /// `lazy-union` makes each top-level statement an object of its own; OpenSCAD's other features are always on
    #[arg(long, value_name = "FEATURE")]
    enable: Vec<String>,
    /// Let a script read nothing outside this folder and the library folders
    #[arg(long, value_name = "FOLDER")]
    root: Option<PathBuf>,
    /// Change a limit, as in triangles=2e8
    #[arg(long = "limit", value_name = "NAME=NUMBER")]
    limits: Vec<Setting>,
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    Classic,
    Openscad2,
}

/// The files and the loader that read the input of one run.
#[derive(Clone)]
pub struct Reader {
    pub files: Files,
    pub loader: Loader,
}

impl Reader {
    fn customized(&self, set: Option<&Set>) -> Loader {
        set.into_iter()
            .flatten()
            .fold(self.loader.clone(), |loader, (name, value)| loader.customize(name, value))
    }

    fn served_at(&self, path: &Path) -> Result<PathBuf, Failure> {
        if is_stream(path) { self.files.take_stdin() } else { Ok(path.into()) }
    }
}

impl InputOptions {
    pub fn selection(&self) -> Option<&str> {
        self.script.select.as_deref()
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.script.limits.iter().for_each(|limit| limit.apply(&mut limits));
        limits
    }

    /// The assignments of `-D`.
    pub fn definitions(&self) -> &[String] {
        &self.script.definitions
    }

    pub fn is_script(&self, path: &Path) -> bool {
        let is_model = || path.is_dir() || format_for_path(path).is_some_and(|format| format.can_read());
        self.from
            .as_deref()
            .map_or_else(|| !is_model(), |name| format_named(name).is_none_or(|format| !format.can_read()))
    }

    /// Checks that the options suit `inputs`, and returns a reader for them.
    pub fn reader(&self, inputs: &[&Path], console: &Console) -> Result<Reader, Failure> {
        self.reader_from(console.attach(Loader::new()), inputs)
    }

    /// Does the same with a loader that has its listeners, and perhaps the solids of earlier runs.
    pub fn reader_from(&self, loader: Loader, inputs: &[&Path]) -> Result<Reader, Failure> {
        let ScriptOptions { select, definitions, set, .. } = &self.script;
        if (select.is_some() || !definitions.is_empty() || set.is_some())
            && !inputs.iter().any(|it| self.is_script(it))
        {
            return Err(Failure::Usage(format!(
                "-D, -P and -i apply to scripts, and `{}` is read as a model",
                inputs[0].display()
            )));
        }
        if self.dpi.is_some() && inputs.iter().all(|it| self.is_script(it)) {
            return Err(Failure::Usage(
                "--dpi applies to SVG files; in a script, write `import(…, dpi = …)`".into(),
            ));
        }
        let mut disk = Disk::with_libraries(self.script.libraries.iter().cloned());
        if let Some(root) = &self.script.root {
            let unusable =
                |error| Failure::Usage(format!("cannot use `{}` for --root: {error}", root.display()));
            disk = disk.confined_to(root).map_err(unusable)?;
        }
        let (files, mut read_options) = (Files::new(disk), ReadOptions::default());
        (read_options.units, read_options.limits) = (self.in_units, self.limits());
        read_options.drawing = DrawingOptions::faithful();
        read_options.drawing.dpi = self.dpi.unwrap_or(read_options.drawing.dpi);
        let loader = loader.world(files.clone()).read_options(read_options);
        let loader = loader.lazy_union(self.script.enable.iter().any(|it| it == "lazy-union" || it == "all"));
        let loader = self.script.select.iter().fold(loader, Loader::select);
        let loader = match self.script.dialect {
            Some(DialectName::Classic) => loader.dialect(Dialect::Classic),
            Some(DialectName::Openscad2) => loader.dialect(Dialect::OpenScad2),
            None => loader,
        };
        Ok(Reader { files, loader: self.script.definitions.iter().fold(loader, Loader::define) })
    }

    /// Loads the model of the input with all its structure, and tessellates it within the limits.
    pub fn model(&self, reader: &Reader, path: &Path, console: &Console) -> Result<Model, Failure> {
        console.begin();
        let mut document =
            self.open(reader, path, self.chosen_set(&reader.files, path, console)?.as_ref())?;
        let model = document.model(Structure::Kept)?;
        if !scadkit::report::has_undrawn_items(&model) {
            check_not_empty(&document, &model)?;
        }
        console.end();
        self.tessellated(&model, path)
    }

    /// Tessellates the model of the input at `path`, within the limits.
    pub fn tessellated(&self, model: &Model, path: &Path) -> Result<Model, Failure> {
        let tessellated = model.tessellated(Tolerance::default(), self.limits().triangles);
        Ok(tessellated.map_err(|error| Error::Read { path: path.into(), cause: error.into() })?.into_owned())
    }

    /// Returns the Customizer set that `-P` names.
    pub fn chosen_set(
        &self,
        files: &Files,
        script: &Path,
        console: &Console,
    ) -> Result<Option<Set>, Failure> {
        let Some(name) = self.script.set.as_ref().filter(|_| self.is_script(script)) else { return Ok(None) };
        let mut sets = self.sets(files, script, console)?;
        sets.shift_remove(name).map(Some).ok_or_else(|| {
            let names = sets.into_keys().collect::<Vec<_>>().join("`, `");
            Failure::unsuitable(
                format!("there is no Customizer set `{name}`"),
                format!("the sets are `{names}`"),
            )
        })
    }

    /// Lists the Customizer's parameters of a script.
    pub fn parameters(
        &self,
        reader: &Reader,
        path: &Path,
        set: Option<&Set>,
    ) -> Result<Vec<Parameter>, Failure> {
        if !self.is_script(path) {
            let problem =
                format!("`{}` is read as a model, and only a script has parameters", path.display());
            return Err(Failure::Usage(problem));
        }
        Ok(reader.customized(set).parameters(reader.served_at(path)?)?)
    }

    pub fn open(&self, reader: &Reader, path: &Path, set: Option<&Set>) -> Result<Document, Failure> {
        let (loader, path) = (reader.customized(set), reader.served_at(path)?);
        Ok(match self.from.as_deref() {
            None => loader.open(path)?,
            Some("scad") => loader.run(path)?,
            Some(name) => {
                let unreadable = || Failure::Usage(format!("`{name}` is not a format that can be read"));
                loader.read(
                    path,
                    format_named(name).filter(|format| format.can_read()).ok_or_else(unreadable)?,
                )?
            }
        })
    }

    pub fn sets(&self, files: &Files, script: &Path, console: &Console) -> Result<Sets, Failure> {
        sets::read(files, &self.sets_path(script), &self.limits(), console)
    }

    /// Returns the sets of a script that may well have none, as most do not.
    pub fn sets_if_any(&self, files: &Files, script: &Path, console: &Console) -> Result<Sets, Failure> {
        let path = self.sets_path(script);
        files.record(&path);
        let is_meant = self.script.sets.is_some() || sets::holds_customizer_sets(&path);
        if is_meant { self.sets(files, script, console) } else { Ok(Sets::new()) }
    }

    fn sets_path(&self, script: &Path) -> PathBuf {
        self.script.sets.clone().unwrap_or_else(|| script.with_extension("json"))
    }
}

pub fn check_not_empty(document: &Document, model: &Model) -> Result<(), Failure> {
    if !document.is_script() || model.root().children().next().is_some() {
        return Ok(());
    }
    let hint = "the script tests `$preview`; -D '$preview=true' gives what OpenSCAD's preview shows";
    let volumes =
        "it has only negative parts, modifiers or support volumes, or those have cut everything away";
    let hints = [(document.has_slicer_volumes(), volumes), (document.mentions_preview(), hint)];
    let hint = hints.into_iter().find_map(|(applies, hint)| applies.then(|| hint.into()));
    Err(Failure::Unsuitable { problem: "the script's result is empty".into(), hint })
}
