//! From a file to a model.

use std::io;
use std::path::Path;
use std::sync::Arc;

use scadkit_converters::{Format, Input, Purpose, ReadError, ReadOptions, format_for_path};
use scadkit_objects::{Model, Units, Value};

use crate::diagnostic::{Fault, Severity};
use crate::eval::{self, Evaluation, Settings};
use crate::structure::{self, Root, Structure};
use crate::syntax::{Dialect, Sources};
use crate::world::{Disk, Neighbours, World};
use crate::{Error, Message};

/// Opens scripts and model files.
///
/// ```
/// use scadkit::{Loader, Memory, Structure};
///
/// let files = Memory::default().file("row.scad", "n = 2; module peg() cube(1); for (i = [1:n]) translate([2 * i, 0]) peg();");
/// let model = Loader::new().world(files).define("n = 5").open("row.scad")?.model(Structure::Kept)?;
/// assert_eq!(model.counts().instances, 5);
/// # Ok::<(), scadkit::Error>(())
/// ```
#[derive(Clone)]
pub struct Loader {
    world: Arc<dyn World + Send>,
    listener: Arc<dyn Fn(Message) + Send + Sync>,
    settings: Settings,
    read_options: ReadOptions,
}

impl Default for Loader {
    fn default() -> Loader {
        Loader {
            world: Arc::new(Disk::default()),
            listener: Arc::new(|_| ()),
            settings: Settings { reuse_calls: true, ..Settings::default() },
            read_options: ReadOptions::default(),
        }
    }
}

impl Loader {
    /// Reads from [`Disk`], and ignores messages.
    pub fn new() -> Loader {
        Loader::default()
    }

    /// Takes all files from `world`.
    #[must_use]
    pub fn world(self, world: impl World + Send + 'static) -> Loader {
        Loader { world: Arc::new(world), ..self }
    }

    /// Has `listener` called with each echo, warning and note.
    #[must_use]
    pub fn on_message(self, listener: impl Fn(Message) + Send + Sync + 'static) -> Loader {
        Loader { listener: Arc::new(listener), ..self }
    }

    /// Overrides a top-level variable of the script, as in `width = 40` or `label = "Lid"`.
    #[must_use]
    pub fn define(mut self, assignment: impl Into<String>) -> Loader {
        self.settings.definitions.push(assignment.into());
        self
    }

    /// Reads the main script in this dialect, and not in the one that it seems to have.
    #[must_use]
    pub fn dialect(mut self, dialect: Dialect) -> Loader {
        self.settings.dialect = Some(dialect);
        self
    }

    /// Takes one field of the script instead of the whole. `path` may be dotted, as in `gearbox.lid`.
    #[must_use]
    pub fn select(mut self, path: impl Into<String>) -> Loader {
        self.settings.selection = Some(path.into());
        self
    }

    /// Sets `$preview`, which is false by default.
    #[must_use]
    pub fn preview(mut self, preview: bool) -> Loader {
        self.settings.preview = preview;
        self
    }

    /// Sets the units of scripts and unitless files, and the limits on reading.
    #[must_use]
    pub fn read_options(self, read_options: ReadOptions) -> Loader {
        Loader { read_options, ..self }
    }

    /// Whether a module call may take the result of an equal one, as it does by default. That changes
    /// nothing but the time taken.
    #[must_use]
    pub fn reuse_calls(mut self, reuse: bool) -> Loader {
        self.settings.reuse_calls = reuse;
        self
    }

