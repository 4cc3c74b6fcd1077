//! Reads the scene of a glTF file. Each node is an instance, and nodes with equal contents share a
//! definition.

mod accessor;
mod draco;
mod left_out;
mod materials;
mod mesh;
mod meshopt;
mod primitive;
mod scene;
mod solids;
mod vertices;

use std::sync::Arc;

use nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector3};
use rustc_hash::FxHashMap;
use scadkit_objects::{Base, Transform, Units, Value};
use scadkit_objects::{Collection, Definition, DefinitionId, Definitions, Instance, Members, Model, Object};
use serde_json::Value as Json;

use self::accessor::Accessors;
use self::materials::Materials;
use super::document::{Document, Node};
use super::{COPYRIGHT, Y_UP, container, kept};
use crate::interface::notes::Losses;
use crate::{Input, Limit, Limits, Note, Place, ReadError, ReadOptions, Reading};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let limits = &options.limits;
    let (mut document, binary) = container::open(input.bytes, limits)?;
    left_out::check_required_extensions(&document)?;
    let mut unpacked = limits.budget(Limit::UnpackedBytes);
    let mut buffers = container::buffers(&document, binary, input, &mut unpacked)?;
    meshopt::unpack_views(&mut document, &mut buffers, &mut unpacked)?;
    let mut reader = Reader {
        document: &document,
        limits,
        accessors: Accessors::new(&document, buffers, limits.budget(Limit::RepeatedValues)),
        materials: Materials::new(input, unpacked, limits.budget(Limit::RepeatedValues)),
        meshes: FxHashMap::default(),
        definitions: Definitions::new(),
        known: FxHashMap::default(),
        losses: Losses::default(),
    };

    let scene = document.scenes.get(document.scene.unwrap_or(0));
    if let (Some(missing), None) = (document.scene, scene) {
        return Err(ReadError::invalid(Place::Object(format!("scene {missing}")), "it does not exist"));
    }
    let top = scene.map_or_else(|| scene::parentless(&document), |scene| scene.nodes.clone());
    let (shown, shared) = scene::shown_nodes(&document, &top)?;
    let mut instances = FxHashMap::<usize, Instance>::default();
    for &index in &shown {
        let node = &document.nodes[index];
        let children = node.children.iter().filter_map(|child| instances.get(child).cloned()).collect();
        instances.insert(index, reader.node(node, children)?);
    }
    if reader.meshes.values().all(Vec::is_empty) {
        let cause = left_out::why_empty(&document, &shown);
        return Err(ReadError::invalid(Place::File, format_args!("there is no geometry: {cause}")));
    }

    let name = scene.map(|scene| scene.name.as_str()).filter(|name| !name.is_empty()).unwrap_or(input.name);
    let elements = top.iter().filter_map(|index| instances.get(index).cloned()).map(Into::into).collect();
    let mut root = Collection::new(name, elements);
    root.base.units = Some(Units::Meters);
    if !document.asset.copyright.is_empty() {
        root.base.members.insert(COPYRIGHT, document.asset.copyright.as_str());
    }
    root.parameters = parameters(scene.map_or(&Json::Null, |scene| &scene.extras), &mut root.base);
    kept::insert(&mut root.base, kept::ASSET_EXTRAS, &document.asset.extras);
    kept::insert(&mut root.base, kept::FILE_EXTRAS, &document.extras);

    left_out::list(&document, &shown, &mut reader.losses);
    let mut notes = reader.losses.not_read_from("glTF");
    notes.extend(reader.materials.into_notes());
    notes.extend(shared.map(|node| {
        Note::new(format!("node {node} has several parents, which glTF forbids; it is placed in each"))
    }));
    Ok(Reading { model: Model::new(root, reader.definitions)?, notes })
}

/// A mesh, and the bits of the morph weights that a node gives it.
type MeshKey = (usize, Vec<u64>);

/// What makes two nodes place the same definition: name, mesh, extras and children.
type DefinitionKey = (String, Option<MeshKey>, String, Vec<(DefinitionId, [u64; 16], Option<String>)>);

struct Reader<'a> {
    document: &'a Document,
    #[cfg_attr(not(feature = "draco"), allow(dead_code))]
    limits: &'a Limits,
    accessors: Accessors<'a>,
    materials: Materials<'a>,
    meshes: FxHashMap<MeshKey, Vec<Arc<Object>>>,
    definitions: Definitions,
    known: FxHashMap<DefinitionKey, DefinitionId>,
    losses: Losses,
}

impl Reader<'_> {
    /// The instance that a node is.
    fn node(&mut self, node: &Node, mut children: Vec<Instance>) -> Result<Instance, ReadError> {
        let mut mesh = node.mesh;
        if let Some(instancing) = &node.extensions.instancing
            && let Some(mesh) = mesh.take()
        {
            let copy = Node { weights: node.weights.clone(), ..Node::default() };
            let definition = self.define(&copy, Some(mesh), Vec::new())?;
            let transforms = self.copies(&instancing.attributes)?;
            children.extend(transforms.iter().map(|matrix| Instance::new(definition, z_up(matrix))));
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
        Ok(instance)
    }

    fn define(
        &mut self,
        node: &Node,
        mesh: Option<usize>,
        children: Vec<Instance>,
    ) -> Result<DefinitionId, ReadError> {
        let mesh_key = mesh.map(|index| (index, node.weights.iter().map(|it| it.to_bits()).collect()));
        let mut contents = mesh_key.as_ref().map(|key| self.mesh(key)).transpose()?.unwrap_or_default();
        let source = mesh.map(|index| &self.document.meshes[index]);
        let name = match (mesh.zip(source).filter(|_| children.is_empty()), &*node.name) {
            (Some((_, source)), _) if !source.name.is_empty() => source.name.clone(),
            (Some((index, _)), _) => format!("mesh {index}"),
            (None, "") => "group".to_owned(),
            (None, name) => name.to_owned(),
        };
        let link = |it: &Instance| {
            let name = it.base.name().map(String::from);
            (it.definition, it.transform.to_rows().map(f64::to_bits), name)
        };
        let key = (name.clone(), mesh_key, node.extras.to_string(), children.iter().map(link).collect());
        Ok(*self.known.entry(key).or_insert_with(|| {
            contents.extend(children.into_iter().map(Into::into));
            let mut definition = Definition::new(name, contents);
            definition.parameters = parameters(&node.extras, &mut definition.base);
            if let Some(source) = source {
                kept::insert(&mut definition.base, kept::MESH_EXTRAS, &source.extras);
                if !source.name.is_empty() && source.name != definition.name {
                    kept::insert(&mut definition.base, kept::MESH_NAME, source.name.as_str());
                }
            }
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

/// The parameters that `extras` give. Extras that have no names are kept in `base` instead.
fn parameters(extras: &Json, base: &mut Base) -> Members {
    match Value::from(extras) {
        Value::Map(members) => members,
        other => {
            kept::insert(base, kept::EXTRAS, other);
            Members::new()
        }
    }
}
