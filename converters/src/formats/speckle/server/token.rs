//! The secret that tells a server who is asking.

use std::fmt;

use super::{ErrorKind, ServerError};

/// A Speckle token starts with an id of this length. The rest is the secret, which a server also uses alone.
const ID_LENGTH: usize = 10;

/// A personal access token. It cannot be displayed, and its debug form does not show it.
///
/// ```
/// let token = scadkit_converters::server::Token::new("0123abcd\n")?;
/// assert_eq!(format!("{token:?}"), "Token(..)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Token(String);

impl Token {
    /// Takes `text`, without the white space around it, as a token.
    ///
    /// # Errors
    /// If it is empty, or has characters that no token has.
    pub fn new(text: &str) -> Result<Self, ServerError> {
        let problem = match text.trim() {
            "" => "the token is empty",
            text if text.bytes().all(|byte| byte.is_ascii_graphic()) => return Ok(Self(text.into())),
            _ => "the token has a space, a line break or another character that no token has",
        };
        Err(ServerError::new(ErrorKind::Token, problem)
            .with_hint("give the token alone, as the server showed it"))
    }

    /// The value of the `Authorization` header.
    pub(super) fn authorization(&self) -> String {
        format!("Bearer {}", self.0)
    }

    /// `text` with a placeholder wherever it has the token.
    pub(super) fn redact(&self, text: &str) -> String {
        let text = text.replace(&self.0, "[token]");
        match self.0.get(ID_LENGTH..).filter(|secret| secret.len() >= ID_LENGTH) {
            Some(secret) => text.replace(secret, "[token]"),
            None => text,
        }
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}
