//! Takes a model apart into one for each of its parts.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use scadkit_objects::{Collection, Definition, DefinitionId, Model, ModelError, Object, RenderMaterial};

use super::unused::without_unused;

/// A model for each named part, or if there is none, for each definition that the root places. Each is
/// in its own coordinates and has its name as that of its root. What is left is one more.
pub fn split(model: &Model, name: &str) -> Result<Vec<Model>, ModelError> {
    let named =
        model.definitions_in_order().filter(|(_, definition)| definition.has_flag(Definition::IS_PART));
    let mut chosen: Vec<_> = named.map(|(id, _)| (id, None)).collect();
    let has_named_parts = !chosen.is_empty();
    if !has_named_parts {
        chosen = top_level(model);
    }

    let (mut pieces, mut rest) = (vec![], model.definitions().clone());
    for (id, material) in chosen {
        let definition = &model.definitions()[id];
        let mut root = Collection::new(&definition.name, definition.children().cloned().collect());
        root.parameters = definition.parameters.clone();
        root.base.units = definition.base.units.or(Some(model.units()));
        root.base.material = definition.base.material.clone().or(material);
        pieces.push(without_unused(root, model.definitions().clone())?);
        rest[id] = Definition::new(&definition.name, vec![]);
    }
    let mut root = Collection::new(name, vec![model.root().clone()]);
    root.base.units = Some(model.units());
    let rest = without_unused(root, rest)?;
    if rest.counts().meshes + rest.counts().curves > 0 {
        pieces.push(rest);
    }
    Ok(pieces)
}

/// Each with the material of its first instance.
fn top_level(model: &Model) -> Vec<(DefinitionId, Option<Arc<RenderMaterial>>)> {
    let (mut found, mut seen, mut walk) = (vec![], FxHashSet::default(), model.resolve(model.units()));
    while let Some(placed) = walk.next() {
        if let Object::Instance(instance) = placed.object {
            walk.skip_contents();
            found.extend(
                seen.insert(instance.definition).then(|| (instance.definition, placed.material.cloned())),
            );
        }
    }
    found
}
