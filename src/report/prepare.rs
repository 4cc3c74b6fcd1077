//! Prepares a model for a report: checks it against the limits, and tessellates its exact geometry.

use scadkit_converters::{Limit, LimitError, Limits};
use scadkit_objects::{Model, ModelError, Tolerance};

/// The stack that tessellating, outlining or describing needs for one level of nested objects.
pub const STACK_PER_LEVEL: usize = 16 << 10;
/// The stack that a report needs apart from its recursion.
pub const BASE_STACK: usize = 256 << 10;

/// The options of the reports. A report ignores those that do not apply to it.
///
/// ```
/// use scadkit::converters::Limit;
/// use scadkit::report::{self, ReportOptions};
///
/// let mut options = ReportOptions::default();
/// options.limits.triangles = 3;
/// let refused = report::inspect(&scadkit::load("samples/shelf.scad")?, &options);
/// assert_eq!(refused.err().and_then(|error| error.limit()), Some(Limit::Triangles));
/// # Ok::<(), scadkit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// How closely exact curves and surfaces are followed when they are measured.
    pub tolerance: Tolerance,
    /// The limits. `triangles` bounds the stored objects and the result of tessellation, and
    /// `object_depth` bounds the nesting of objects. Neither restricts what instances place.
    pub limits: Limits,
    /// Whether [`bom`](super::bom()) also lists the inner pieces of definitions that come from libraries.
    pub library_internals: bool,
}

/// The reason why a model cannot be reported on. [`ReportOptions`] has an example.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// The model has malformed geometry, or too much of it.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The model exceeds another limit.
    #[error("{0}, and the model passes it")]
    Limit(#[from] LimitError),
    /// A thing cannot be listed: a property such as `price` has a wrong value, or its meshes cannot be fused.
    #[error("{item}: {problem}")]
    #[non_exhaustive]
    Item {
        /// The name of the thing, with its place in the script if that is known.
        item: String,
        /// What is wrong with it.
        problem: String,
    },
}

impl ReportError {
    /// Returns the limit that was exceeded, if that caused the error.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Self::Model(error) => matches!(error, ModelError::TooLarge { .. }).then_some(Limit::Triangles),
            Self::Limit(error) => Some(error.limit),
            Self::Item { .. } => None,
        }
    }
}

/// Runs `report` on the tessellated model, with enough stack for the model's depth.
pub fn with_prepared<T>(
    model: &Model,
    options: &ReportOptions,
    report: impl FnOnce(&Model) -> T,
) -> Result<T, ReportError> {
    // This check takes constant time, and bounds the time that finding the depth takes.
    model.check_contents(options.limits.triangles)?;
    let depth = depth(model);
    options.limits.check(Limit::ObjectDepth, depth as u64)?;
    let stack = BASE_STACK + depth * STACK_PER_LEVEL;
    stacker::maybe_grow(stack, stack, || {
        Ok(report(&*model.tessellated(options.tolerance, options.limits.triangles)?))
    })
}

/// Returns how deep objects are nested in the root or in any one definition.
fn depth(model: &Model) -> usize {
    let tops = model.definitions_in_order().flat_map(|(_, it)| it.children()).chain([model.root()]);
    let mut pending: Vec<_> = tops.map(|object| (object, 1)).collect();
    let mut deepest = 0;
    while let Some((object, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        pending.extend(object.children().map(|child| (child, depth + 1)));
    }
    deepest
}
