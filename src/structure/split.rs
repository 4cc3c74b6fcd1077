//! Makes a separate model of each part of a model, so that `--split` can write a file for each.
//!
//! A script with `part("lid") …` and `part("box") …` gives the models `lid` and `box`. If it draws anything
//! outside those parts, a third model holds that.
//!
//! This file imports the model's types, the listings of `tree` and, from this folder, `unused`.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use scadkit_objects::printing::SlicerVolume;
use scadkit_objects::{
    Collection, Definition, DefinitionId, Definitions, Model, ModelError, Object, RenderMaterial,
};

use super::unused::without_unused;
use crate::tree::Listing;

/// Returns a model for each named part or, if there is none, for each definition that the root places. Each
/// model is in the part's own coordinates, and its root has the part's name. If any geometry is left, it
/// forms a last model, whose root is called `name`.
///
/// With `splits_details`, a part inside another gets a model too, and is not in that of the outer one.
pub fn split(model: &Model, name: &str, splits_details: bool) -> Result<Vec<Model>, ModelError> {
    let is_chosen = |it: &Definition| {
        it.has_flag(Definition::IS_PART) && (splits_details || !it.has_flag(Listing::IS_DETAIL))
    };
    let named = model.definitions_in_order().filter(|(_, definition)| is_chosen(definition));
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
        if let Some(volumes) = definition.base.members.get(SlicerVolume::MEMBER) {
            root.base.members.insert(SlicerVolume::MEMBER, volumes.clone());
        }
        // A definition comes after those that it places, so the parts in it have been emptied by now.
        let definitions = if splits_details { &rest } else { model.definitions() };
        let piece = without_unused(root, definitions.clone())?;
        pieces.extend((!splits_details || has_shapes(&piece)).then_some(piece));
        rest[id] = Definition::new(&definition.name, vec![]);
    }
    // The original root now draws only what belongs to no chosen definition.
    let mut root = Collection::new(name, vec![model.root().clone()]);
    root.base.units = Some(model.units());
    let rest = without_unused(root, rest)?;
    if has_shapes(&rest) {
        pieces.push(rest);
    }
    Ok(pieces)
}

/// Returns a model for each colour of `piece`, named as in `lid-red`. A piece of one colour keeps its name.
pub fn split_colors(piece: Model, max_triangles: u64) -> Result<Vec<Model>, ModelError> {
    let flat = piece.flatten(max_triangles)?;
    let (Object::Collection(whole), mut by_color) = (&**flat.root(), IndexMap::<_, Vec<_>>::new()) else {
        return Ok(vec![piece]);
    };
    for object in &whole.elements {
        let color = object.base().material.as_ref().map(|it| (it.name.clone(), it.diffuse.to_string()));
        by_color.entry(color).or_default().push(object.clone());
    }
    if by_color.len() <= 1 {
        return Ok(vec![piece]);
    }
    let model_of = |(color, elements): (Option<(String, String)>, _)| {
        let color = color.map(|(name, code)| if name.is_empty() { code } else { name });
        let suffix = color.map(|color| format!("-{}", color.trim_start_matches('#')));
        let mut root = Collection::new(whole.name.clone() + &suffix.unwrap_or_default(), elements);
        (root.parameters, root.base.units) = (whole.parameters.clone(), whole.base.units);
        Model::new(root, Definitions::new())
    };
    by_color.into_iter().map(model_of).collect()
}

/// The shapes of `piece` in their places, without materials.
pub fn without_materials(piece: &Model, max_triangles: u64) -> Result<Model, ModelError> {
    let (mut root, definitions) = piece.flatten(max_triangles)?.into_parts();
    Arc::make_mut(&mut root).children_mut().for_each(|it| Arc::make_mut(it).base_mut().material = None);
    Model::new(root, definitions)
}

fn has_shapes(model: &Model) -> bool {
    model.counts().meshes + model.counts().curves > 0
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
