//! Gives a built-in its arguments, in the order of its signature, and helps it to check them.
//!
//! A module starts with a line such as `let [r, d] = call.arguments();`. It then reads each value with a
//! method such as `call.number("r", r)?`, which reports a wrong type in the same words for every built-in.

use std::fmt::Display;
use std::path::PathBuf;

use scadkit_converters::Limit;

use super::ParameterNames;
use super::context::BuiltinContext;
use crate::diagnostic::{Cause, Fault};
use crate::eval::code::CompiledArgument;
use crate::eval::matching::Matching;
use crate::eval::state::{Outcome, Reporter, Unreadable};
use crate::eval::value::Value;
use crate::syntax::{Span, Symbol, Symbols};
use crate::tree::{Facets, NodeId};

/// The evaluated arguments of a call, in the order written.
pub struct Arguments<'a> {
    pub written: &'a [CompiledArgument],
    pub values: &'a [Value],
    pub span: Span,
}

impl Arguments<'_> {
    /// Runs a function that takes its arguments by name, as modules do.
    pub fn invoke(
        &self,
        context: BuiltinContext,
        name: &'static str,
        signature: &Signature,
        body: impl FnOnce(&mut Invocation) -> Outcome<Value>,
    ) -> Outcome<Option<Value>> {
        self.bind(context, name, signature, body).map(Some)
    }

    /// Matches the arguments to `signature`, and runs `body` with the `$` arguments in force.
    pub fn bind<T>(
        &self,
        context: BuiltinContext,
        name: &'static str,
        signature: &Signature,
        body: impl FnOnce(&mut Invocation) -> Outcome<T>,
    ) -> Outcome<T> {
        let matching = signature.matching(context.symbols, context.reporter, self.written)?;
        let mut values = vec![Value::Undef; matching.slot_count];
        for (slot, value) in matching.slots.iter().zip(self.values) {
            slot.iter().for_each(|&slot| values[slot] = value.clone());
        }
        let mark = context.specials.mark();
        matching.bind_specials(context.specials, &values);
        let mut call = Invocation { context, name, values: &values, span: self.span, own_children: vec![] };
        let result = body(&mut call)?;
        call.context.specials.unwind(mark);
        Ok(result)
    }
}

pub struct Signature {
    pub positional: ParameterNames,
    /// The parameters that can only be given by name.
    pub named: ParameterNames,
}

impl Signature {
    pub fn matching(
        &self,
        symbols: &mut Symbols,
        reporter: &mut Reporter,
        arguments: &[CompiledArgument],
    ) -> Outcome<Matching> {
        let names: Vec<_> =
            self.positional.iter().chain(self.named).map(|name| symbols.intern(name)).collect();
        Matching::new(symbols, reporter, arguments, &names, self.positional.len())
    }
}

/// A call of a built-in, with its arguments in the order of its signature.
pub struct Invocation<'a, 'w> {
    pub context: BuiltinContext<'a, 'w>,
    pub name: &'static str,
    pub values: &'a [Value],
    pub span: Span,
    /// The nodes that the module has made as its own children, such as the shapes of an imported file.
    pub own_children: Vec<NodeId>,
}

impl<'a> Invocation<'a, '_> {
    /// Returns the values of the first `N` parameters. Those without an argument are `undef`.
    pub fn arguments<const N: usize>(&self) -> &'a [Value; N] {
        self.values.first_chunk().expect("the signature has this many parameters")
    }

    /// Reports a mistake. `problem` completes a sentence that starts with the built-in's name.
    pub fn warn(&mut self, problem: impl Display) -> Outcome<()> {
        self.context.reporter.warn(self.span, format!("`{}` {problem}", self.name))
    }

    /// Warns of something that may be meant, and so is no error in either dialect.
    pub fn lint(&mut self, problem: impl Display) {
        self.context.reporter.lint(Fault::at(self.span, format!("`{}` {problem}", self.name)));
    }

    /// Reports that a parameter has a value that the built-in cannot use.
    pub fn reject(&mut self, parameter: &str, needs: &str, value: &Value) -> Outcome<()> {
        let value = self.context.show(value).brief();
        self.warn(format_args!("needs {needs} for `{parameter}`, but got {value}"))
    }

    /// Converts an argument with `read`. An argument that is given but cannot be converted is reported.
    pub fn optional<'v, T>(
        &mut self,
        parameter: &str,
        needs: &str,
        value: &'v Value,
        read: impl FnOnce(&'v Value) -> Option<T>,
    ) -> Outcome<Option<T>> {
        let read = read(value);
        if read.is_none() && !value.is_undef() {
            self.reject(parameter, needs, value)?;
        }
        Ok(read)
    }

    pub fn number(&mut self, parameter: &str, value: &Value) -> Outcome<Option<f64>> {
        self.optional(parameter, "a number", value, Value::number)
    }

    pub fn finite(&mut self, parameter: &str, value: &Value) -> Outcome<Option<f64>> {
        self.optional(parameter, "a finite number", value, Value::finite)
    }

    pub fn text<'v>(&mut self, parameter: &str, value: &'v Value) -> Outcome<Option<&'v str>> {
        self.optional(parameter, "a string", value, Value::text)
    }

    /// Returns the path and contents of the file that an argument names. The file is looked for beside the
    /// calling script, and then beside the main one.
    pub fn read_file(&mut self, file: &Value) -> Outcome<Option<(PathBuf, Vec<u8>)>> {
        let Some(name) = file.text().map(|name| name.replace('\\', "/")) else {
            return self.reject("file", "a file's name", file).map(|()| None);
        };
        let folders =
            [self.context.reporter.sources().containing(self.span).folder(), self.context.host.main_folder()];
        let Some(path) =
            folders.iter().find_map(|folder| self.context.host.world().locate(&folder.join(&name)))
        else {
            return self.unreadable(file, "there is no such file".to_owned()).map(|()| None);
        };
        match self.context.host.world().read(&path) {
            Ok(bytes) => Ok(Some((path, bytes))),
            Err(error) => self.unreadable(file, error.to_string()).map(|()| None),
        }
    }

    /// Reports a file that cannot be read. That is a warning, as in OpenSCAD, unless the file exceeds a
    /// limit.
    pub fn unreadable(&mut self, file: &Value, problem: impl Into<Unreadable>) -> Outcome<()> {
        let Unreadable { problem, limit } = problem.into();
        let problem = format!("cannot read {}: {problem}", self.context.show(file));
        let Some(limit) = limit else { return self.warn(problem) };
        let fault = Fault::at(self.span, format!("`{}` {problem}", self.name));
        Err(self.context.reporter.fail(Fault { cause: Cause::Limit(limit), ..fault }))
    }

    /// Returns `$fn`, `$fa` and `$fs` as they are for this call, raised to their minimums.
    pub fn facets(&mut self) -> Outcome<Facets> {
        let mut at_least = |name: Symbol, least: f64| {
            let value = self.context.specials.get(name).and_then(Value::number).unwrap_or(0.0);
            if value >= least || value.is_nan() {
                return value;
            }
            let problem =
                format!("takes `{}` as {least}, the least that it can be", &self.context.symbols[name]);
            self.lint(problem);
            least
        };
        let count = at_least(Symbol::FN, 0.0);
        let facets =
            Facets { count, min_angle: at_least(Symbol::FA, 0.01), min_length: at_least(Symbol::FS, 0.01) };
        if count.is_finite() && count > self.context.host.settings().limits.sides as f64 {
            return Err(self.context.reporter.limit_exceeded(
                Limit::Sides,
                self.span,
                format_args!("`$fn` is {count}"),
            ));
        }
        Ok(facets)
    }
}
