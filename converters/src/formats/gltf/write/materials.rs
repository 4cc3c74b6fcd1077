//! Writes each material, texture, sampler and image once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::{Color, Object, RenderMaterial, Value};
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};
use xxhash_rust::xxh3::xxh3_128;

use super::Writer;
use super::buffer::File;
use crate::formats::gltf::document::{Material, Primitive};
use crate::formats::gltf::material::is_texture_slot;
use crate::formats::gltf::{kept, linear};
use crate::interface::notes::Losses;
use crate::shared::meshes::plan::MaterialKey;

/// What decides the material of a primitive.
pub(super) struct Surface<'a> {
    pub material: Option<&'a RenderMaterial>,
    /// A material in the form of [`kept::MATERIAL`], which goes before the other.
    pub kept: Option<&'a Value>,
    /// How many sets of texture coordinates the primitive has.
    pub coordinate_sets: usize,
}

/// What colours the vertices of a primitive have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shades {
    None,
    Opaque,
    Translucent,
}

#[derive(Default)]
pub(super) struct Materials<'a> {
    /// The materials that have only a look, by that, their shades and whether they have two sides.
    plain: FxHashMap<(Option<MaterialKey<'a>>, Shades, bool), usize>,
    /// The other materials, the textures and the samplers, by their list and their JSON.
    listed: FxHashMap<(&'static str, String), usize>,
    images_by_object: FxHashMap<*const Object, Option<usize>>,
    images_by_content: FxHashMap<u128, usize>,
    pub losses: Losses,
}

impl<'a> Writer<'a> {
    /// Gives a primitive its material and the colours of its vertices. Even one without a material gets one,
    /// since the default of glTF is a white metal.
    pub(super) fn paint(
        &mut self,
        primitive: &mut Primitive,
        surface: &Surface<'a>,
        colors: &[Color],
        is_open: &dyn Fn() -> bool,
    ) {
        let (materials, file) = (&mut self.materials, &mut self.file);
        let (index, tint) = (materials.restored(surface, file))
            .unwrap_or_else(|| (materials.plain(surface.material, colors, is_open(), file), [1.0; 4]));
        primitive.material = Some(index);
        self.add_colors(primitive, colors, tint);
    }

    /// Adds the attribute that gives `colors` once a viewer has multiplied it by `tint`.
    pub(super) fn add_colors(&mut self, primitive: &mut Primitive, colors: &[Color], tint: [f64; 4]) {
        let untinted = |&color: &Color| -> [f64; 4] {
            let color = linear(color);
            std::array::from_fn(|i| if tint[i] > 0.0 { (color[i] / tint[i]).min(1.0) } else { 1.0 })
        };
        if !colors.is_empty() {
            primitive.attributes.insert("COLOR_0".into(), self.file.attribute(colors.iter().map(untinted)));
        }
    }
}

impl<'a> Materials<'a> {
    fn plain(
        &mut self,
        source: Option<&'a RenderMaterial>,
        colors: &[Color],
        is_open: bool,
        file: &mut File,
    ) -> usize {
        let shades = match colors {
            [] => Shades::None,
            colors if colors.iter().all(|color| color.alpha == u8::MAX) => Shades::Opaque,
            _ => Shades::Translucent,
        };
        *self.plain.entry((source.map(MaterialKey::of), shades, is_open)).or_insert_with(|| {
            let mut material = Material::of(source.unwrap_or(&RenderMaterial::default()), is_open);
            // The colours of vertices are multiplied by that of the material.
            if shades != Shades::None {
                material.pbr_metallic_roughness.base_color_factor = Some([1.0; 4]);
                material.alpha_mode = (shades == Shades::Translucent).then(|| "BLEND".into());
            }
            file.document.materials.push(json!(material));
            file.document.materials.len() - 1
        })
    }

    /// Writes a material that was read from glTF. Returns its index, and what it multiplies colours by.
    fn restored(&mut self, surface: &Surface<'_>, file: &mut File) -> Option<(usize, [f64; 4])> {
        let current = surface.material.filter(|_| surface.kept.is_none());
        let stored = surface.kept.or_else(|| kept::get(&current?.base, kept::MATERIAL))?;
        let Some(mut source) =
            Material::deserialize(stored.to_json()).ok().filter(|_| matches!(stored, Value::Map(_)))
        else {
            self.losses.add("materials whose glTF data is damaged");
            return None;
        };
        let mut json = self.indexed(stored, surface.coordinate_sets, file);
        if let Some(current) = current {
            apply_changes(&mut json, &source, current);
            source = Material::deserialize(&json).unwrap_or(source);
        }
        // Spelling this out tells our reader that the material did not start as one of ours.
        json["alphaMode"] = source.alpha_mode.as_deref().unwrap_or("OPAQUE").into();
        let [red, green, blue, alpha] = source.tint();
        let index = self.list("materials", json, &mut file.document.materials);
        Some((index, [red, green, blue, source.opacity(alpha)]))
    }

    /// A part of a kept material, with its textures added to the file and referred to by index.
    fn indexed(&mut self, value: &Value, sets: usize, file: &mut File) -> Json {
        let Value::Map(members) = value else { return value.to_json() };
        let mut indexed = Map::new();
        for (name, member) in members.iter().filter(|(name, _)| *name != kept::TEXTURE) {
            let json = match name {
                "extras" => Some(member.to_json()),
                _ if is_texture_slot(name) => self.slot(member, sets, file),
                _ => Some(self.indexed(member, sets, file)),
            };
            if let ("extensions", Some(Json::Object(extensions))) = (name, &json) {
                file.document.extensions_used.extend(extensions.keys().cloned());
            }
            indexed.extend(json.map(|json| (name.to_owned(), json)));
        }
        indexed.into()
    }

    fn slot(&mut self, slot: &Value, sets: usize, file: &mut File) -> Option<Json> {
        let transform =
            kept::entry(slot, "extensions").and_then(|it| kept::entry(it, "KHR_texture_transform"));
        let set = transform.into_iter().chain([slot]).find_map(|it| kept::entry(it, "texCoord")?.as_i64());
        if set.unwrap_or(0) >= sets as i64 {
            self.losses.add("the textures of shapes that have no texture coordinates");
            return None;
        }
        let Some(index) = kept::entry(slot, kept::TEXTURE).and_then(|it| self.texture(it, file)) else {
            self.losses.add("textures whose images are damaged");
            return None;
        };
        let mut json = self.indexed(slot, sets, file);
        json.as_object_mut()?.insert("index".into(), index.into());
        Some(json)
    }

    fn texture(&mut self, texture: &Value, file: &mut File) -> Option<usize> {
        let Value::Map(members) = texture else { return None };
        let mut json = Map::new();
        for (name, member) in members.iter() {
            let value = match (name, member) {
                ("source", _) => self.image(member, file)?.into(),
                ("sampler", _) => self.list("samplers", member.to_json(), &mut file.document.samplers).into(),
                ("extensions", Value::Map(extensions)) => {
                    let mut others = Map::new();
                    for (name, extension) in extensions.iter() {
                        let image = self.image(kept::entry(extension, "source")?, file)?;
                        others.insert(name.into(), json!({"source": image}));
                        file.document.extensions_used.insert(name.into());
                        if members.get("source").is_none() {
                            file.document.extensions_required.insert(name.into());
                        }
                    }
                    others.into()
                }
                _ => member.to_json(),
            };
            json.insert(name.into(), value);
        }
        Some(self.list("textures", json.into(), &mut file.document.textures))
    }

    fn image(&mut self, value: &Value, file: &mut File) -> Option<usize> {
        let mut add = || {
            let (mut image, bytes) = kept::image_file(value)?;
            Some(*self.images_by_content.entry(xxh3_128(&bytes)).or_insert_with(|| {
                image.buffer_view = Some(file.bytes(&bytes));
                file.document.images.push(image);
                file.document.images.len() - 1
            }))
        };
        match value {
            Value::Object(object) => *self.images_by_object.entry(Arc::as_ptr(object)).or_insert_with(add),
            _ => add(),
        }
    }

    /// The index of `json` in a list, to which it is added if it is new.
    fn list(&mut self, name: &'static str, json: Json, list: &mut Vec<Json>) -> usize {
        *self.listed.entry((name, json.to_string())).or_insert_with(|| {
            list.push(json);
            list.len() - 1
        })
    }
}

/// Carries into `json` what a program has changed in the model's material since it was read from `source`.
fn apply_changes(json: &mut Json, source: &Material, current: &RenderMaterial) {
    let (read, now) = (source.look(), Material::of(current, source.double_sided));
    // Speckle data adds to a name that two materials share.
    let suffix = current.name.strip_prefix(&read.name);
    if !suffix.is_some_and(|suffix| suffix.is_empty() || suffix.starts_with(" #")) {
        json["name"] = current.name.as_str().into();
    }
    if current.emissive != read.emissive {
        json["emissiveFactor"] = json!(now.emissive_factor);
    }
    let factors = |it: &RenderMaterial| (it.diffuse, it.opacity, it.metalness, it.roughness);
    if factors(current) == factors(&read) {
        return;
    }
    for (name, factor) in json!(now.pbr_metallic_roughness).as_object().into_iter().flatten() {
        if let Some(surface @ (Json::Null | Json::Object(_))) = Some(&mut json["pbrMetallicRoughness"]) {
            surface[name] = factor.clone();
        }
    }
    if let Some(extensions) = json.get_mut("extensions").and_then(Json::as_object_mut) {
        extensions.shift_remove("KHR_materials_pbrSpecularGlossiness");
        extensions.shift_remove("KHR_materials_transmission");
    }
    if now.alpha_mode.is_some() {
        json["alphaMode"] = "BLEND".into();
        json.as_object_mut().map(|members| members.shift_remove("alphaCutoff"));
    }
}
