//! TODO

mod builtin;
mod dispatch;
mod function;
mod intrinsics;
mod kit;
mod link;
mod module;
mod operator;
mod reuse;
mod site;

pub use builtin::{call_builtin, report_misuse};
pub use link::CallLink;
pub use module::call_module;
pub use operator::{ChildArgument, call_classic_module, give_children, without_children};
pub use reuse::track_dependencies;
pub use site::{CallPosition, CallSite};