    /// Reads a file in the format that its extension names. Any other file is run as a script.
    ///
    /// # Errors
    /// If the file cannot be read, or the script fails.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        match format_for_path(&path).filter(|format| format.can_read()) {
            Some(format) => self.read(path, format),
            None => self.run(path),
        }
    }

    /// Runs a script, whatever its extension. Its solids are built later, by [`Document::model`].
    ///
    /// # Errors
    /// If the file cannot be read, or the script fails.
    pub fn run(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        let path = path.as_ref();
        let located = self.locate(path)?;
        let evaluation = with_large_stack(|| {
            eval::evaluate(&*self.world, &located, &self.settings, &mut |message| (self.listener)(message))
        })??;
        Ok(Document {
            name: stem(path),
            contents: Contents::Script(Box::new(evaluation)),
            loader: self.clone(),
        })
    }

    /// Reads a file in `format`, whatever its extension.
    ///
    /// # Errors
    /// If the file cannot be read, or is not valid in that format.
    pub fn read(&self, path: impl AsRef<Path>, format: &dyn Format) -> Result<Document, Error> {
        let (path, name) = (path.as_ref(), stem(path.as_ref()));
        let unreadable = |cause: ReadError| Error::Read { path: path.into(), cause };
        let located = self.locate(path)?;
        let bytes = self.world.read(&located).map_err(|error| unreadable(error.into()))?;
        let neighbours = Neighbours::of(&*self.world, &located);
        let input = Input::new(&bytes).named(&name).with_resolver(&neighbours);
        let reading = format.read(input, &self.read_options).map_err(unreadable)?;
        reading.notes.iter().for_each(|note| (self.listener)(Message::Note(note.to_string())));
        Ok(Document { name, contents: Contents::Model(reading.model), loader: self.clone() })
    }

    fn locate(&self, path: &Path) -> Result<std::path::PathBuf, Error> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "there is no such file");
        self.world.locate(path).ok_or_else(|| Error::Read { path: path.into(), cause: missing().into() })
    }
}

/// A script that has been run, or a file that has been read.
pub struct Document {
    name: String,
    contents: Contents,
    loader: Loader,
}

enum Contents {
    Script(Box<Evaluation>),
    Model(Model),
}

impl Document {
    /// Whether it is a script.
    pub fn is_script(&self) -> bool {
        matches!(self.contents, Contents::Script(_))
    }

    /// The selected field as data, unless it is a shape. An object gives its fields.
    pub fn data(&self) -> Option<Value> {
        let Contents::Script(script) = &self.contents else { return None };
        script.data.as_ref().map(structure::value_of)
    }

    /// Whether it has any shapes, though they may yet come out empty.
    pub fn has_geometry(&self) -> bool {
        !matches!(&self.contents, Contents::Script(script) if script.tree.traits(script.root).dimension.is_none())
    }

    /// The structure that suits `format`: scripts are fused for printing, and all else is kept.
    pub fn structure_for(&self, format: &dyn Format) -> Structure {
        match format.purpose() {
            Purpose::PrintSolid if self.is_script() => Structure::Fused,
            Purpose::PrintParts if self.is_script() => Structure::Depth(0),
            _ => Structure::Kept,
        }
    }

    /// The model, with so much of its structure.
    ///
    /// # Errors
    /// If a solid cannot be built, or would pass a limit.
    pub fn model(&mut self, structure: Structure) -> Result<Model, Error> {
        let Document { name, contents, loader } = self;
        let max_triangles = loader.read_options.limits.triangles;
        let built = with_large_stack(|| {
            let (model, warnings) = match (&mut *contents, structure) {
                (Contents::Script(script), _) => {
                    let units = loader.read_options.units.unwrap_or(Units::Millimeters);
                    let root = Root { node: script.root, name, parameters: &script.parameters, units };
                    structure::assemble(&mut script.tree, &root, structure)?
                }
                (Contents::Model(model), Structure::Fused) => {
                    structure::refit(model, 0, false, max_triangles)?
                }
                (Contents::Model(model), Structure::Depth(levels)) => {
                    structure::refit(model, levels, true, max_triangles)?
                }
                (Contents::Model(model), Structure::Kept | Structure::Flat) => (model.clone(), vec![]),
            };
            match structure {
                Structure::Flat => Ok((
                    model.flatten(max_triangles).map_err(|error| Fault::new(error.to_string()))?,
                    warnings,
                )),
                _ => Ok::<_, Fault>((model, warnings)),
            }
        })?;
        let sources = match contents {
            Contents::Script(script) => &script.sources,
            Contents::Model(_) => &Sources::default(),
        };
        let (model, warnings) = built.map_err(|fault| fault.resolve(Severity::Error, sources))?;
        for warning in warnings {
            (loader.listener)(Message::Warning(warning.resolve(Severity::Warning, sources)));
        }
        Ok(model)
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// Scripts recurse, and so does everything that walks what they make.
fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(eval::STACK_SIZE)
            .spawn_scoped(scope, work)
            .map_err(|error| {
                Fault::new(format!("cannot start a thread: {error}"))
                    .resolve(Severity::Error, &Sources::default())
            })?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
