//! Text to syntax tree, with a span on every node.

pub mod ast;
mod customizer;
mod dialect;
mod expression;
mod form;
mod lexer;
mod member;
mod parser;
mod print;
mod source;
mod statement;
mod symbol;

pub use customizer::customizer_assignments;
pub use dialect::{Dialect, Script, parse_script};
pub use lexer::{Lexeme, Token, tokenize};
pub use parser::{Includer, parse_assignments, parse_file};
pub use print::Printed;
pub use source::{Source, SourceId, Sources, Span};
pub use symbol::{Symbol, Symbols};
