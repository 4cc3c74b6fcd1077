//! The trait that every format implements.

use std::{fmt, io};

use scadkit_objects::Model;

use crate::{Input, Note, ReadError, ReadOptions, Sink, WriteError, WriteOptions};

/// A file format: turns bytes into a model and a model into bytes.
pub trait Format: fmt::Debug + Send + Sync {
    /// Its short name, in lower case.
    fn name(&self) -> &'static str;

    /// What it is, in a few words.
    fn description(&self) -> &'static str;

    /// Its file extensions, in lower case and without the dot; the usual one first.
    fn extensions(&self) -> &'static [&'static str];

    /// What its files are mostly for.
    fn purpose(&self) -> Purpose {
        Purpose::Exchange
    }

    /// Whether [`read`](Self::read) can succeed. A format that only writes says no.
    fn can_read(&self) -> bool {
        true
    }

    /// Whether it stores nothing of an element but the geometry that shows it. An element that should have
    /// a solid, and has none, is then an error.
    fn needs_solids(&self) -> bool {
        false
    }

    /// Whether a model is a folder of files, which are read through the [`Resolver`](crate::Resolver)
    /// and written through [`Sink::create`].
    fn is_folder(&self) -> bool {
        false
    }

    /// Whether a file of this name in an output folder would be read as part of the model that is
    /// written there, and so must go if it is not written again.
    fn owns_file(&self, _name: &str) -> bool {
        false
    }

    /// Reads a model.
    ///
    /// # Errors
    /// If the input is not a valid file of this format, or passes a limit.
    fn read(&self, input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError>;

    /// Tries to read a model without holding the whole file in memory. `None` says that [`read`](Self::read) has
    /// to be called, be it for a flaw in the file or because the format cannot do this, as by default.
    #[doc(hidden)]
    fn read_stream(&self, _source: &mut (dyn io::Read + Send), _options: &ReadOptions) -> Option<Reading> {
        None
    }

    /// Writes a model, and returns notes on what the format could not carry. The same model and
    /// options always give the same bytes. Writes are buffered, so the sink need not be.
    ///
    /// # Errors
    /// If the format cannot hold the model, a limit is passed, or the sink fails.
    fn write(
        &self,
        model: &Model,
        sink: &mut dyn Sink,
        options: &WriteOptions,
    ) -> Result<Vec<Note>, WriteError>;
}

/// What the files of a format are mostly for, which decides how much of a script to fuse by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// Passing a model on with its structure.
    Exchange,
    /// Printing it as one solid.
    PrintSolid,
    /// Printing it with parts and colours kept apart.
    PrintParts,
    /// Cutting it from a sheet, with parts and colours kept apart.
    Cut,
    /// Working on it in a CAD program, which needs exact solids.
    Cad,
    /// Looking at it, with its parts and its [bill of materials](WriteOptions::bill).
    View,
}

/// The result of reading.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The model.
    pub model: Model,
    /// What the file held that the model does not.
    pub notes: Vec<Note>,
}

impl From<Model> for Reading {
    fn from(model: Model) -> Self {
        Self { model, notes: Vec::new() }
    }
}
