//! Defines why the parameters of an element give no solid.

use scadkit_converters::LimitError;
use scadkit_objects::{GeometryError, MemberError};

use crate::diagnostic::{Cause, Fault};
use crate::source::Span;

#[derive(Debug, thiserror::Error)]
pub enum SolidError {
    /// A member that the solid needs is absent. The text names it, with its backticks.
    #[error("{0} is missing")]
    Missing(&'static str),
    #[error("{0}")]
    Invalid(String),
    #[error("{0}, and its solid would pass it")]
    Limit(#[from] LimitError),
}

impl SolidError {
    pub fn invalid(member: &str, problem: &str) -> SolidError {
        SolidError::Invalid(format!("{member} {problem}"))
    }

    /// The fault for the element that `name` describes.
    pub fn fault(&self, name: &str, span: Option<Span>) -> Fault {
        let cause =
            if let SolidError::Limit(error) = self { Cause::Limit(error.limit) } else { Cause::Other };
        Fault { span, cause, ..Fault::new(format!("{name}: {self}")) }
    }
}

impl From<MemberError> for SolidError {
    fn from(error: MemberError) -> SolidError {
        SolidError::Invalid(format!("`{}` is malformed", error.member))
    }
}

impl From<GeometryError> for SolidError {
    fn from(error: GeometryError) -> SolidError {
        SolidError::Invalid(error.to_string())
    }
}
