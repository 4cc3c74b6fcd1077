//! Reading: bytes to a table of records, and that to a model.

mod build;
mod fields;
mod forms;
mod kinds;
mod parse;
mod table;

pub use build::build;
pub use forms::{parse_json, parse_message_pack};
pub use table::Table;
