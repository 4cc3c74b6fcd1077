//! The built-in functions and modules. Each topic declares its own in a table, and this file joins the
//! tables.
//!
//! | files | job |
//! |---|---|
//! | `context`, `invocation` | what a built-in can reach, and how it reads its arguments |
//! | `math`, `lists`, `strings`, `search`, `dictionary`, `random`, `reflection` | functions |
//! | `objects` | the functions and constants that OpenSCAD2 adds |
//! | `primitives`, `transforms`, `color`, `operations`, `extrusions`, `text` | modules |
//! | `import`, `drawings`, `model`, `surface` | built-ins that read files |
//!
//! A built-in gets its arguments and at most a [`BuiltinContext`]. This folder may import `state/`,
//! `matching`, `tree`, `text`, the converters, and the types of values, objects and arguments. It never
//! imports the `Machine`, `call/`, `compile/` or `files/`. The few functions that need those are listed as
//! an [`Intrinsic`].

mod color;
mod context;
mod dictionary;
mod drawings;
mod extrusions;
mod import;
mod invocation;
mod lists;
mod math;
mod model;
mod objects;
mod operations;
mod primitives;
mod random;
mod reflection;
mod search;
mod strings;
mod surface;
mod text;
mod transforms;

pub use context::BuiltinContext;
pub use import::is_data_file;
pub use invocation::{Arguments, Invocation};
pub use lists::{append, concat_lists, length_of};
pub use objects::CONSTANTS;

use super::state::Outcome;
use super::value::Value;
use crate::syntax::Dialect;
use crate::tree::NodeKind;
use invocation::Signature;

/// Lists the built-in functions of a dialect. Where a name occurs twice, the first entry counts.
pub fn functions(dialect: Dialect) -> impl Iterator<Item = &'static BuiltinFunction> {
    [
        if dialect == Dialect::OpenScad2 { objects::FUNCTIONS } else { &[] },
        lists::FUNCTIONS,
        reflection::FUNCTIONS,
        math::FUNCTIONS,
        strings::FUNCTIONS,
        search::FUNCTIONS,
        dictionary::FUNCTIONS,
        random::FUNCTIONS,
        text::FUNCTIONS,
        import::FUNCTIONS,
        drawings::FUNCTIONS,
    ]
    .into_iter()
    .flatten()
}

pub fn modules() -> impl Iterator<Item = &'static BuiltinModule> {
    [
        transforms::MODULES,
        primitives::MODULES,
        operations::MODULES,
        extrusions::MODULES,
        color::MODULES,
        text::MODULES,
        import::MODULES,
        surface::MODULES,
    ]
    .into_iter()
    .flatten()
}

pub fn function(name: &str, dialect: Dialect) -> Option<&'static BuiltinFunction> {
    functions(dialect).find(|function| function.name == name)
}

pub fn module(name: &str) -> Option<&'static BuiltinModule> {
    modules().find(|module| module.name == name)
}

pub struct BuiltinFunction {
    pub name: &'static str,
    /// The arguments that the function takes, worded to complete the message "`name` needs …".
    pub needs: &'static str,
    pub run: Handler,
}

/// The implementation of a function. It returns `None` for arguments that it cannot use.
#[derive(Clone, Copy)]
pub enum Handler {
    Math(fn(f64) -> f64),
    One(fn(&Value) -> Option<Value>),
    Two(fn(&Value, &Value) -> Option<Value>),
    Any(fn(&[Value]) -> Option<Value>),
    /// The function may move its arguments into its result.
    Consuming(fn(&mut [Value]) -> Value),
    /// The function needs the names of its arguments, or some state of the run.
    Stateful(fn(BuiltinContext, &Arguments) -> Outcome<Option<Value>>),
    /// The function needs the whole machine.
    Intrinsic(Intrinsic),
}

/// A function that runs script code or reads the call stack. `call/intrinsics.rs` implements these.
#[derive(Clone, Copy)]
pub enum Intrinsic {
    Str,
    Chr,
    ParentModule,
    Script,
    Len,
    Concat,
    Inside,
    Measure(Quantity),
}

/// What a measuring function tells of a shape.
#[derive(Clone, Copy)]
pub enum Quantity {
    Bounds,
    Volume,
    Area,
}

impl BuiltinFunction {
    const fn new(name: &'static str, needs: &'static str, run: Handler) -> BuiltinFunction {
        BuiltinFunction { name, needs, run }
    }
}

pub struct BuiltinModule {
    pub name: &'static str,
    pub signature: Signature,
    pub takes_children: bool,
    pub build: Build,
}

/// The implementation of a module. It returns the kind of node to make, and the caller adds the children.
type Build = fn(&mut Invocation) -> Outcome<NodeKind>;

impl BuiltinModule {
    /// Declares a module that takes no children.
    const fn shape(
        name: &'static str,
        positional: ParameterNames,
        named: ParameterNames,
        build: Build,
    ) -> BuiltinModule {
        BuiltinModule { name, signature: Signature { positional, named }, takes_children: false, build }
    }

    /// Declares a module that takes children.
    const fn operator(
        name: &'static str,
        positional: ParameterNames,
        named: ParameterNames,
        build: Build,
    ) -> BuiltinModule {
        BuiltinModule { takes_children: true, ..BuiltinModule::shape(name, positional, named, build) }
    }
}

pub type ParameterNames = &'static [&'static str];
