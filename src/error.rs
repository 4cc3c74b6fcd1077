//! The error that loading and saving return.

use std::io;
use std::path::PathBuf;

use scadkit_converters::{Limit, ReadError, WriteError, formats};

use crate::Diagnostic;

/// Why a file gave no model, or a model no file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A script has failed, or its solids cannot be built.
    #[error(transparent)]
    Script(#[from] Diagnostic),
    /// A file is not valid in its format, or cannot be opened.
    #[error("cannot read `{}`: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        #[source]
        cause: ReadError,
    },
    /// A format cannot hold the model, or the file cannot be made.
    #[error("cannot write `{}`: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        #[source]
        cause: WriteError,
    },
    /// The extension of a file names no format.
    #[error("cannot tell the format of `{}` from its extension; the formats are {}", path.display(), format_list())]
    UnknownFormat {
        /// The file.
        path: PathBuf,
    },
}

impl Error {
    /// Returns the limit that was exceeded, if that caused the error.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Error::Script(diagnostic) => diagnostic.limit(),
            Error::Read { cause, .. } => cause.limit(),
            Error::Write { cause, .. } => cause.limit(),
            Error::UnknownFormat { .. } => None,
        }
    }

    pub(crate) fn writing(path: impl Into<PathBuf>, cause: io::Error) -> Error {
        Error::Write { path: path.into(), cause: cause.into() }
    }
}

fn format_list() -> String {
    formats().map(|format| format.extensions()[0]).collect::<Vec<_>>().join(", ")
}
