//! Reads materials, and gives each the textures, samplers and images that it refers to by index.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_objects::{Members, RenderMaterial, Value};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::accessor::Accessors;
use super::left_out::is_kept_with_material;
use crate::formats::gltf::document::Material;
use crate::formats::gltf::material::is_texture_slot;
use crate::formats::gltf::{GENERATOR, container, kept};
use crate::interface::limits::Budget;
use crate::interface::notes::Losses;
use crate::shared::meshes::material_of;
use crate::{Input, Note, Place, ReadError};

/// How the files of each type of image begin.
const SIGNATURES: [(&[u8], &str); 4] = [
    (b"\x89PNG", "image/png"),
    (b"\xFF\xD8\xFF", "image/jpeg"),
    (b"RIFF", "image/webp"),
    (b"\xABKTX 20", "image/ktx2"),
];

pub(super) struct ReadMaterial {
    pub source: Material,
    /// All of it, in the form of [`kept::MATERIAL`].
    pub json: Value,
    /// `None` for the material that we write where a mesh has none.
    pub look: Option<Arc<RenderMaterial>>,
}

/// The materials and images that have been asked for. Others are never loaded.
pub(super) struct Materials<'a> {
    input: Input<'a>,
    /// For the bytes of images.
    unpacked: Budget,
    /// For textures and samplers, which are copied into each material that uses them.
    repeated: Budget,
    materials: FxHashMap<usize, Rc<ReadMaterial>>,
    images: FxHashMap<usize, Option<Value>>,
    missing: Losses,
}

impl<'a> Materials<'a> {
    pub fn new(input: Input<'a>, unpacked: Budget, repeated: Budget) -> Self {
        let (materials, images, missing) = Default::default();
        Self { input, unpacked, repeated, materials, images, missing }
    }

    pub fn into_notes(self) -> Vec<Note> {
        self.missing.notes("textures are left out, because these cannot be read")
    }

    pub fn get(&mut self, index: usize, file: &Accessors<'_>) -> Result<Rc<ReadMaterial>, ReadError> {
        if let Some(known) = self.materials.get(&index) {
            return Ok(Rc::clone(known));
        }
        let error = |cause: String| ReadError::invalid(Place::Object(format!("material {index}")), cause);
        let mut json =
            file.document.materials.get(index).ok_or_else(|| error("it does not exist".into()))?.clone();
        let source = Material::deserialize(&json).map_err(|cause| error(cause.to_string()))?;
        let mut look = source.look();
        // Our own materials say nothing that the model does not, unless they came from another file.
        let is_ours = file.document.asset.generator == GENERATOR && is_only_a_look(&json, &source, &look);

        // Most viewers no longer know specular-glossiness, and would show a white metal.
        if let (Some(surface), Some(members)) = (source.converted_surface(), json.as_object_mut()) {
            members.entry("pbrMetallicRoughness").or_insert_with(|| json!(surface));
        }
        let json = self.resolved(&json, file)?;
        if !is_ours {
            kept::insert(&mut look.base, kept::MATERIAL, json.clone());
        }
        let is_plain = look == material_of(None, RenderMaterial::default().diffuse);
        let material = ReadMaterial { source, json, look: (!is_plain).then(|| Arc::new(look)) };
        Ok(Rc::clone(self.materials.entry(index).or_insert(Rc::new(material))))
    }

    /// A part of a material or a texture, with each index replaced by what it refers to.
    fn resolved(&mut self, json: &Json, file: &Accessors<'_>) -> Result<Value, ReadError> {
        let Json::Object(members) = json else { return Ok(json.into()) };
        let mut resolved = Members::new();
        for (name, member) in members {
            let value = match (name.as_str(), member) {
                ("extras", _) => Some(member.into()),
                ("extensions", Json::Object(all)) => {
                    let known = all.iter().filter(|(name, _)| is_kept_with_material(name));
                    let known: Json = known.map(|(name, it)| (name.clone(), it.clone())).collect();
                    Some(self.resolved(&known, file)?).filter(|it| *it != Value::Map(Members::new()))
                }
                _ if is_texture_slot(name) => self.slot(member, file)?,
                _ => Some(self.resolved(member, file)?),
            };
            value.map(|value| resolved.insert(name.as_str(), value));
        }
        Ok(resolved.into())
    }

