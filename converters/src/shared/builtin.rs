//! The formats of this crate, each as a table of facts and two functions.

use std::io;

use scadkit_objects::Model;

use crate::shared::text::{encoding_note, is_text};
use crate::{Format, Input, Note, Purpose, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

type Read = fn(Input<'_>, &ReadOptions) -> Result<Reading, ReadError>;
type Stream = fn(&mut (dyn io::Read + Send), &ReadOptions) -> Option<Reading>;
type Write = fn(&Model, &mut dyn Sink, &WriteOptions) -> Result<Vec<Note>, WriteError>;

#[derive(Debug)]
pub(crate) struct Builtin {
    /// The usual one first, which is also the name of the format.
    pub extensions: &'static [&'static str],
    pub description: &'static str,
    pub purpose: Purpose,
    pub reader: Reader,
    pub writer: Writer,
    /// For a format that is a folder: whether a file of this name is part of it.
    pub owns_file: Option<fn(&str) -> bool>,
}

#[derive(Debug)]
pub(crate) enum Reader {
    Reads(Read),
    /// It first tries to read a file as a stream, and takes the whole if that gives up.
    Streams(Stream, Read),
    /// Its files may state their encoding, so it gives the note on a guessed one itself.
    Decodes(Read),
    /// With the reason.
    Refuses(&'static str),
}

#[derive(Debug)]
pub(crate) enum Writer {
    /// It is given the model as it is.
    Exact(Write),
    /// It is given polylines and meshes in place of exact curves and surfaces.
    Tessellated(Write),
}

impl Format for Builtin {
    fn name(&self) -> &'static str {
        self.extensions[0]
    }

    fn description(&self) -> &'static str {
        self.description
    }

    fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    fn purpose(&self) -> Purpose {
        self.purpose
    }

    fn can_read(&self) -> bool {
        !matches!(self.reader, Reader::Refuses(_))
    }

    fn needs_solids(&self) -> bool {
        matches!(self.writer, Writer::Tessellated(_))
    }

    fn is_folder(&self) -> bool {
        self.owns_file.is_some()
    }

    fn owns_file(&self, name: &str) -> bool {
        self.owns_file.is_some_and(|owns| owns(name))
    }

    fn read(&self, input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
        if let Some(reading) = self.read_stream(&mut { input.bytes }, options) {
            return Ok(reading);
        }
        match self.reader {
            Reader::Reads(read) | Reader::Streams(_, read) => read(input, options).map(|mut reading| {
                reading.notes.extend(is_text(input.bytes).then(|| encoding_note(input.bytes)).flatten());
                reading
            }),
            Reader::Decodes(read) => read(input, options),
            Reader::Refuses(reason) => Err(ReadError::Unsupported(reason.to_owned())),
        }
    }

    fn read_stream(&self, source: &mut (dyn io::Read + Send), options: &ReadOptions) -> Option<Reading> {
        if let Reader::Streams(stream, _) = self.reader { stream(source, options) } else { None }
    }

    fn write(
        &self,
        model: &Model,
        sink: &mut dyn Sink,
        options: &WriteOptions,
    ) -> Result<Vec<Note>, WriteError> {
        match self.writer {
            Writer::Exact(write) => write(model, sink, options),
            Writer::Tessellated(write) => write(&*options.tessellated(model)?, sink, options),
        }
    }
}
