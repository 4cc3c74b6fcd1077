//! What can go wrong between a model and a server.

use crate::{Limit, WriteError};

/// Why a model was not sent or received. It never holds the token.
///
/// ```
/// use scadkit_converters::server::{Address, ErrorKind};
///
/// let error = "https://speckle.example/projects/4f2a/models/all".parse::<Address>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Address);
/// assert_eq!(error.to_string(), "the address names all models of the project");
/// assert_eq!(error.hint(), Some("open one model in the browser, and copy its address"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct ServerError {
    kind: ErrorKind,
    problem: String,
    hint: Option<String>,
    limit: Option<Limit>,
}

/// The kinds of [`ServerError`], for a program that treats them differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The address does not name one model.
    Address,
    /// The token is malformed, or would be sent unencrypted.
    Token,
    /// The request needs a token, and there is none.
    NoToken,
    /// The server does not accept the token, or not for this.
    Denied,
    /// The server has no such project, model, version or object.
    NotFound,
    /// An object or an upload is larger than the server takes.
    TooLarge,
    /// The server cannot be reached, or has failed at every attempt.
    Unavailable,
    /// The server has refused the request for another reason, or its answer makes no sense.
    Refused,
    /// The model cannot be stored on a server, or what was received is not a model.
    Model,
}

impl ServerError {
    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What the user can do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The limit that has been passed, if that is the fault.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    pub(super) fn new(kind: ErrorKind, problem: impl Into<String>) -> Self {
        Self { kind, problem: problem.into(), hint: None, limit: None }
    }

    pub(super) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(super) fn with_limit(self, limit: Option<Limit>) -> Self {
        Self { limit, ..self }
    }

    /// The error for an answer that no Speckle server gives.
    pub(super) fn unexpected(problem: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refused, problem).with_hint("check that the address is that of a Speckle server")
    }

    pub(super) fn unwritable(cause: impl Into<WriteError>) -> Self {
        let cause = cause.into();
        Self::new(ErrorKind::Model, format!("cannot send the model: {cause}")).with_limit(cause.limit())
    }
}
