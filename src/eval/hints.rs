//! Hints for code that is written with the habits of the other dialect.

use super::builtins;
use super::names::Names;
use super::value::Value;
use crate::syntax::{BRACES_ARE_NO_BLOCK, Dialect, Span, Symbol};

const READ_AS_CLASSIC: &str = "this file is read as classic OpenSCAD";

/// Returns the hint for a name of classic code that OpenSCAD2 does not have.
pub fn classic_name(name: &str) -> Option<String> {
    let hint = match name {
        "children" | "child" | "$children" => {
            "children are a second list of parameters: `row(n)(children) = { …; children; };` \
             then `children[i]` is one of them, and `len(children)` their number"
        }
        "intersection_for" => "write `intersection() { for (…) …; }`",
        _ => return None,
    };
    Some(hint.into())
}

/// Returns the hint for an undefined name at `span`, if that is in the extension of an `overlay`.
pub fn name_in_extension(name: &str, span: Span, names: &Names) -> Option<String> {
    names.is_in_extension(span).then(|| {
        format!(
            "what follows `overlay` does not see the fields of its base; \
             write `base.{name}`, or inherit them with `{{ include base; … }}`"
        )
    })
}

/// Returns the hint for a value that is called, or stands as a statement, but can do neither.
pub fn misplaced_value(value: &Value) -> Option<&'static str> {
    matches!(value, Value::Number(_) | Value::Text(_) | Value::True | Value::False)
        .then_some(BRACES_ARE_NO_BLOCK)
}

/// Returns the hint for an unknown module in classic code, if a variable has its name.
pub fn variable_as_module(name: Symbol, text: &str, names: &Names) -> Option<String> {
    names.outwards().any(|(_, names)| names.variables.contains(&name)).then(|| {
        format!(
            "`{text}` is a variable, and {READ_AS_CLASSIC}, where only modules give shapes; \
             OpenSCAD2 places a shape with `{text};` and defines a function with `{text}() = …;`"
        )
    })
}

/// Returns the hint for an unknown function in classic code, if OpenSCAD2 could call it.
pub fn openscad2_function(name: &str) -> Option<String> {
    (builtins::module(name).is_some() || builtins::function(name, Dialect::OpenScad2).is_some()).then(|| {
        format!("{READ_AS_CLASSIC}, and only in OpenSCAD2 does `{name}` give a value; see `--dialect`")
    })
}
