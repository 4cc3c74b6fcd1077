//! The six parts of the `Machine`, and the tables that they own.
//!
//! | part | holds | helped by |
//! |---|---|---|
//! | `program` | interned names, loaded files, and functions and modules | `files` |
//! | `stack` | the calls in progress | `tail_calls`, `cycles` |
//! | `specials` | the `$` variables | |
//! | `builder` | the object tree | `cache`, `memo`, `recorder`, `meanings` |
//! | `reporter` | source texts, messages and the pending error | |
//! | `host` | settings, the world and fonts | `imports`, `random` |
//!
//! These types store and look up. None of them runs script code or names the `Machine`. They may import
//! `settings` and the types that they store, but nothing of `files/`, `compile/`, `call/` or `builtins/`.
//! No part holds another, and a method that needs a second part takes it as an argument.

mod builder;
mod cache;
mod cycles;
mod files;
mod host;
mod imports;
mod meanings;
mod memo;
mod program;
mod random;
mod recorder;
mod reporter;
mod specials;
mod stack;
mod tail_calls;

pub use builder::TreeBuilder;
pub use cache::{CachedCall, CallKey, Tracked};
pub use files::{FileHalf, FileId, FileTable, LoadedScript, ParsedFile, ScriptCode};
pub use host::Host;
pub use imports::{ImportRequest, Imported, Unreadable};
pub use memo::{KnownObject, KnownResult, memo_key};
pub use program::Program;
pub use recorder::RecordMark;
pub use reporter::{Halt, Outcome, Reporter};
pub use specials::{Snapshot, Specials};
pub use stack::{CallStack, Expected, ScriptChain};
pub use tail_calls::TailCall;
