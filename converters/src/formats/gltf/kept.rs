//! How a model holds what only glTF has a place for.
//!
//! It is in one member, `@gltf`, of the root, a definition, a mesh or a material. That member is a map of
//! plain data with the entries below. The only objects in it are images, which the `@` has Speckle data store
//! once, however many materials use them.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use scadkit_objects::{Base, Element, Members, Object, Value};
use serde_json::Value as Json;

use super::document::Image;
use crate::shared::meshes::GLTF_MEMBER;

/// Extras that are not the parameters of their owner.
pub(super) const EXTRAS: &str = "extras";
/// On the root: the extras of `asset`.
pub(super) const ASSET_EXTRAS: &str = "assetExtras";
/// On the root: the extras of the whole file.
pub(super) const FILE_EXTRAS: &str = "fileExtras";
/// On a definition: the extras of its mesh.
pub(super) const MESH_EXTRAS: &str = "meshExtras";
/// On a definition: the name of its mesh, where that differs.
pub(super) const MESH_NAME: &str = "meshName";
/// On a material: its JSON. The index of each texture is replaced by a [`TEXTURE`].
pub(super) const MATERIAL: &str = "material";
/// In the slot of a material: a texture, with its sampler and its images in place of their indices.
pub(super) const TEXTURE: &str = "texture";
/// On a mesh: a [`Run`] for each primitive that it was made of.
pub(super) const PRIMITIVES: &str = "primitives";

/// How many bytes of an image go into one object, since servers limit the size of those.
const IMAGE_PIECE_BYTES: usize = 750_000;

/// The member of a mesh that holds a set of texture coordinates after the first.
pub(super) fn coordinates_member(set: usize) -> String {
    format!("textureCoordinates{set}")
}

/// Keeps `value` under `name`, unless it is null or an empty map.
pub(super) fn insert(base: &mut Base, name: &str, value: impl Into<Value>) {
    let value = value.into();
    if value != Value::Null && value != Value::Map(Members::new()) {
        let mut kept = match base.members.remove(GLTF_MEMBER) {
            Some(Value::Map(kept)) => kept,
            _ => Members::new(),
        };
        kept.insert(name, value);
        base.members.insert(GLTF_MEMBER, kept);
    }
}

pub(super) fn get<'a>(base: &'a Base, name: &str) -> Option<&'a Value> {
    entry(base.members.get(GLTF_MEMBER)?, name)
}

/// The plain data that is kept under `name`, or null.
pub(super) fn json(base: &Base, name: &str) -> Json {
    get(base, name).map_or(Json::Null, Value::to_json)
}

/// An entry of a map or a member of an object. Some formats give the one back for the other.
pub(super) fn entry<'a>(value: &'a Value, name: &str) -> Option<&'a Value> {
    match value {
        Value::Map(members) => members.get(name),
        Value::Object(object) => object.base().members.get(name),
        _ => None,
    }
}

/// Triangles that follow each other in a mesh, and were one primitive.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub triangles: usize,
    /// Only if the runs of the mesh differ in it. Otherwise the mesh has the material.
    pub material: Option<&'a Value>,
    /// Whether it named no material, which in glTF gives it a white metal.
    pub has_default_material: bool,
    /// Whether it had colours of its own. If not, any on its vertices only stand for its material.
    pub has_colors: bool,
    pub has_tangents: bool,
    pub coordinate_sets: usize,
    pub extras: Option<&'a Value>,
}

impl<'a> Run<'a> {
    pub fn to_value(self) -> Value {
        let count = |count: usize| Some(Value::Int(count as i64));
        let flag = |is_set: bool| is_set.then_some(Value::Bool(true));
        let entries = [
            ("triangles", count(self.triangles)),
            (MATERIAL, self.material.cloned()),
            ("hasDefaultMaterial", flag(self.has_default_material)),
            ("hasColors", flag(self.has_colors)),
            ("hasTangents", flag(self.has_tangents)),
            ("coordinateSets", count(self.coordinate_sets)),
            (EXTRAS, self.extras.cloned()),
        ];
        Value::Map(entries.into_iter().filter_map(|(name, value)| Some((name, value?))).collect())
    }

    pub fn from_value(value: &'a Value) -> Option<Self> {
        let count = |name| usize::try_from(entry(value, name)?.as_i64()?).ok();
        let flag = |name| entry(value, name) == Some(&Value::Bool(true));
        Some(Self {
            triangles: count("triangles")?,
            material: entry(value, MATERIAL),
            has_default_material: flag("hasDefaultMaterial"),
            has_colors: flag("hasColors"),
            has_tangents: flag("hasTangents"),
            coordinate_sets: count("coordinateSets")?,
            extras: entry(value, EXTRAS),
        })
    }
}

/// The object that holds the file of an image.
pub(super) fn image_object(image: &Image, mime_type: &str, bytes: &[u8]) -> Value {
    let object = |type_name: &str, members: Members| {
        let mut element = Element::new(type_name, Vec::new());
        element.base.members = members;
        Value::Object(Arc::<Object>::from(element))
    };
    let piece = |bytes| object("Base", Members::from_iter([("base64", BASE64_STANDARD.encode(bytes))]));
    let mut members = Members::from_iter([("name", image.name.as_str()), ("mimeType", mime_type)]);
    if !image.extras.is_null() {
        members.insert(EXTRAS, &image.extras);
    }
    members.insert("@pieces", Vec::from_iter(bytes.chunks(IMAGE_PIECE_BYTES).map(piece)));
    object("Scadkit.Image", members)
}

/// What [`image_object`] was given, unless the object has been damaged.
pub(super) fn image_file(object: &Value) -> Option<(Image, Vec<u8>)> {
    let mut bytes = Vec::new();
    for piece in entry(object, "@pieces")?.as_list()? {
        BASE64_STANDARD.decode_vec(entry(piece, "base64")?.as_str()?, &mut bytes).ok()?;
    }
    let image = Image {
        name: entry(object, "name").and_then(Value::as_str).unwrap_or_default().into(),
        mime_type: entry(object, "mimeType")?.as_str()?.into(),
        extras: entry(object, EXTRAS).map_or(Json::Null, Value::to_json),
        ..Image::default()
    };
    (!bytes.is_empty()).then_some((image, bytes))
}
