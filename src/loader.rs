//! From a file to a model.

use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use scadkit_converters::{
    DrawingOptions, Format, Input, ReadError, ReadOptions, Reading, Viewport, format_for_path, formats,
};
use scadkit_objects::{Members, Registry, Tolerance};

use crate::diagnostic::Fault;
use crate::document::{BuildOptions, Document, Loaded};
use crate::eval::{self, Measure, Settings};
use crate::solid::{Cache, Mesher};
use crate::syntax::{Dialect, Parameter};
use crate::text::DrawingFonts;
use crate::world::{Disk, Folder, Neighbours, World};
use crate::{Cancellation, Error, Message};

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
    progress: Arc<dyn Fn(usize, usize) + Send + Sync>,
    cache: Option<Arc<Cache>>,
    settings: Settings,
    read_options: ReadOptions,
    formats: Vec<Arc<dyn Format>>,
}

impl Default for Loader {
    fn default() -> Loader {
        Loader {
            world: Arc::new(Disk::default()),
            listener: Arc::new(|_| ()),
            progress: Arc::new(|_, _| ()),
            cache: None,
            settings: Settings { reuse_calls: true, ..Settings::default() },
            read_options: ReadOptions::default(),
            formats: Vec::new(),
        }
        .read_options(ReadOptions::default())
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

    /// Has `progress` called while solids are built, with how many steps are done and how many there are.
    #[must_use]
    pub fn on_progress(self, progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Loader {
        Loader { progress: Arc::new(progress), ..self }
    }

    /// Keeps the solids of recent models in memory, so that a script that is run again, by this loader
    /// or a clone of it, builds only what has changed.
    #[must_use]
    pub fn keep_geometry(self) -> Loader {
        Loader { cache: Some(Arc::default()), ..self }
    }

    /// Has scripts and the building of solids fail once `cancellation` is switched on.
    #[must_use]
    pub fn cancellation(mut self, cancellation: Cancellation) -> Loader {
        cancellation.start_threads();
        self.settings.cancellation = cancellation;
        self
    }

    /// Gives `scadkit.scad` the constructors of this registry, in place of the standard one.
    #[must_use]
    pub fn registry(mut self, registry: Registry) -> Loader {
        self.settings.registry = Some(registry);
        self
    }

    /// Sets a variable as a saved set of OpenSCAD's Customizer does: `value` is read as the variable's
    /// type, and is ignored if the Customizer does not offer it. [`define`](Self::define) comes after.
    #[must_use]
    pub fn customize(mut self, name: impl Into<String>, value: impl Into<String>) -> Loader {
        self.settings.customized.push((name.into(), value.into()));
        self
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

    /// Sets how closely exact curves and surfaces are followed where they are imported or fused.
    #[must_use]
    pub fn tolerance(mut self, tolerance: Tolerance) -> Loader {
        self.settings.tolerance = tolerance;
        self
    }

    /// Sets `$preview`, which is false by default.
    #[must_use]
    pub fn preview(mut self, preview: bool) -> Loader {
        self.settings.preview = preview;
        self
    }

    /// Sets `$t`, the time of an animation, which is 0 by default.
    #[must_use]
    pub fn time(mut self, time: f64) -> Loader {
        self.settings.time = time;
        self
    }

    /// Sets the values that `$vpt`, `$vpr`, `$vpd` and `$vpf` have unless the script assigns them.
    #[must_use]
    pub fn viewport(mut self, viewport: Viewport) -> Loader {
        self.settings.viewport = viewport;
        self
    }

    /// Makes each top-level statement of a script a part, which a slicer takes for an object of its own, as
    /// OpenSCAD's `--enable lazy-union` does.
    #[must_use]
    pub fn lazy_union(mut self, lazy_union: bool) -> Loader {
        self.settings.lazy_union = lazy_union;
        self
    }

    /// Sets the units of scripts and unitless files, and the limits. A drawing is read
    /// [as it looks](DrawingOptions::faithful), unless `read_options.drawing` has been changed.
    #[must_use]
    pub fn read_options(mut self, mut read_options: ReadOptions) -> Loader {
        (self.settings.units, self.settings.limits) =
            (read_options.units.unwrap_or_default(), read_options.limits);
        if read_options.drawing == DrawingOptions::default() {
            read_options.drawing = DrawingOptions::faithful();
        }
        Loader { read_options, ..self }
    }

    /// Whether a call that gives geometry may take the result of an equal one, as it does by default. That changes
    /// nothing but the time taken.
    #[must_use]
    pub fn reuse_calls(mut self, reuse: bool) -> Loader {
        self.settings.reuse_calls = reuse;
        self
    }

    /// Adds a format, which [`open`](Self::open) then uses for the files that have one of its extensions.
    /// It takes precedence over the built-in formats and over those added earlier. A script's `import()`
    /// reads the built-in formats only. The [crate's page](crate#a-format-of-your-own) has an example.
    #[must_use]
    pub fn format(mut self, format: impl Format + 'static) -> Loader {
        self.formats.push(Arc::new(format));
        self
    }

    /// Reads a file in the format that its extension names, or a folder as a Speckle bundle. Any other
    /// file is run as a script.
    ///
    /// # Errors
    /// If the file cannot be read, or the script fails.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        let is_folder = self.world.list(path.as_ref()).is_some();
        if let Some(format) = self.added_format(path.as_ref(), is_folder) {
            return self.read(path, format);
        }
        let for_folder = formats().find(|format| is_folder && format.is_folder());
        // A format that is only written says so, which helps more than a syntax error in its file.
        match for_folder.or_else(|| format_for_path(&path)).filter(|format| format.name() != "scad") {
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

        // A cache costs time and memory, so a script gets one of its own only once it measures a shape.
        let cache = Arc::new(self.cache.clone().map_or_else(OnceLock::new, OnceLock::from));
        let (settings, measure) = (self.settings.clone(), self.measuring(cache.clone()));
        let evaluation =
            eval::evaluate(self.world.clone(), located, settings, measure, self.listener.clone())?;
        Ok(Document {
            name: stem(path),
            contents: Loaded::Script(Box::new(evaluation)),
            options: BuildOptions { cache: cache.get().cloned(), ..self.build_options() },
        })
    }

    /// Lists the parameters that OpenSCAD's Customizer offers for a script, without running it. A value from
    /// [`customize`](Self::customize) becomes the initial one, and a [definition](Self::define) counts as a last
    /// line of the script.
    ///
    /// # Errors
    /// If the file cannot be read, or has a syntax error.
    pub fn parameters(&self, path: impl AsRef<Path>) -> Result<Vec<Parameter>, Error> {
        let located = self.locate(path.as_ref())?;
        Ok(eval::parameters(self.world.clone(), located, self.settings.clone(), self.listener.clone())?)
    }

    /// Returns the function with which a script measures shapes. It leaves their solids in `cache`.
    fn measuring(&self, cache: Arc<OnceLock<Arc<Cache>>>) -> Box<Measure> {
        let (limits, progress) = (self.settings.limits, self.progress.clone());
        let cancellation = self.settings.cancellation.clone();
        Box::new(move |tree, node| {
            let mesher = Mesher {
                cache: Some(cache.get_or_init(Arc::default)),
                limits: &limits,
                progress: &*progress,
                cancellation: &cancellation,
            };
            // The script may be deep in a recursion, and have little of its own stack left.
            eval::with_large_stack(&limits, || mesher.measure(tree, node))
                .map_err(|error| Fault::new(error.message()))?
        })
    }

    /// Reads a file in `format`, whatever its extension.
    ///
    /// # Errors
    /// If the file cannot be read, or is not valid in that format.
    pub fn read(&self, path: impl AsRef<Path>, format: &dyn Format) -> Result<Document, Error> {
        let (path, name) = (path.as_ref(), stem(path.as_ref()));
        let unreadable = |cause: ReadError| Error::Read { path: path.into(), cause };
        let reading = if format.is_folder() {
            let folder = Folder::open(&*self.world, path).map_err(|error| unreadable(error.into()))?;
            format.read(Input::new(&[]).named(&name).with_resolver(&folder), &self.read_options)
        } else {
            self.read_file(&self.locate(path)?, &name, format)
        };
        let mut reading = reading.map_err(unreadable)?;
        reading.notes = reading.notes.into_iter().map(|note| note.in_file(path.display())).collect();
        Ok(self.adopt(name, reading))
    }

    fn read_file(&self, located: &Path, name: &str, format: &dyn Format) -> Result<Reading, ReadError> {
        let stream = self.world.stream(located);
        if let Some(reading) = stream.and_then(|mut it| format.read_stream(&mut it, &self.read_options)) {
            return Ok(reading);
        }
        let (bytes, neighbours) = (self.world.read(located)?, Neighbours::of(&*self.world, located));
        let input = Input::new(&bytes).named(name).with_resolver(&neighbours);
        format.read(input.with_fonts(&DrawingFonts(&*self.world)), &self.read_options)
    }

    /// Makes a document of a model that has been read elsewhere, such as from a server, and reports its
    /// notes. `name` takes the place of a file's name.
    pub fn adopt(&self, name: impl Into<String>, reading: Reading) -> Document {
        reading.notes.iter().for_each(|note| (self.listener)(Message::Note(note.to_string())));
        Document { name: name.into(), contents: Loaded::Read(reading.model), options: self.build_options() }
    }

    fn build_options(&self) -> BuildOptions {
        let Loader { listener, progress, cache, settings, .. } = self.clone();
        BuildOptions {
            listener,
            progress,
            cache,
            settings,
            metadata: Members::new(),
            is_exact: false,
            roundness: Default::default(),
            kerf: 0.0,
        }
    }

    fn added_format(&self, path: &Path, is_folder: bool) -> Option<&dyn Format> {
        let extension = path.extension()?;
        let readers = self.formats.iter().rev().filter(|it| it.can_read() && it.is_folder() == is_folder);
        readers.map(|it| &**it).find(|it| it.extensions().iter().any(|it| extension.eq_ignore_ascii_case(it)))
    }

    fn locate(&self, path: &Path) -> Result<std::path::PathBuf, Error> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "there is no such file");
        self.world.locate(path).ok_or_else(|| Error::Read { path: path.into(), cause: missing().into() })
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}
