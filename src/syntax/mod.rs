//! Parses text to a syntax tree, with a span on every node.
//!
//! | files | job |
//! |---|---|
//! | `lexer`, `symbol` | split text into tokens, and intern names |
//! | `ast`, `print` | define the tree, and print it as text again |
//! | `parser`, `includer` | the cursor of the recursive-descent parser, and its way to other files |
//! | `expression`, `statement` | the grammar of expressions, and of classic statements |
//! | `form`, `member` | the grammar of OpenSCAD2's own expressions, and of its statements |
//! | `hints` | hints for common syntax errors |
//! | `dialect`, `ambiguity` | detect the dialect of a file, and find the geometry that depends on that guess |
//! | `mentions` | lists the names that a classic file needs from others |
//! | `customizer` | finds the variables that OpenSCAD's Customizer offers |
//!
//! This folder may import `source`, `diagnostic` and `number`. It opens no files and knows no limits by
//! itself, but asks an [`Includer`] for both. The files of the grammar call each other, as its rules do.

mod ambiguity;
pub mod ast;
mod customizer;
mod dialect;
mod expression;
mod form;
mod hints;
mod includer;
mod lexer;
mod member;
mod mentions;
mod parser;
mod print;

mod statement;
mod symbol;

pub use crate::source::{Dialect, SourceId, Sources, Span};
pub use ambiguity::ambiguous_operands;
pub use customizer::{Choice, Control, Parameter, ParameterValue, customizer_assignments, parameters};
pub use dialect::{ParsedScript, parse_script};
pub use hints::BRACES_ARE_NO_BLOCK;
pub use includer::Includer;
pub use lexer::{Lexeme, Token, tokenize, unify_line_endings};
pub use mentions::Mentions;
pub use parser::{parse_assignments, parse_file};
pub use print::Printed;
pub use symbol::{Symbol, Symbols};
