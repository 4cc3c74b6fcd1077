//! The handling of dynamic members that `geometry`, `children` and `schema` share.
//!
//! `kind` says what a member is declared to hold, `read` converts its value to a Rust type, and `display`
//! finds the objects in members. They may import only the data types.

mod display;
mod kind;
mod read;

pub(crate) use display::{LEVEL_PROXY, display_values, holds_display, objects_in};
pub use kind::Kind;
pub use read::{FromValue, MemberError};
