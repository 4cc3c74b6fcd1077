//! Text to syntax tree, with a span on every node.

pub mod ast;
mod customizer;
mod dialect;
mod expression;
mod form;
mod includer;
mod lexer;
mod member;
mod parser;
mod print;

mod statement;
mod symbol;

pub use crate::source::{Dialect, Source, SourceId, Sources, Span};
pub use customizer::customizer_assignments;
pub use dialect::{ParsedScript, parse_script};
pub use includer::Includer;
pub use lexer::{Lexeme, Token, tokenize};
pub use parser::{parse_assignments, parse_file};
pub use print::Printed;
pub use symbol::{Symbol, Symbols};
