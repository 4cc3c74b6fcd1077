//! The text of the built-in library `scadkit.scad`: `part`, and a module for each constructor of elements.
//!
//! The modules in this text only pass their children through, so that OpenSCAD can use the same file.
//! `call/kit.rs` gives their calls a meaning.

use std::fmt::Write;
use std::path::Path;

use scadkit_objects::Registry;

use crate::syntax::{Sources, Span};

pub const NAME: &str = "scadkit.scad";

/// The path that the library has among the sources. No file system allows it, so no real file can clash.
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

/// Tells whether `span` lies in the text of the built-in library.
pub fn is_in_kit(sources: &Sources, span: Span) -> bool {
    sources.containing(span).path == Path::new(PATH)
}
