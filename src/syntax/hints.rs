//! Hints for the syntax errors that people make when they are new to OpenSCAD2.
//!
//! The classic parser gives them too, because its error is the one shown if both dialects fail at one place.

use super::lexer::Token;
use super::parser::Parser;

/// The hint for braces that are written as if they gave the value of their last statement.
pub const BRACES_ARE_NO_BLOCK: &str = "braces make an object, whose statements are shapes; \
    to calculate a value in steps, write `let (a = 1) a * 3`";

impl Parser<'_> {
    /// Returns a hint for the next token, which is not the `expected` one.
    pub fn syntax_hint(&self, expected: &str) -> Option<&'static str> {
        match (self.peek(), self.peek_at(1), self.peek_at(2)) {
            // In classic code, a `for` that starts a line more likely follows a missing `;`.
            (Token::For, ..) if self.is_classic() && self.includer.starts_line(self.span()) => None,
            (Token::For, ..) if self.follows(&Token::CloseParen) => Some(
                "inside a definition or an argument, a `for` that gives children needs braces: \
                 `hull() { for (…) …; }`",
            ),
            (Token::For, ..) if expected == "a value" => Some(
                "a `for` gives a list in brackets, `[for (…) …]`, or an object in braces, `{ for (…) …; }`",
            ),
            (Token::OpenBrace, Token::Name(_), Token::Assign) if expected == "a value" => {
                Some(BRACES_ARE_NO_BLOCK)
            }
            _ => None,
        }
    }
}
