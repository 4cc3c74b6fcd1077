//! Reads the scene of a glTF file. Each node is an instance, and nodes with equal contents share a
//! definition.

mod mesh;

use std::sync::Arc;

use nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector3};
use rustc_hash::FxHashMap;
use scadkit_objects::{Collection, Definition, DefinitionId, Definitions, Instance, Members, Model, Object};
use scadkit_objects::{RenderMaterial, Transform, Units, Value};
use serde_json::Value as Json;

use super::accessor::Accessors;
use super::document::{Document, Node};
use super::{Y_UP, container};
use crate::interface::notes::Losses;
use crate::{Input, Limit, Place, ReadError, ReadOptions, Reading};

/// Whether we follow an extension, or it changes only how a surface is lit or textured.
fn is_harmless(extension: &str) -> bool {
    matches!(extension, "EXT_mesh_gpu_instancing" | "KHR_mesh_quantization")
        || ["_materials_", "_texture_", "_lights_"].iter().any(|topic| extension.contains(topic))
}

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let (document, binary) = container::open(input.bytes, &options.limits)?;
    if let Some(name) = document.extensions_required.iter().find(|name| !is_harmless(name)) {
        return Err(ReadError::Unsupported(format!("the file requires the glTF extension {name:?}")));
    }
    let budget = options.limits.budget(Limit::RepeatedValues);
    let buffers = container::buffers(&document, binary, input, &options.limits)?;
    let mut reader = Reader {
        document: &document,
        accessors: Accessors { document: &document, buffers, budget },
        materials: document.materials.iter().map(|it| Arc::new(mesh::material(it))).collect(),
        meshes: FxHashMap::default(),
        definitions: Definitions::new(),
        known: FxHashMap::default(),
        losses: Losses::default(),
    };

    let scene = document.scenes.get(document.scene.unwrap_or(0));
    if let (Some(missing), None) = (document.scene, scene) {
        return Err(ReadError::invalid(Place::Object(format!("scene {missing}")), "it does not exist"));
    }
    let top = scene.map_or_else(|| parentless(&document), |scene| scene.nodes.clone());
    let mut instances = FxHashMap::default();
    for index in descendants(&document, &top)?.into_iter().rev() {
        let node = &document.nodes[index];
        let children = node.children.iter().filter_map(|child| instances.remove(child)).flatten().collect();
        instances.insert(index, reader.node(node, children)?);
    }

    let name = scene.map(|scene| scene.name.as_str()).filter(|name| !name.is_empty()).unwrap_or(input.name);
    let elements = top.iter().filter_map(|index| instances.remove(index)).flatten().map(Into::into).collect();
    let mut root = Collection::new(name, elements);
    root.parameters = scene.map(|scene| parameters(&scene.extras)).unwrap_or_default();
    root.base.units = Some(Units::Meters);

    let Document { textures, animations, skins, cameras, .. } = &document;
    let unread = [("textures", textures), ("animations", animations), ("skins", skins), ("cameras", cameras)];
    unread.into_iter().filter(|(_, all)| !all.is_empty()).for_each(|(what, _)| reader.losses.add(what));
    if document.scenes.len() > 1 {
        reader.losses.add("the other scenes");
    }
    Ok(Reading { model: Model::new(root, reader.definitions)?, notes: reader.losses.not_read_from("glTF") })
}

fn parentless(document: &Document) -> Vec<usize> {
    let children: rustc_hash::FxHashSet<_> = document.nodes.iter().flat_map(|node| &node.children).collect();
    (0..document.nodes.len()).filter(|index| !children.contains(index)).collect()
}

/// The nodes that `top` leads to, each after its parent.
fn descendants(document: &Document, top: &[usize]) -> Result<Vec<usize>, ReadError> {
    let (mut order, mut is_seen, mut next) = (top.to_vec(), vec![false; document.nodes.len()], 0);
    while let Some(&index) = order.get(next) {
        let error = |cause| ReadError::invalid(Place::Object(format!("node {index}")), cause);
        if std::mem::replace(is_seen.get_mut(index).ok_or_else(|| error("it does not exist"))?, true) {
            return Err(error("it has two parents, or lies within itself"));
        }
        order.extend(&document.nodes[index].children);
        next += 1;
    }
    Ok(order)
}

