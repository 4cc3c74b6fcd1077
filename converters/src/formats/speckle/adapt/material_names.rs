//! Gives materials that look different a name each. Blender takes two materials of one name for the same.

use std::collections::{BTreeMap, BTreeSet};

use scadkit_objects::{Color, RenderMaterial};

use crate::shared::meshes::color_of;

/// What decides how a material looks, the most opaque first in order.
type Look = (std::cmp::Reverse<u64>, u32, u32, u64, u64);

fn look(material: &RenderMaterial) -> Look {
    let RenderMaterial { opacity, diffuse, emissive, metalness, roughness, .. } = material;
    let bits = |fraction: &f64| (fraction + 0.0).to_bits();
    (
        std::cmp::Reverse(bits(opacity)),
        diffuse.to_argb(),
        emissive.to_argb(),
        bits(metalness),
        bits(roughness),
    )
}

/// The new names, each with the key of its material. Of the materials that share a name, the most opaque
/// keeps it, and the others get their colour added, as in `red #ff000033`.
pub fn distinct_names<'m, K>(materials: impl Iterator<Item = (K, &'m RenderMaterial)>) -> Vec<(K, String)> {
    let mut by_name = BTreeMap::<&str, BTreeMap<Look, (Color, Vec<K>)>>::new();
    for (key, material) in materials {
        let looks = by_name.entry(&material.name).or_default();
        looks.entry(look(material)).or_insert_with(|| (color_of(material), Vec::new())).1.push(key);
    }

    let mut taken: BTreeSet<_> = by_name.keys().map(|&name| name.to_owned()).collect();
    let mut renamed = Vec::new();
    for (name, looks) in by_name {
        for (color, keys) in looks.into_values().skip(1) {
            let stem = format!("{name} {color}").trim_start().to_owned();
            let numbered = (2..).map(|number| format!("{stem} {number}"));
            let free = [stem.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()));
            renamed.extend(keys.into_iter().map(|key| (key, free.clone().unwrap_or_default())));
        }
    }
    renamed
}
