//! Makes a separate model of each part of a model, so that `--split` can write a file for each.
//!
//! A script with `part("lid") …` and `part("box") …` gives the models `lid` and `box`. If it draws anything
//! outside those parts, a third model holds that.
//!
//! This file imports the model's types and, from this folder, `unused`.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use scadkit_objects::{Collection, Definition, DefinitionId, Model, ModelError, Object, RenderMaterial};

use super::unused::without_unused;

/// Returns a model for each named part or, if there is none, for each definition that the root places. Each
/// model is in the part's own coordinates, and its root has the part's name. If any geometry is left, it
/// forms a last model, whose root is called `name`.
pub fn split(model: &Model, name: &str) -> Result<Vec<Model>, ModelError> {
    let named =
        model.definitions_in_order().filter(|(_, definition)| definition.has_flag(Definition::IS_PART));
    let mut chosen: Vec<_> = named.map(|(id, _)| (id, None)).collect();
    let has_named_parts = !chosen.is_empty();
    if !has_named_parts {
        chosen = top_level(model);
    }

    // Make each chosen definition the root of a model, and empty it in the definitions of the remainder.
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
    // The original root now draws only what belongs to no chosen definition.
    let mut root = Collection::new(name, vec![model.root().clone()]);
    root.base.units = Some(model.units());
    let rest = without_unused(root, rest)?;
    if rest.counts().meshes + rest.counts().curves > 0 {
        pieces.push(rest);
    }
    Ok(pieces)
}

/// The definitions that the root places directly, each with the material of its first instance.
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