/// What makes two nodes place the same definition: name, mesh, extras and children.
type DefinitionKey = (String, Option<usize>, String, Vec<(DefinitionId, [u64; 16], Option<String>)>);

struct Reader<'a> {
    document: &'a Document,
    accessors: Accessors<'a>,
    materials: Vec<Arc<RenderMaterial>>,
    meshes: FxHashMap<usize, Vec<Arc<Object>>>,
    definitions: Definitions,
    known: FxHashMap<DefinitionKey, DefinitionId>,
    losses: Losses,
}

impl Reader<'_> {
    /// The instance that a node is, unless there is nothing in it.
    fn node(&mut self, node: &Node, mut children: Vec<Instance>) -> Result<Option<Instance>, ReadError> {
        let mut mesh = node.mesh;
        if let Some(instancing) = &node.extensions.instancing
            && let Some(mesh) = mesh.take()
        {
            let definition = self.define(node, Some(mesh), Vec::new())?;
            let transforms = self.copies(&instancing.attributes)?;
            children.extend(transforms.iter().map(|matrix| Instance::new(definition, z_up(matrix))));
        }
        if mesh.is_none() && children.is_empty() {
            return Ok(None);
        }
        let definition = self.define(node, mesh, children)?;
        let matrix = match node.matrix {
            Some(columns) => Matrix4::from_column_slice(&columns),
            None => composed(node.translation, node.rotation, node.scale),
        };
        let mut instance = Instance::new(definition, z_up(&matrix));
        if !node.name.is_empty() && node.name != self.definitions[definition].name {
            instance.base.members.insert("name", node.name.as_str());
        }
        Ok(Some(instance))
    }

    fn define(
        &mut self,
        node: &Node,
        mesh: Option<usize>,
        children: Vec<Instance>,
    ) -> Result<DefinitionId, ReadError> {
        let mut contents = mesh.map(|index| self.mesh(index)).transpose()?.unwrap_or_default();
        let shared =
            mesh.filter(|_| children.is_empty()).map(|index| (index, &self.document.meshes[index].name));
        let name = match (shared, &*node.name) {
            (Some((_, name)), _) if !name.is_empty() => name.clone(),
            (Some((index, _)), _) => format!("mesh {index}"),
            (None, "") => "group".to_owned(),
            (None, name) => name.to_owned(),
        };
        let link = |it: &Instance| {
            let name = it.base.name().map(String::from);
            (it.definition, it.transform.to_rows().map(f64::to_bits), name)
        };
        let key = (name.clone(), mesh, node.extras.to_string(), children.iter().map(link).collect());
        Ok(*self.known.entry(key).or_insert_with(|| {
            contents.extend(children.into_iter().map(Into::into));
            let mut definition = Definition::new(name, contents);
            definition.parameters = parameters(&node.extras);
            self.definitions.add(definition)
        }))
    }

    /// The transforms that `EXT_mesh_gpu_instancing` repeats a mesh with.
    fn copies(
        &mut self,
        attributes: &indexmap::IndexMap<String, usize>,
    ) -> Result<Vec<Matrix4<f64>>, ReadError> {
        let mut vectors =
            |name| attributes.get(name).map_or(Ok(vec![]), |&index| self.accessors.read(index, 3));
        let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
        let rotations =
            attributes.get("ROTATION").map_or(Ok(vec![]), |&index| self.accessors.read(index, 4))?;
        let copies = 0..translations.len().max(rotations.len()).max(scales.len());
        let copy =
            |i| composed(translations.get(i).copied(), rotations.get(i).copied(), scales.get(i).copied());
        Ok(copies.map(copy).collect())
    }
}

fn composed(
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
) -> Matrix4<f64> {
    let rotation = rotation.map_or_else(UnitQuaternion::identity, |xyzw| {
        UnitQuaternion::from_quaternion(Quaternion::from_vector(xyzw.into()))
    });
    (rotation.to_homogeneous() * Matrix4::new_nonuniform_scaling(&scale.unwrap_or([1.0; 3]).into()))
        .append_translation(&Vector3::from(translation.unwrap_or_default()))
}

fn z_up(matrix: &Matrix4<f64>) -> Transform {
    (Y_UP.transpose() * matrix * Y_UP).add_scalar(0.0).into()
}

fn parameters(extras: &Json) -> Members {
    match Value::from(extras) {
        Value::Map(members) => members,
        _ => Members::new(),
    }
}
