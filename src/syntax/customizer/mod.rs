//! Finds the variables that OpenSCAD's Customizer offers, and turns the values of a saved set into
//! assignments.
//!
//! Given `width = 10; // [5:50]`, the saved value `"80"` becomes the assignment `width = 50`.
//!
//! | file | job |
//! |---|---|
//! | `parameter` | describes a variable, and checks a value for it |
//! | `annotation` | reads the comment after an assignment, such as `[5:50]` |
//! | `comments` | finds the comments that give a line its group, description and annotation |
//! | `literals` | finds the top-level assignments of literals |

mod annotation;
mod comments;
mod literals;
mod parameter;

use super::lexer::{Token, tokenize};
use super::symbol::Symbols;
use comments::Comments;
pub use parameter::{Choice, Control, Parameter, ParameterValue};

/// Lists the parameters that the Customizer offers for the text of a script. Nothing is run, and no included file
/// is read; [`Loader::parameters`](crate::Loader::parameters) also checks the syntax.
///
/// A parameter is a top-level variable with a literal value, above the line of the first `{` and outside the group
/// `Hidden`.
///
/// ```
/// use scadkit::customizer::{Control, ParameterValue, parameters};
///
/// let found = parameters("/* [Box] */\n// The outer width\nwidth = 10; // [5:50]\nhalf = width / 2;");
/// let [width] = &found[..] else { panic!() };
/// assert_eq!((&*width.name, &*width.group, &*width.description), ("width", "Box", "The outer width"));
/// assert_eq!(width.initial, ParameterValue::Number(10.0));
/// assert!(matches!(width.control, Control::Number { minimum: Some(5.0), maximum: Some(50.0), .. }));
/// ```
pub fn parameters(text: &str) -> Vec<Parameter> {
    let lexemes = tokenize(text, 0, &mut Symbols::default());
    let comments = Comments::new(text, &lexemes);
    let first_brace = lexemes.iter().find(|it| it.token == Token::OpenBrace);
    let end = first_brace.map_or(usize::MAX, |brace| comments.line_of(brace));
    let offered = literals::top_level(text, &lexemes).into_iter().filter_map(|(name, (start, initial))| {
        let (line, initial) = (comments.line_of(start), initial?);
        let group = comments.group(line);
        (line < end && group != "Hidden").then(|| Parameter {
            name: name.into(),
            group: group.into(),
            description: comments.description(line),
            control: annotation::control(comments.annotation(line), &initial),
            initial,
        })
    });
    offered.collect()
}

/// Returns the assignment for each of `values`, or `None` for one that fits no parameter of the script.
pub fn customizer_assignments(text: &str, values: &[(String, String)]) -> Vec<Option<String>> {
    if values.is_empty() {
        return vec![];
    }
    let parameters = parameters(text);
    let assignment = |(name, value): &(String, String)| {
        let parameter = parameters.iter().find(|parameter| parameter.name == *name)?;
        Some(format!("{name} = {}", parameter.accept(value)?))
    };
    values.iter().map(assignment).collect()
}
