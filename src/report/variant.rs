//! Finds the units in which each definition is used.
//!
//! A definition that states no units inherits those around its instance. One that is placed both in a
//! group in millimetres and in a group in metres thus has two sizes, and is measured once for each.

use std::collections::HashMap;

use indexmap::IndexSet;
use scadkit_objects::{DefinitionId, Model, Object, Units, Walk};

/// A definition, together with the units that it has or inherits in one of its places.
pub type Variant = (DefinitionId, Units);

/// Lists the variants of all placed definitions. Each comes after the variants that it uses.
pub fn variants(model: &Model) -> Vec<Variant> {
    let mut units = HashMap::<_, IndexSet<_>>::new();
    let note = |walk: Walk, units: &mut HashMap<_, IndexSet<_>>| {
        for placed in walk.shallow() {
            if let Object::Instance(instance) = placed.object {
                units.entry(instance.definition).or_default().insert(placed.units);
            }
        }
    };
    note(model.resolve(model.units()), &mut units);
    let mut variants = vec![];
    for (id, _) in model.definitions_in_order().rev() {
        for inherited in units.remove(&id).unwrap_or_else(|| [model.units()].into()) {
            note(walk_of(model, (id, inherited), model.units()), &mut units);
            variants.push((id, inherited));
        }
    }
    variants.reverse();
    variants
}

/// Walks the objects of a variant, with lengths converted to `units`.
pub fn walk_of(model: &Model, (id, inherited): Variant, units: Units) -> Walk<'_> {
    model.resolve_definition(id, units).inheriting(inherited)
}
