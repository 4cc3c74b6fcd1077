//! U

use std::sync::Arc;

use rustc_hash::FxHashSet;
use scadkit_objects::{Definition, Definitions, Model, ModelError, Object};

/// A model in which the definitions that `root` does not lead to are blank, so that no file gets them.
/// They cannot be removed, because instances name definitions by position.
pub fn without_unused(root: impl Into<Arc<Object>>, definitions: Definitions) -> Result<Model, ModelError> {
    let model = Model::new(root, definitions)?;
    let used: FxHashSet<_> = model.definitions_in_order().map(|(id, _)| id).collect();
    let unused: Vec<_> =
        model.definitions().iter().map(|(id, _)| id).filter(|id| !used.contains(id)).collect();
    let (root, mut definitions) = model.into_parts();
    unused.into_iter().for_each(|id| definitions[id] = Definition::default());
    Model::new(root, definitions)
}
