//! Reading: bytes to a table of records, and that to a model.

mod build;
mod fields;
mod forms;
mod kinds;
mod parse;
mod root;
mod table;
mod upgrade;

pub use build::build;
pub use forms::{parse_json, parse_message_pack};
pub use root::keep_unused;
pub use table::Table;
#[cfg(feature = "bundle")]
pub use upgrade::mark_meshes_as_unsplit;
