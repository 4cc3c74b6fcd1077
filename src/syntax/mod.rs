//! Text to syntax tree, with a span on every node.

pub mod ast;
mod expression;
mod lexer;
mod parser;
mod print;
mod source;
mod statement;
mod symbol;

pub use lexer::{Lexeme, tokenize};
pub use parser::{Includer, parse_file};
pub use print::Printed;
pub use source::{SourceId, Sources, Span};
pub use symbol::{Symbol, Symbols};
