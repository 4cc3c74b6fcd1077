//! Finds, parses and runs source files. `state/files.rs` stores the results.
//!
//! | file | job |
//! |---|---|
//! | `search` | finds a file by name, and names it for messages |
//! | `load` | reads and parses a file, with its includes |
//! | `classic` | declares classic files, and evaluates the variables of those that are used as libraries |
//! | `define` | applies `-D` and Customizer sets to the main file |
//! | `parameters` | lists the Customizer's parameters of the main file |
//! | `script` | makes an object of the main file, or of a file that `script()` names |
//!
//! Of this folder, each file imports only those above it in the table. All may import `state/`, `kit`,
//! `syntax`, `diagnostic` and `world`. `search` and `load` run no script code. The others may use the rest of
//! `eval` to do so.

mod classic;
mod define;
mod load;
mod parameters;
mod script;
mod search;

pub use classic::{file_block, library_scope, own_variables};
pub use define::note_unused_definitions;
pub use parameters::main_parameters;
pub use script::{main_object, script_at, script_object};
