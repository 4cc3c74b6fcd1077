//! TODO

mod builtins;
mod call;
mod code;
mod compile;
mod data;
mod evaluation;
mod files;
mod kit;
mod machine;
mod matching;
mod names;
mod object;
mod operators;
mod routine;
mod scope;
mod select;
mod settings;
mod state;
mod thread;
mod value;

pub use evaluation::{Evaluation, evaluate};
pub use kit::script_library;
pub use settings::Settings;
pub use thread::with_large_stack;
