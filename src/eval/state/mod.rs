//! TODO

mod builder;
mod cache;
mod cycles;
mod files;
mod host;
mod imports;
mod program;
mod random;
mod reporter;
mod specials;
mod stack;
mod tail_calls;

pub use builder::TreeBuilder;
pub use cache::{CachedCall, CallKey, Tracked};
pub use files::{FileHalf, FileId, LoadedScript, ParsedFile, ScriptCode};
pub use host::Host;
pub use imports::{ImportRequest, Imported, Unreadable};
pub use program::Program;
pub use reporter::{Halt, Outcome, Reporter};
pub use specials::{Snapshot, Specials};
pub use stack::{CallStack, Expected, ScriptChain};
pub use tail_calls::TailCall;
