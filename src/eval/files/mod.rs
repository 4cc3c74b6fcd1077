//! Files as running units: the main one, those that classic code uses, and those that `script` loads.

mod classic;
mod define;
mod load;
mod script;
mod search;

pub use classic::{file_block, library_scope, own_variables};
pub use define::note_unused_definitions;
pub use script::{main_object, script_object};
