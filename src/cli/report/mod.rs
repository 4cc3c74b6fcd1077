//! The commands that report on a model: `inspect`, `bom` and `diff`.

mod bom;
mod contents;
mod diff;
mod inspect;
mod measure;
mod members;
mod nearby;
mod outline;
mod tally;

use std::collections::HashMap;

use indexmap::IndexSet;
use scadkit::Model;
use scadkit::objects::{DefinitionId, Element, Members, Object, RenderMaterial, Units, Walk};

pub use bom::Bom;
pub use diff::Diff;
pub use inspect::Inspect;

/// A definition, and the units that it has or inherits in one of its places.
type Variant = (DefinitionId, Units);

/// Every definition in all its units, each after those that it uses.
fn variants(model: &Model) -> Vec<Variant> {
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

fn walk_of(model: &Model, (id, inherited): Variant, units: Units) -> Walk<'_> {
    model.resolve_definition(id, units).inheriting(inherited)
}

/// `Wall`, or `Wall "North"`.
fn element_label(element: &Element) -> String {
    let kind = element.base.short_type().unwrap_or("Base");
    element.base.name().map_or_else(|| kind.into(), |name| format!("{kind} \"{name}\""))
}

/// The members of an element that are plain data.
fn plain_members(element: &Element) -> Members {
    let members = element.base.members.iter().filter(|(name, value)| value.is_plain() && *name != "name");
    members.map(|(name, value)| (name, value.clone())).collect()
}

fn material_label(material: &RenderMaterial) -> String {
    if material.name.is_empty() { material.diffuse.to_string() } else { material.name.clone() }
}

/// `width=40, label="Lid"`.
fn assignments(members: &Members) -> String {
    members.iter().map(|(name, value)| format!("{name}={}", value.to_json())).collect::<Vec<_>>().join(", ")
}

/// `text`, cut short so that it fits on a line with others.
fn brief(text: String) -> String {
    const WIDTH: usize = 60;
    text.char_indices().nth(WIDTH).map(|(cut, _)| format!("{}…", &text[..cut])).unwrap_or(text)
}
