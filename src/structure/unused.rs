//! Blanks the definitions that a model no longer uses, so that no file gets them.
//!
//! `restructure` and `split` both leave such definitions behind. They cannot be removed, because instances
//! refer to definitions by position.
//!
//! This file imports only the model's types.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use scadkit_objects::{Definition, Definitions, Model, ModelError, Object};

/// Makes a model in which every definition that `root` does not reach is empty.
pub fn without_unused(root: impl Into<Arc<Object>>, definitions: Definitions) -> Result<Model, ModelError> {
    let model = Model::new(root, definitions)?;
    let used: FxHashSet<_> = model.definitions_in_order().map(|(id, _)| id).collect();
    let unused: Vec<_> =
        model.definitions().iter().map(|(id, _)| id).filter(|id| !used.contains(id)).collect();
    let (root, mut definitions) = model.into_parts();
    unused.into_iter().for_each(|id| definitions[id] = Definition::default());
    Model::new(root, definitions)
}
