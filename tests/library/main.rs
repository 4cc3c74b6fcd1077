//! The library, used as another crate uses it.

mod formats;
mod loading;
mod reports;
