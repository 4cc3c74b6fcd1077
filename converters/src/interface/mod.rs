//! What a caller and a format agree on: the `Format` trait, its input and output, options, limits, errors
//! and notes. These modules import nothing else from this crate.

pub(crate) mod bill;
pub(crate) mod camera;
pub(crate) mod error;
pub(crate) mod format;
pub(crate) mod io;
pub(crate) mod limits;
pub(crate) mod notes;
pub(crate) mod options;
pub(crate) mod picture;
