//! The built-in library `scadkit.scad`: `part`, and a module for each constructor of elements.
//!
//! Its text only passes children through, so that OpenSCAD can use the same file. Here a call of one
//! of its modules also says what those children are.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use scadkit_objects::{Constructor, Members, Registry};

use super::data::whole;
use super::link::Argument;
use super::machine::{Halt, Machine, Outcome};
use super::routine::CompiledModule;
use super::value::Value;
use crate::diagnostic::{Fault, suggest};
use crate::syntax::{Span, Symbol};
use crate::tree::{Call, Data, Dimension, Kind, NodeId, Origin, Parameters, Tree};

pub const NAME: &str = "scadkit.scad";

/// Stands where other files have their path. No file system allows it.
pub const PATH: &str = "\0/scadkit.scad";

const PART: &str = "part(name: text, properties?: map)";

/// The text of `scadkit.scad`, with a module for each constructor in `registry`. Saved beside a
/// script, it lets OpenSCAD open that script too.
pub fn script_library(registry: &Registry) -> String {
    let mut text = format!(
        "// scadkit has this library built in. In OpenSCAD, its modules pass their children through.\n\n\
         // One named, fused part.\n// {PART}\nmodule part(name, properties) children();\n"
    );
    for constructor in registry.constructors() {
        let names: Vec<_> = constructor.parameters().iter().map(|parameter| parameter.name()).collect();
        let about = match constructor.replacement() {
            Some(replacement) => format!("Deprecated: use {replacement}."),
            None => constructor.description().into(),
        };
        let comment = format!("{about}\n{constructor}").replace(['\n', '\r'], "\n// ");
        _ = writeln!(text, "\n// {comment}\nmodule {}({}) children();", constructor.name(), names.join(", "));
    }
    text
}

impl Machine<'_> {
    pub fn is_in_kit(&self, span: Span) -> bool {
        self.sources.containing(span).path == Path::new(PATH)
    }

    /// An argument without a parameter is an error here, where other modules only warn.
    pub fn check_kit_arguments(
        &mut self,
        module: Symbol,
        declared: &[Symbol],
        arguments: &[Argument],
    ) -> Outcome<()> {
        let mut given = arguments.iter().filter(|argument| !argument.name.is_some_and(Symbol::is_special));
        let unknown =
            given.clone().find(|argument| argument.name.is_some_and(|name| !declared.contains(&name)));
        let Some(wrong) = unknown.or_else(|| given.nth(declared.len())) else { return Ok(()) };
        let module = self.symbols[module].to_owned();
        let fault = match wrong.name.filter(|_| unknown.is_some()).map(|name| &self.symbols[name]) {
            Some(name) => Fault::at(wrong.span, format!("{module}: `{name}` is not a parameter"))
                .hint(suggest(name, declared.iter().map(|&name| &self.symbols[name]))),
            None => Fault::at(wrong.span, format!("{module}: this argument is one too many")),
        };
        Err(self.misconstructed(&module, fault))
    }

    /// The node of a call of one of the library's modules, whose body gave `body`.
    pub fn kit_node(
        &mut self,
        module: &CompiledModule,
        values: &[Value],
        body: NodeId,
        span: Span,
    ) -> Outcome<NodeId> {
        let name = &*module.origin.name;
        let mut arguments = Parameters::new();
        for ((parameter, _), value) in module.parameters.iter().zip(values) {
            self.settle(value, span)?;
            let Some(data) = whole(value) else {
                let problem = format!(
                    "{name}: `{parameter}` can hold only finite numbers, strings, booleans, lists and maps"
                );
                return Err(self.misconstructed(name, Fault::at(span, problem)));
            };
            arguments.push((parameter.clone(), data));
        }
        // The call leaves no trace of its own, so its children stand in the text of its caller.
        let children =
            if self.tree[body].kind == Kind::Children { self.tree[body].children[0] } else { body };
        match self.settings.registry().constructor(name) {
            Some(constructor) => self.element(constructor, &arguments, children, span),
            None => self.part(arguments, children, span),
        }
    }

    fn part(&mut self, arguments: Parameters, children: NodeId, span: Span) -> Outcome<NodeId> {
        let problem = match (&arguments[0].1, arguments[1].1.as_map()) {
            (Data::Text(name), Some(parameters)) if !name.is_empty() => {
                let origin = Arc::new(Origin::new(name, self.sources.containing(span), span));
                return Ok(self.add_node(
                    Kind::Part(Arc::new(Call { origin, parameters })),
                    &[children],
                    span,
                ));
            }
            (Data::Null, _) => "`name` is missing",
            (_, Some(_)) => "`name` must be a string that is not empty",
            (_, None) => "`properties` must be a map, or a list of [name, value] pairs",
        };
        Err(self.misconstructed("part", Fault::at(span, format!("part: {problem}"))))
    }

    fn element(
        &mut self,
        constructor: &Constructor,
        arguments: &Parameters,
        children: NodeId,
        span: Span,
    ) -> Outcome<NodeId> {
        let name = constructor.name();
        let members: Members = arguments.iter().map(|(name, data)| (name.clone(), data)).collect();
        let element = constructor
            .build(members, self.settings.units)
            .map_err(|error| self.misconstructed(name, Fault::at(span, error.problem)))?;
        if let Some(replacement) = constructor.replacement() {
            self.remark(Fault::at(span, format!("`{name}` is deprecated; use `{replacement}`")));
        }
        // A level or a room may have nothing to show, and still has to stay in the tree.
        let children = match children {
            Tree::EMPTY => self.tree.add(Kind::empty(Dimension::Solid), &[], Some(span)),
            _ => children,
        };
        Ok(self.add_node(Kind::Element(Arc::new(element)), &[children], span))
    }

    fn misconstructed(&mut self, module: &str, fault: Fault) -> Halt {
        let signature =
            self.settings.registry().constructor(module).map_or(PART.into(), Constructor::to_string);
        self.fail(fault.hint(format!("the constructor is {signature}")))
    }
}
