//! Speckle objects, as JSON or as MessagePack.
//!
//! Both directions go through a table of [records](record): the objects as a file has them, with
//! numeric lists flat and with links by position. So the two encodings differ only in their serde
//! back end, and no chain of references is followed by recursion.

#[cfg(feature = "bundle")]
pub(crate) mod bundle;
mod hash;
mod names;
mod order;
mod proxies;
mod read;
mod record;
mod write;

use scadkit_objects::Model;

use crate::io::write_buffered;
use crate::{Format, Input, Note, ReadError, ReadOptions, Reading, Sink, WriteError, WriteOptions};

/// The `scadkitFormat` that is written, and the newest that is read.
const FORMAT_VERSION: u32 = 1;

#[derive(Debug)]
pub(crate) struct Json;

impl Format for Json {
    fn name(&self) -> &'static str {
        "json"
    }

    fn description(&self) -> &'static str {
        "Speckle objects as JSON"
    }

    fn extensions(&self) -> &'static [&'static str] {
        // A server sends its line form as plain text, and it gets saved as such.
        &["json", "txt"]
    }

    fn read(&self, input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
        let text = crate::json::json_text(input.bytes);
        read::build(read::parse_json(&text, &options.limits)?, options)
    }

    fn write(
        &self,
        model: &Model,
        sink: &mut dyn Sink,
        options: &WriteOptions,
    ) -> Result<Vec<Note>, WriteError> {
        let (document, notes) = write::prepare(model, options)?;
        write_buffered(sink, |out| document.write_json(out))?;
        Ok(notes)
    }
}

#[derive(Debug)]
pub(crate) struct MessagePack;

impl Format for MessagePack {
    fn name(&self) -> &'static str {
        "msgpack"
    }

    fn description(&self) -> &'static str {
        "Speckle objects as MessagePack"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["msgpack", "mpk"]
    }

    fn read(&self, input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
        read::build(read::parse_message_pack(input.bytes, &options.limits)?, options)
    }

    fn write(
        &self,
        model: &Model,
        sink: &mut dyn Sink,
        options: &WriteOptions,
    ) -> Result<Vec<Note>, WriteError> {
        let (document, notes) = write::prepare(model, options)?;
        write_buffered(sink, |out| document.write_message_pack(out))?;
        Ok(notes)
    }
}
