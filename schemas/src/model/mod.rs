//! Defines the [`Model`]: a root object with the definitions that its instances place.
//!
//! | file | job |
//! |---|---|
//! | `counts` | the sizes of a model with its instances expanded |
//! | `graph` | checks the definitions for cycles, orders them and counts their placements |
//! | `walk` | visits each drawn object with its world transform |
//! | `flatten` | bakes instances into plain geometry |
//! | `tessellate` | replaces exact curves and surfaces with polylines and meshes |
//!
//! These files may import the data types, `geometry` and `children`. No other module imports them.

mod counts;
mod flatten;
mod graph;
mod tessellate;
mod walk;

use std::sync::Arc;

pub use counts::Counts;
use graph::Summary;
pub use tessellate::Tolerance;
pub use walk::{Placed, Walk};

use crate::{Definition, DefinitionId, Definitions, GeometryError, Object, Units};

/// A root object and the definitions that its instances place.
///
/// A model is valid by construction: every instance has a definition and an affine transform, and no
/// definition contains itself. Methods that take a [`DefinitionId`] panic if it is out of range.
#[derive(Clone, Debug)]
pub struct Model {
    root: Arc<Object>,
    definitions: Definitions,
    summary: Summary,
}

impl Model {
    /// Checks and counts a model, in time proportional to what is stored, not to what is placed.
    ///
    /// # Errors
    /// If a definition is missing or contains itself, or a transform is not affine.
    pub fn new(root: impl Into<Arc<Object>>, definitions: Definitions) -> Result<Self, ModelError> {
        let root = root.into();
        let summary = graph::summarize(&root, &definitions)?;
        Ok(Self { root, definitions, summary })
    }

    /// The object that holds all others; usually a collection.
    pub fn root(&self) -> &Arc<Object> {
        &self.root
    }

    /// The definitions, placed or not.
    pub fn definitions(&self) -> &Definitions {
        &self.definitions
    }

    /// Takes the model apart, to change it and build another.
    pub fn into_parts(self) -> (Arc<Object>, Definitions) {
        (self.root, self.definitions)
    }

    /// The units of the root, or else millimetres.
    pub fn units(&self) -> Units {
        self.root.base().units.unwrap_or_default()
    }

    /// Whether any object or transform has units other than [`units`](Self::units).
    pub fn has_mixed_units(&self) -> bool {
        self.summary.mixed_units
    }

    /// The definitions that the root leads to, each after all that it uses: the order to write them in.
    pub fn definitions_in_order(&self) -> impl DoubleEndedIterator<Item = (DefinitionId, &Definition)> {
        self.summary.order.iter().map(|&id| (id, &self.definitions[id]))
    }

    /// How often a definition is placed, through all nesting. Stops at `u64::MAX`.
    pub fn placements(&self, id: DefinitionId) -> u64 {
        self.summary.placements[id.index()]
    }

    /// What the model would hold with all instances expanded.
    pub fn counts(&self) -> Counts {
        self.summary.total
    }

    /// What one placement of a definition would hold with all instances expanded.
    pub fn definition_counts(&self, id: DefinitionId) -> Counts {
        self.summary.counts[id.index()]
    }

    /// Checks at once that expanding all instances gives at most `limit` triangles, and at most as
    /// many objects and points.
    ///
    /// # Errors
    /// [`ModelError::TooLarge`] if it gives more.
    pub fn check_expansion(&self, limit: u64) -> Result<(), ModelError> {
        let Counts { triangles, points, objects, .. } = self.counts();
        let counts = [("triangles", triangles), ("points", points), ("objects", objects)];
        match counts.into_iter().find(|&(_, count)| count > limit) {
            Some((what, count)) => Err(ModelError::TooLarge { what, count, limit }),
            None => Ok(()),
        }
    }

    /// Checks at once that the root and the definitions hold at most `limit` objects, with one that is
    /// shared counted wherever it is listed. That is how long their [shallow](Walk::shallow) walks are.
    ///
    /// # Errors
    /// [`ModelError::TooLarge`] if they hold more.
    pub fn check_contents(&self, limit: u64) -> Result<(), ModelError> {
        match self.summary.listed_objects {
            count if count > limit => Err(ModelError::TooLarge { what: "objects", count, limit }),
            _ => Ok(()),
        }
    }
}

/// Why a model cannot be built or expanded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// An id belongs to none of the model's definitions.
    #[error("the model has no definition number {}", .0.index())]
    MissingDefinition(DefinitionId),
    /// A definition contains itself. Holds the names along the cycle, the first one again at the end.
    #[error("the definitions form a cycle: {}", .0.join(" → "))]
    Cycle(Vec<String>),
    /// The transform of an instance is not finite, divides by zero or has perspective.
    #[error("an instance of `{definition}` has a transform that is not finite and affine")]
    BadTransform {
        /// The name of the definition that it places.
        definition: String,
    },
    /// Expanding instances or shared objects would pass a limit.
    #[error(
        "expanding the model gives {}{count} {what}, and the limit on triangles is {limit}",
        if *.count == u64::MAX { "over " } else { "" }
    )]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// How much of it there would be.
        count: u64,
        /// How much is allowed.
        limit: u64,
    },
    /// Geometry is malformed, or cannot be transformed or tessellated.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
}
