//! The built-in functions and modules. Each topic declares its own in a table.

mod color;
mod dictionary;
mod drawings;
mod extrusions;
mod import;
mod invocation;
mod lists;
mod math;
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

pub use import::Imports;
pub use import::is_data_file;
pub use invocation::{Arguments, Invocation, Signature};
pub use lists::append;
pub use objects::CONSTANTS;
pub use random::Random;

use super::link::Argument;
use super::machine::{Machine, Outcome};
use super::value::Value;
use crate::syntax::{Dialect, Span};
use crate::tree::Kind;

pub fn functions(dialect: Dialect) -> impl Iterator<Item = &'static Function> {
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

pub fn modules() -> impl Iterator<Item = &'static Module> {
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

pub fn function(name: &str, dialect: Dialect) -> Option<&'static Function> {
    functions(dialect).find(|function| function.name == name)
}

pub fn module(name: &str) -> Option<&'static Module> {
    modules().find(|module| module.name == name)
}

pub struct Function {
    pub name: &'static str,
    /// What it takes, to follow "`name` needs".
    needs: &'static str,
    pub run: Run,
}

/// A function's body. It gives `None` for arguments that it cannot use.
#[derive(Clone, Copy)]
pub enum Run {
    Math(fn(f64) -> f64),
    One(fn(&Value) -> Option<Value>),
    Two(fn(&Value, &Value) -> Option<Value>),
    Any(fn(&[Value]) -> Option<Value>),
    /// May take the arguments apart for its result.
    Consuming(fn(&mut [Value]) -> Value),
    /// Needs the names of its arguments, or the state of the machine.
    Machine(fn(&mut Machine, &Arguments) -> Outcome<Option<Value>>),
}

impl Function {
    const fn new(name: &'static str, needs: &'static str, run: Run) -> Function {
        Function { name, needs, run }
    }

    #[inline]
    pub fn call(
        &self,
        vm: &mut Machine,
        written: &[Argument],
        values: &mut [Value],
        span: Span,
    ) -> Outcome<Value> {
        let result = match (self.run, &mut *values) {
            (Run::Math(run), [only]) => only.number().map(|number| run(number).into()),
            (Run::One(run), [only]) => run(only),
            (Run::Two(run), [first, second]) => run(first, second),
            (Run::Math(_) | Run::One(_) | Run::Two(_), _) => None,
            (Run::Any(run), values) => run(values),
            (Run::Consuming(run), values) => {
                vm.check_length(values.iter().map(|value| value.items().len()).sum(), span)?;
                Some(run(values))
            }
            (Run::Machine(run), values) => run(vm, &Arguments { written, values, span })?,
        };
        result.map_or_else(|| self.misused(vm, values, span), Ok)
    }

    #[cold]
    pub fn misused(&self, vm: &mut Machine, arguments: &[Value], span: Span) -> Outcome<Value> {
        let mut objects = arguments.iter().filter(|argument| matches!(argument, Value::Object(_)));
        objects.try_for_each(|object| vm.settle(object, span))?;
        let given: Vec<_> = arguments.iter().map(|argument| vm.show(argument).brief()).collect();
        let given = if given.is_empty() { "nothing".into() } else { given.join(", ") };
        vm.undefined(span, format!("`{}` needs {}, but got {given}", self.name, self.needs))
    }
}

pub struct Module {
    pub name: &'static str,
    pub signature: Signature,
    pub takes_children: bool,
    pub build: Build,
}

type Build = fn(&mut Invocation) -> Outcome<Kind>;

impl Module {
    /// A module without children.
    const fn shape(
        name: &'static str,
        positional: ParameterNames,
        named: ParameterNames,
        build: Build,
    ) -> Module {
        Module { name, signature: Signature { positional, named }, takes_children: false, build }
    }

    const fn operator(
        name: &'static str,
        positional: ParameterNames,
        named: ParameterNames,
        build: Build,
    ) -> Module {
        Module { takes_children: true, ..Module::shape(name, positional, named, build) }
    }
}

type ParameterNames = &'static [&'static str];
