//! The `scadkit` command, run as a user runs it.

mod common;

mod bom;
mod convert;
mod cutting;
mod data;
mod exact_drawings;
mod exact_solids;
mod formats;
mod kit;
mod limits;
mod manual;
mod native;
mod openscad;
mod parts;
mod printing;
mod reports;
mod samples;
mod saved;
mod stored;
mod trust;
mod tutorial;
mod watch;
