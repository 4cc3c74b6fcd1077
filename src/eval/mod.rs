//! Runs a script and returns its object tree.
//!
//! The syntax tree is compiled to Rust closures in which every variable is a numbered slot. Each function
//! and module is compiled when it is first called. [`evaluate`] is the entry point, and the rest of the
//! crate sees only what this file re-exports.
//!
//! | file or folder | job |
//! |---|---|
//! | `evaluation`, `settings`, `thread` | the entry point, its options, and the thread that it runs on |
//! | `select` | picks the output: the whole script, or one field |
//! | `files/` | finds, parses and runs source files |
//! | `compile/` | turns syntax into closures |
//! | `call/` | calls functions, modules and built-ins |
//! | `object/` | the lazy objects and shapes of OpenSCAD2 |
//! | `builtins/` | the tables of built-in functions and modules |
//! | `hints` | hints for code that is written with the habits of the other dialect |
//! | `machine`, `state/` | the state of a run |
//! | `code`, `block`, `routine` | compiled expressions, blocks, and functions and modules |
//! | `names`, `scope` | scopes at compile time and at run time |
//! | `value/`, `operators`, `data` | values, operators on them, and their conversion to plain data |
//! | `matching` | matches arguments to parameters |
//! | `kit` | the text of the built-in library `scadkit.scad` |
//!
//! # Imports
//!
//! This folder may import `syntax`, `diagnostic`, `tree`, `text`, `world`, `number`, `degrees` and the two
//! other crates. It never imports `structure`, `solid` or the public API above them.
//!
//! Inside it, nothing imports `evaluation`, `thread` or `select` but `evaluation`. `builtins/`, `state/` and
//! the last three rows of the table never import the `Machine`, and so cannot run script code. Two cycles
//! remain, because the language has them:
//!
//! - The *types* form a cycle. A value can be a closure or an object, which holds a scope. A scope holds
//!   values and compiled children, whose code takes the machine, which holds values again.
//! - `files/`, `compile/`, `call/` and `object/` call each other. Compiled code makes calls and reads fields,
//!   a call compiles its callee on first use, and `script()` loads a file in the middle of an expression.

mod block;
mod builtins;
mod call;
mod code;
mod compile;
mod data;
mod evaluation;
mod files;
mod hints;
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

pub use evaluation::{Evaluation, evaluate, parameters};
pub use kit::script_library;
pub use settings::{Measure, Settings};
pub use thread::with_large_stack;
