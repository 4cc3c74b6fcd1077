//! Converts OpenSCAD scripts to models that keep their parts, instances, colours and parameters.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let output = folder.path().join("shelf.json");
//! let model = scadkit::load("samples/shelf.scad")?;
//! for (id, definition) in model.definitions_in_order() {
//!     println!("{} × {}", model.placements(id), definition.name);
//! }
//! scadkit::save(&model, output)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Loader`] and [`Outputs`] do the same with options. The model's types are in [`objects`], the formats
//! in [`converters`], and `inspect`, `bom` and `diff` in [`report`]. Nothing here prints or exits:
//! [`load_with_messages`] returns the warnings.
//!
//! # A format of your own
//!
//! A program implements [`Format`](converters::Format), and adds it with [`Loader::format`].
//!
//! ```
//! use scadkit::converters::{
//!     Format, Input, Note, Place, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions,
//! };
//! use scadkit::objects::{Definitions, Polyline};
//! use scadkit::{Loader, Memory, Model, Structure};
//!
//! /// A path in the plane, with `x y` on each line.
//! #[derive(Debug)]
//! struct Track;
//!
//! impl Format for Track {
//!     fn name(&self) -> &'static str { "track" }
//!     fn description(&self) -> &'static str { "a path in the plane" }
//!     fn extensions(&self) -> &'static [&'static str] { &["track"] }
//!
//!     fn read(&self, input: Input<'_>, _: &ReadOptions) -> Result<Reading, ReadError> {
//!         let mut points = vec![];
//!         for (index, line) in String::from_utf8_lossy(input.bytes).lines().enumerate() {
//!             let point = line.split_once(' ').and_then(|(x, y)| Some([x.parse().ok()?, y.parse().ok()?, 0.0]));
//!             let place = Place::Line(index + 1);
//!             points.push(point.ok_or(ReadError::Invalid { place, cause: "expected `x y`".into() })?);
//!         }
//!         let path = Polyline::open(points).map_err(|error| ReadError::Model(error.into()))?;
//!         Ok(Model::new(path, Definitions::new())?.into())
//!     }
//!
//!     fn write(&self, _: &Model, _: &mut dyn Sink, _: &WriteOptions) -> Result<Vec<Note>, WriteError> {
//!         Err(WriteError::Unrepresentable("tracks can only be read".into()))
//!     }
//! }
//!
//! let files = Memory::default().file("walk.track", "0 0\n3 4\n");
//! let model = Loader::new().world(files).format(Track).open("walk.track")?.model(Structure::Kept)?;
//! assert_eq!(model.counts().points, 2);
//! # Ok::<(), scadkit::Error>(())
//! ```

mod cancellation;
mod csg;
mod degrees;
mod diagnostic;
mod document;
mod error;
mod eval;
mod loader;
mod native;
mod number;
mod outputs;
pub mod report;
mod solid;
mod source;
mod structure;
mod summary;
mod syntax;
mod text;
mod tree;
mod world;

use std::path::Path;

pub use scadkit_converters as converters;
pub use scadkit_objects as objects;

pub use cancellation::Cancellation;
pub use diagnostic::{Diagnostic, Location, Message};
pub use document::Document;
pub use error::Error;
pub use eval::script_library;
pub use loader::Loader;
pub use objects::Model;
pub use outputs::{Outputs, Scratch, write_model};
pub use structure::Structure;
pub use summary::{Summary, SummaryShape};
pub use syntax::Dialect;
pub use world::{Disk, Memory, World};

/// Describes the variables that OpenSCAD's Customizer offers, so that a program can build a form for a script.
pub mod customizer {
    pub use crate::syntax::{Choice, Control, Parameter, ParameterValue, parameters};
}

/// Loads the model of a script, or of a file in any format that can be read. Warnings are dropped;
/// [`load_with_messages`] returns them.
///
/// # Errors
/// If the file cannot be read, or the script fails.
pub fn load(path: impl AsRef<Path>) -> Result<Model, Error> {
    Loader::new().open(path)?.model(Structure::Kept)
}

/// Loads a model as [`load`] does, and also returns the warnings, notes and echoes in the order in which
/// they arose. [`Loader::on_message`] delivers them at once, and so also when the script then fails.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("box.scad");
/// std::fs::write(&path, "cube(10); lid();")?;
/// let (model, messages) = scadkit::load_with_messages(&path)?;
/// assert_eq!(model.counts().triangles, 12);
/// assert!(matches!(&messages[..], [scadkit::Message::Warning(it)] if it.message().contains("lid")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read, or the script fails.
pub fn load_with_messages(path: impl AsRef<Path>) -> Result<(Model, Vec<Message>), Error> {
    let (sender, messages) = std::sync::mpsc::channel();
    let loader = Loader::new().on_message(move |message| _ = sender.send(message));
    let model = loader.open(path)?.model(Structure::Kept)?;
    Ok((model, messages.try_iter().collect()))
}

/// Writes a model in the format that the extension of `path` names, and returns notes on what that
/// format could not carry. The file appears whole or not at all.
///
/// # Errors
/// If the extension is unknown, the format cannot hold the model, or the file cannot be written.
pub fn save(model: &Model, path: impl AsRef<Path>) -> Result<Vec<converters::Note>, Error> {
    let path = path.as_ref();
    let format =
        converters::format_for_path(path).ok_or_else(|| Error::UnknownFormat { path: path.into() })?;
    let mut outputs = Outputs::new();
    let notes = outputs.add_model(model, path, format, &converters::WriteOptions::default())?;
    outputs.commit()?;
    Ok(notes)
}
