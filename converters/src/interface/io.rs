//! Where bytes come from and where they go. The caller owns the files.

use std::borrow::Cow;
use std::io::{self, Write};

/// What a reader gets: the bytes of the main file, and a way to those around it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// The whole main file. Empty for a format that is a folder.
    pub bytes: &'a [u8],
    /// What to call a model that has no name of its own.
    pub name: &'a str,
    /// The files that the main one refers to.
    pub resolver: &'a dyn Resolver,
    /// The fonts for the text of a drawing. Without them, text is left out.
    pub fonts: Option<&'a dyn FontSource>,
}

impl<'a> Input<'a> {
    /// A file with nothing around it.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, name: "model", resolver: &Alone, fonts: None }
    }

    /// Sets the name for a model that has none; usually the stem of the file name.
    #[must_use]
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    /// Gives access to the neighbouring files.
    #[must_use]
    pub fn with_resolver(self, resolver: &'a dyn Resolver) -> Self {
        Self { resolver, ..self }
    }

    /// Gives access to fonts.
    #[must_use]
    pub fn with_fonts(self, fonts: &'a dyn FontSource) -> Self {
        Self { fonts: Some(fonts), ..self }
    }
}

/// Gives a reader the fonts for the text of a drawing. It is asked only for the families that the text names.
pub trait FontSource: Sync {
    /// The faces of a family, which may be `serif`, `sans-serif` or `monospace`. Each is the bytes of a font file
    /// and the index of the face in it. There are none if the family is unknown.
    fn faces(&self, family: &str) -> Vec<(Cow<'static, [u8]>, u32)>;
}

/// Gives a reader the files beside the main one, or those in the folder that is being read.
pub trait Resolver {
    /// The bytes at `path`, which has `/` between its parts. The path comes from the input, so an
    /// implementation should refuse one that leaves the folder.
    ///
    /// # Errors
    /// If the file is missing, unreadable or out of bounds.
    fn read(&self, path: &str) -> io::Result<Vec<u8>>;

    /// The names of the files in the folder.
    ///
    /// # Errors
    /// If they cannot be listed, as by default.
    fn list(&self) -> io::Result<Vec<String>> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "the input is not a folder"))
    }
}

struct Alone;

impl Resolver for Alone {
    fn read(&self, _path: &str) -> io::Result<Vec<u8>> {
        Err(io::Error::new(io::ErrorKind::NotFound, "the input has no files beside it"))
    }
}

/// Takes what a writer makes. A `Vec<u8>` and a [`Stream`] are sinks for a single file.
pub trait Sink {
    /// The main file. Every call gives the same one.
    ///
    /// # Errors
    /// If it cannot be opened.
    fn main(&mut self) -> io::Result<&mut dyn Write>;

    /// The name of the main file without its extension, for naming the others.
    fn stem(&self) -> &str {
        "model"
    }

    /// A new file beside the main one, or in the folder that is being written.
    ///
    /// # Errors
    /// If it cannot be made; of the kind `Unsupported` if the sink holds one file only, as by default.
    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        Err(io::Error::new(
            io::ErrorKind::Unsupported,
            format!("the output has no place for the file {name}"),
        ))
    }
}

impl Sink for Vec<u8> {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        Ok(self)
    }
}

/// Makes any writer a [`Sink`] for a single file.
///
/// ```
/// # use scadkit_converters::{Stream, WriteOptions, format_named};
/// # use scadkit_objects::{Collection, Definitions, Model};
/// # let model = Model::new(Collection::new("empty", vec![]), Definitions::new())?;
/// let mut sink = Stream(std::io::Cursor::new([0; 100]));
/// format_named("stl").unwrap().write(&model, &mut sink, &WriteOptions::default())?;
/// assert_eq!(sink.0.position(), 84);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Stream<W>(pub W);

impl<W: Write> Sink for Stream<W> {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        Ok(&mut self.0)
    }
}

/// Runs `write` on a buffer in front of the main file, and flushes it.
pub(crate) fn write_buffered<E: From<io::Error>>(
    sink: &mut dyn Sink,
    write: impl FnOnce(&mut io::BufWriter<&mut dyn Write>) -> Result<(), E>,
) -> Result<(), E> {
    let mut out = io::BufWriter::with_capacity(1 << 16, sink.main()?);
    write(&mut out)?;
    Ok(out.flush()?)
}