    /// The slot with its texture, unless that has no image.
    fn slot(&mut self, slot: &Json, file: &Accessors<'_>) -> Result<Option<Value>, ReadError> {
        let index = |json: &Json| usize::try_from(json.as_u64()?).ok();
        let Some(source) = index(&slot["index"]).and_then(|index| file.document.textures.get(index)) else {
            self.missing.add_found(format_args!("texture {} (it does not exist)", slot["index"]));
            return Ok(None);
        };
        let sampler = index(&source["sampler"]).and_then(|index| file.document.samplers.get(index));
        self.repeated.spend(json!([source, sampler]).to_string().len() as u64)?;

        let mut texture = Members::from_iter(sampler.map(|sampler| ("sampler", sampler)));
        for name in ["name", "extras"] {
            source.get(name).map(|value| texture.insert(name, value));
        }
        // Extensions give the same picture in other types of image.
        let mut image = |holder: &Json| index(&holder["source"]).map_or(Ok(None), |it| self.image(it, file));
        let (usual, mut others) = (image(source)?, Members::new());
        for (name, extension) in source["extensions"].as_object().into_iter().flatten() {
            if is_kept_with_material(name) {
                image(extension)?
                    .map(|image| others.insert(name.as_str(), Members::from_iter([("source", image)])));
            }
        }
        if usual.is_none() && others.is_empty() {
            if source.get("source").is_none() {
                self.missing.add_found(format_args!("texture {} (it has no image)", slot["index"]));
            }
            return Ok(None);
        }
        usual.map(|image| texture.insert("source", image));
        if !others.is_empty() {
            texture.insert("extensions", others);
        }

        let Value::Map(mut resolved) = self.resolved(slot, file)? else { return Ok(None) };
        resolved.remove("index");
        resolved.insert(kept::TEXTURE, texture);
        Ok(Some(resolved.into()))
    }

    /// An image that cannot be read gives a note, since the geometry is of use without it.
    fn image(&mut self, index: usize, file: &Accessors<'_>) -> Result<Option<Value>, ReadError> {
        if let Some(known) = self.images.get(&index) {
            return Ok(known.clone());
        }
        let object = match self.load_image(index, file) {
            Ok((object, bytes)) => {
                self.unpacked.spend(bytes).map_err(|it| it.at(Place::Object(format!("image {index}"))))?;
                Some(object)
            }
            Err(cause) => {
                self.missing.add_found(format_args!("image {index} ({cause})"));
                None
            }
        };
        Ok(self.images.entry(index).or_insert(object).clone())
    }

    /// The object for an image, and the size of its file.
    fn load_image(&self, index: usize, file: &Accessors<'_>) -> Result<(Value, u64), String> {
        let image = file.document.images.get(index).ok_or("it does not exist")?;
        let bytes = match (image.buffer_view, &image.uri) {
            (Some(view), _) => file.view(view)?.to_vec(),
            (None, Some(uri)) => container::load(uri, self.input)?,
            (None, None) => return Err("it has no `uri`".into()),
        };
        // Only images are taken in, so that a `uri` cannot smuggle another file into the output.
        let signed = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, name)| *name);
        let signed = signed.or((bytes.get(4..11) == Some(b"ftypavi")).then_some("image/avif"));
        let mime_type = signed.ok_or("it is not PNG, JPEG, WebP, AVIF or KTX2")?;
        Ok((kept::image_object(image, mime_type, &bytes), bytes.len() as u64))
    }
}

/// Whether `json` is what we write for `look`, with or without translucent vertices.
fn is_only_a_look(json: &Json, source: &Material, look: &RenderMaterial) -> bool {
    let written = Material::of(look, source.double_sided);
    let alpha_mode = source.alpha_mode.clone().filter(|mode| mode == "BLEND");
    *json == json!(Material { name: source.name.clone(), alpha_mode, ..written })
}
