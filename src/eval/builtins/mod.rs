//! The built-in functions and modules. Each topic declares its own in a table.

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
use crate::tree::Kind;
use invocation::Signature;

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
    /// What it takes, to follow "`name` needs".
    pub needs: &'static str,
    pub run: Handler,
}

/// A function's body. It gives `None` for arguments that it cannot use.
#[derive(Clone, Copy)]
pub enum Handler {
    Math(fn(f64) -> f64),
    One(fn(&Value) -> Option<Value>),
    Two(fn(&Value, &Value) -> Option<Value>),
    Any(fn(&[Value]) -> Option<Value>),
    /// May take the arguments apart for its result.
    Consuming(fn(&mut [Value]) -> Value),
    /// Needs the names of its arguments, or the state of the machine.
    Stateful(fn(BuiltinContext, &Arguments) -> Outcome<Option<Value>>),
    Intrinsic(Intrinsic),
}

#[derive(Clone, Copy)]
pub enum Intrinsic {
    Str,
    Chr,
    ParentModule,
    Script,
    Len,
    Concat,
    Inside,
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

type Build = fn(&mut Invocation) -> Outcome<Kind>;

impl BuiltinModule {
    /// A module without children.
    const fn shape(
        name: &'static str,
        positional: ParameterNames,
        named: ParameterNames,
        build: Build,
    ) -> BuiltinModule {
        BuiltinModule { name, signature: Signature { positional, named }, takes_children: false, build }
    }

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
