//! The commands that report on a model: `inspect`, `bom` and `diff`.

mod bom;
mod diff;
mod inspect;
mod level;
mod measure;
mod nearby;
mod outline;

use scadkit::objects::{Element, Members, Object, RenderMaterial, Walk};

pub use bom::Bom;
pub use diff::Diff;
pub use inspect::Inspect;

/// The objects of a walk without what its instances place.
fn shallow<'a>(mut walk: Walk<'a>) -> impl Iterator<Item = scadkit::objects::Placed<'a>> {
    std::iter::from_fn(move || {
        let placed = walk.next()?;
        if matches!(placed.object, Object::Instance(_)) {
            walk.skip_contents();
        }
        Some(placed)
    })
}

/// `Wall`, or `Wall "North"`.
fn element_label(element: &Element) -> String {
    let chain = element.base.type_chain.as_deref().unwrap_or("Base");
    let kind = chain.rsplit(['.', ':']).next().unwrap_or(chain);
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
