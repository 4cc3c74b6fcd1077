//! The `scadkit` command, run as a user runs it.

mod common;

mod bom;
mod convert;
mod csg;
mod customizer;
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
mod page;
mod parts;
mod pictures;
mod printing;
mod reports;
mod samples;
mod saved;
mod settings;
mod stored;
mod summary;
mod trust;
mod tutorial;
mod view;
mod watch;
