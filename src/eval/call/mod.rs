//! Makes calls at run time: it binds arguments, runs the callee, and cleans up after it.
//!
//! | file | job |
//! |---|---|
//! | `site`, `dispatch` | a call expression, and the choice of what to do with each type of callee |
//! | `link` | connects a call to a routine, and compiles the routine on first use |
//! | `function`, `module` | call the functions and modules that scripts define |
//! | `reuse`, `memoized` | memoize the calls of modules, and of functions that give geometry |
//! | `measure` | implements `bounds_of`, `volume_of` and `area_of` |
//! | `ambiguous` | calls a name that is both a function and a module |
//! | `kit` | gives the modules of `scadkit.scad` their meaning |
//! | `marks` | reads NopSCADlib's marks for the bill of materials |
//! | `builtin`, `intrinsics` | call built-in functions, and implement those that need the whole machine |
//! | `operator` | calls modules from OpenSCAD2, where children are one more argument |
//!
//! This folder may import anything in `eval` except `evaluation`, `thread` and `select`. Only `link` uses
//! `compile/`, to compile a callee on first use, and only `intrinsics` uses `files/`, for `script()`.

mod ambiguous;
mod builtin;
mod dispatch;
mod function;
mod intrinsics;
mod kit;
mod link;
mod marks;
mod measure;
mod memoized;
mod module;
mod operator;
mod reuse;
mod site;

pub use builtin::{call_builtin, report_misuse};
pub use marks::BomMark;
pub use module::{call_module, within_module};
pub use operator::{ChildArgument, call_classic_module, give_children, without_children};
pub use reuse::track_dependencies;
pub use site::{CallPosition, CallSite};
