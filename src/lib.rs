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
//! [`Loader`] and [`Outputs`] do the same with options. The model's types are in [`objects`], and the
//! formats in [`converters`]. Nothing here prints or exits.

mod degrees;
mod diagnostic;
mod document;
mod error;
mod eval;
mod loader;
mod number;
mod outputs;
mod solid;
mod source;
mod structure;
mod syntax;
mod text;
mod tree;
mod world;

use std::path::Path;

pub use scadkit_converters as converters;
pub use scadkit_objects as objects;

pub use diagnostic::{Diagnostic, Location, Message};
pub use document::Document;
pub use error::Error;
pub use eval::script_library;
pub use loader::Loader;
pub use objects::Model;
pub use outputs::{Outputs, Scratch};
pub use structure::Structure;
pub use syntax::Dialect;
pub use world::{Disk, Memory, World};

/// The model of a script, or of a file in any format that can be read.
///
/// # Errors
/// If the file cannot be read, or the script fails.
pub fn load(path: impl AsRef<Path>) -> Result<Model, Error> {
    Loader::new().open(path)?.model(Structure::Kept)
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
