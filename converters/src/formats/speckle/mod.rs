//! Speckle objects, as JSON or as MessagePack.
//!
//! Both directions go through a table of [records](record): the objects as a file has them, with
//! numeric lists flat and with links by position. So the two encodings differ only in their serde
//! back end, and no chain of references is followed by recursion.

mod adapt;
#[cfg(feature = "bundle")]
pub(crate) mod bundle;
mod family;
mod hash;
mod names;
mod order;
mod proxies;
mod read;
mod record;
#[cfg(feature = "server")]
pub mod server;
mod write;

use crate::Purpose;
use crate::shared::builtin::{Builtin, Reader, Writer};
use crate::shared::json::json_text;

/// The `scadkitFormat` that is written, and the newest that is read.
const FORMAT_VERSION: u32 = 2;

pub(crate) static JSON: Builtin = Builtin {
    // A server sends its line form as plain text, and it gets saved as such.
    extensions: &["json", "txt"],
    description: "Speckle objects as JSON",
    purpose: Purpose::Exchange,
    reader: Reader::Streams(read::stream_json, |input, options| {
        read::build(read::parse_json(&json_text(input.bytes), &options.limits)?, options)
    }),
    writer: Writer::Exact(|model, sink, options| {
        let (written, notes) =
            write::with_document(model, options, |document| document.write_json(sink.main()?))?;
        Ok(written.map(|()| notes)?)
    }),
    owns_file: None,
};

pub(crate) static MESSAGE_PACK: Builtin = Builtin {
    extensions: &["msgpack", "mpk"],
    description: "Speckle objects as MessagePack",
    purpose: Purpose::Exchange,
    reader: Reader::Streams(read::stream_message_pack, |input, options| {
        read::build(read::parse_message_pack(input.bytes, &options.limits)?, options)
    }),
    writer: Writer::Exact(|model, sink, options| {
        let (written, notes) =
            write::with_document(model, options, |document| document.write_message_pack(sink.main()?))?;
        Ok(written.map(|()| notes)?)
    }),
    owns_file: None,
};
