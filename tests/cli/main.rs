//! The `scadkit` command, run as a user runs it.

mod common;

mod convert;
mod data;
mod samples;
