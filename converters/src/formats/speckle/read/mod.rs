//! Reading: bytes to a table of records, and that to a model.

mod build;
mod directory;
mod fields;
mod forms;
mod kinds;
mod parse;
mod root;
mod stream;
mod table;
mod upgrade;
mod variants;

pub use build::build;
pub use forms::{parse_json, parse_message_pack};
pub use root::keep_unused;
pub use stream::{stream_json, stream_message_pack};
pub use table::Table;
#[cfg(feature = "bundle")]
pub use upgrade::mark_meshes_as_unsplit;
