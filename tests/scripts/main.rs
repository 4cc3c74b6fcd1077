//! Small scripts and what they must give, by topic.

mod common;

mod builtins;
mod diagnostics;
mod dialects;
mod expressions;
#[cfg(feature = "faithful-svg")]
mod faithful;
mod files;
mod flush;
mod geometry;
mod import;
mod measuring;
mod newcomers;
mod objects;
mod openscad2;
mod reuse;
mod roof;
mod scoping;
mod structure;
mod text;
