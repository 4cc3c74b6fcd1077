//! The commands `inspect`, `bom` and `diff`, which print the results of [`scadkit::report`].

mod bom;
mod bom_table;
mod diff;
mod inspect;

use scadkit::report::{ReportError, ReportOptions};

pub use bom::Bom;
pub use diff::Diff;
pub use inspect::Inspect;

use super::Failure;

/// Returns the options for a model from `InputOptions::model`. That function has applied the user's limits
/// and named the file in any error, so the report does not apply them again.
fn options() -> ReportOptions {
    let mut options = ReportOptions::default();
    (options.limits.triangles, options.limits.object_depth) = (u64::MAX, usize::MAX);
    options
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Failure {
        Failure::plain(error.to_string())
    }
}

/// Joins names with commas.
fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    Vec::from_iter(names.into_iter().map(|name| name.as_ref().to_owned())).join(", ")
}
