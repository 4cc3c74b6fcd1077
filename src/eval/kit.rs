//! The built-in library `scadkit.scad`: `part`, and a module for each constructor of elements.
//!
//! Its text only passes children through, so that OpenSCAD can use the same file. Here a call of one
//! of its modules also says what those children are.

use std::fmt::Write;
use std::path::Path;

use scadkit_objects::Registry;

use crate::syntax::{Sources, Span};

pub const NAME: &str = "scadkit.scad";

/// Stands where other files have their path. No file system allows it.
pub const PATH: &str = "\0/scadkit.scad";

pub const PART_SIGNATURE: &str = "part(name: text, properties?: map)";

/// The text of `scadkit.scad`, with a module for each constructor in `registry`. Saved beside a
/// script, it lets OpenSCAD open that script too.
pub fn script_library(registry: &Registry) -> String {
    let mut text = format!(
        "// scadkit has this library built in. In OpenSCAD, its modules pass their children through.\n\n\
         // One named, fused part.\n// {PART_SIGNATURE}\nmodule part(name, properties) children();\n"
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

pub fn is_in_kit(sources: &Sources, span: Span) -> bool {
    sources.containing(span).path == Path::new(PATH)
}
