//! What can go wrong in a conversion.

use std::{fmt, io};

use scadkit_objects::ModelError;

use crate::{Limit, LimitError};

/// Where in a file a fault lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The file as a whole.
    File,
    /// A line of text, counted from 1.
    Line(usize),
    /// A line and a column, both counted from 1.
    LineColumn(usize, usize),
    /// A number of bytes from the start.
    Offset(u64),
    /// An object, described by its type and its id.
    Object(String),
}

impl Place {
    fn prefix(&self) -> String {
        if *self == Self::File { String::new() } else { format!("{self}: ") }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File => f.write_str("the file"),
            Self::Line(line) => write!(f, "line {line}"),
            Self::LineColumn(line, column) => write!(f, "line {line}, column {column}"),
            Self::Offset(offset) => write!(f, "byte {offset}"),
            Self::Object(object) => f.write_str(object),
        }
    }
}

/// Why a file gave no model.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file breaks the rules of its format.
    #[error("{}{cause}", place.prefix())]
    Invalid {
        /// Where.
        place: Place,
        /// What is wrong there.
        cause: String,
    },
    /// The file is sound, but uses something that this version cannot read.
    #[error("{0}")]
    Unsupported(String),
    /// A later version of scadkit wrote the file.
    #[error("the file has scadkit format {found}, but this version reads formats up to {supported}")]
    NewerFormat {
        /// The version of the file.
        found: u64,
        /// The newest version that can be read.
        supported: u64,
    },
    /// The file passes one of the [`Limits`](crate::Limits).
    #[error("{}{cause}, and the file passes it", place.prefix())]
    Limit {
        /// Where.
        place: Place,
        /// Which limit.
        cause: LimitError,
    },
    /// The objects do not make a model.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A file that the input refers to cannot be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl LimitError {
    pub(crate) fn at(self, place: Place) -> ReadError {
        ReadError::Limit { place, cause: self }
    }
}

impl From<LimitError> for ReadError {
    fn from(error: LimitError) -> Self {
        error.at(Place::File)
    }
}

impl ReadError {
    /// The limit that the file passes, if that is the fault.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Self::Limit { cause, .. } => Some(cause.limit),
            Self::Model(error) => limit_of(error),
            _ => None,
        }
    }

    pub(crate) fn invalid(place: Place, cause: impl fmt::Display) -> Self {
        Self::Invalid { place, cause: cause.to_string() }
    }
}

/// Why a model was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The format cannot hold the model.
    #[error("{0}")]
    Unrepresentable(String),
    /// The output would pass one of the [`Limits`](crate::Limits).
    #[error("{0}, and the output would pass it")]
    Limit(#[from] LimitError),
    /// The instances cannot be expanded.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The sink failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl WriteError {
    /// The limit that the output would pass, if that is the fault.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Self::Limit(cause) => Some(cause.limit),
            Self::Model(error) => limit_of(error),
            _ => None,
        }
    }
}

fn limit_of(error: &ModelError) -> Option<Limit> {
    matches!(error, ModelError::TooLarge { .. }).then_some(Limit::Triangles)
}
