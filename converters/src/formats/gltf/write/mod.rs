//! Writes a node for each placed instance, and each mesh once.

mod buffer;
mod materials;
mod precision;
mod strokes;
mod surfaces;

use indexmap::IndexMap;
use nalgebra::Matrix4;
use rustc_hash::FxHashMap;
use scadkit_objects::{Base, DefinitionId, Members, Mesh, Model, Object, Transform, Units, Value};
use serde_json::Value as Json;

use self::buffer::File;
use self::materials::Materials;
use self::precision::{Origin, Precision};
use super::document::{self, Asset, Node, Primitive};
use super::{COPYRIGHT, GENERATOR, Gltf, Y_UP, container, kept};
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::plan::{Assembly, MaterialKey, Placing, Plan, axis_lengths, split_translation};
use crate::shared::meshes::{BakedMesh, Feature};
use crate::{Limit, Note, Sink, WriteError, WriteOptions};

/// What a node counts for toward the limit on triangles, since it takes far more room than one.
const TRIANGLES_PER_NODE: u64 = 20;

const KEPT: [Feature; 13] = [
    Feature::Instances,
    Feature::InstanceNames,
    Feature::Parts,
    Feature::Parameters,
    Feature::Colors,
    Feature::Finishes,
    Feature::Normals,
    Feature::TextureCoordinates,
    Feature::Textures,
    Feature::MaterialExtensions,
    Feature::Extras,
    Feature::Curves,
    Feature::Points,
];

pub(super) fn write(
    model: &Model,
    form: Gltf,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    // Nodes form a tree, so instances are expanded, though their meshes are not.
    options.limits.check(Limit::Triangles, model.counts().instances.saturating_mul(TRIANGLES_PER_NODE))?;
    let plan = Plan::new(model, Units::Meters, &Nodes, &options.limits)?;
    let mut writer = Writer::default();
    writer.scene(model, &plan)?;

    let Writer { file: File { mut document, data }, materials, precision, .. } = writer;
    let root = model.root().base();
    document.asset = Asset {
        version: "2.0".into(),
        generator: GENERATOR.into(),
        copyright: root.members.get(COPYRIGHT).and_then(Value::as_str).unwrap_or_default().into(),
        extras: kept::json(root, kept::ASSET_EXTRAS),
    };
    document.extras = kept::json(root, kept::FILE_EXTRAS);
    write_buffered(sink, |out| container::write(out, form, document, &data))?;

    let mut losses = Losses::of(model, &KEPT);
    losses.include(&materials.losses);
    Ok(losses.not_kept_by("glTF").into_iter().chain(precision.note()).collect())
}

/// A node's matrix has to come apart into a translation, a rotation and a scale.
struct Nodes;

impl Placing for Nodes {
    const KEEPS_STROKES: bool = true;

    fn split(&self, transform: Transform, _: DefinitionId) -> (Transform, Transform) {
        match axis_lengths(&transform, 1e-6) {
            Some(_) => (transform, Transform::identity()),
            None => split_translation(&transform),
        }
    }
}

/// The primitives of one assembly, by the point that their coordinates are measured from.
type Primitives = IndexMap<Origin, Vec<Primitive>>;

/// The meshes of one assembly, by the point that their coordinates are measured from.
type Meshes = IndexMap<Origin, usize>;

/// What makes two assemblies the same glTF mesh: its name and extras, and the meshes in it.
type MeshKey<'a> = (String, String, Vec<(*const Mesh, Option<MaterialKey<'a>>, [u64; 16])>);

#[derive(Default)]
struct Writer<'a> {
    file: File,
    materials: Materials<'a>,
    precision: Precision,
    /// Definitions that differ only in their parameters or instances share their meshes.
    meshes: FxHashMap<MeshKey<'a>, Meshes>,
}

impl<'a> Writer<'a> {
    fn scene(&mut self, model: &Model, plan: &Plan<'a>) -> Result<(), WriteError> {
        let own = self.meshes(model, &plan.root)?;
        let meshes =
            plan.assemblies.iter().map(|it| self.meshes(model, it)).collect::<Result<Vec<_>, _>>()?;
        let nodes = &mut self.file.document.nodes;
        let mesh_node = |name: &str, (origin, &mesh): (&Origin, &usize)| Node {
            name: name.into(),
            mesh: Some(mesh),
            translation: (*origin != Origin::ZERO).then(|| origin.position()),
            ..Node::default()
        };
        nodes.extend(own.iter().map(|mesh| mesh_node(plan.root.name, mesh)));
        let mut top = Vec::from_iter(0..nodes.len());

        let mut pending = vec![(None::<usize>, &plan.root)];
        while let Some((parent, assembly)) = pending.pop() {
            for placement in &assembly.placements {
                let (index, placed) = (nodes.len(), &plan.assemblies[placement.assembly]);
                if !placement.transform.is_affine() {
                    return Err(WriteError::Unrepresentable("a transform is too large to write".to_owned()));
                }
                let matrix = (Y_UP * placement.transform.matrix() * Y_UP.transpose()).add_scalar(0.0);
                let definition = placed.definition.map(|id| &model.definitions()[id]);
                let meshes = &meshes[placement.assembly];
                nodes.push(Node {
                    name: placement.name.unwrap_or(placed.name).into(),
                    mesh: meshes.get(&Origin::ZERO).copied(),
                    matrix: (matrix != Matrix4::identity()).then(|| std::array::from_fn(|i| matrix[i])),
                    extras: definition.map_or(Json::Null, |it| extras(&it.parameters, &it.base)),
                    ..Node::default()
                });
                let far = meshes.iter().filter(|(origin, _)| **origin != Origin::ZERO);
                nodes.extend(far.map(|mesh| mesh_node(placed.name, mesh)));
                nodes[index].children = (index + 1..nodes.len()).collect();
                parent.map_or(&mut top, |parent| &mut nodes[parent].children).push(index);
                pending.push((Some(index), placed));
            }
        }
        let extras = match &**model.root() {
            Object::Collection(root) => extras(&root.parameters, &root.base),
            _ => Json::Null,
        };
        self.file.document.scenes.push(document::Scene { name: plan.root.name.into(), nodes: top, extras });
        self.file.document.scene = Some(0);
        Ok(())
    }

    fn meshes(&mut self, model: &Model, assembly: &Assembly<'a>) -> Result<Meshes, WriteError> {
        let base = assembly.definition.map(|id| &model.definitions()[id].base);
        let name = base.and_then(|base| kept::get(base, kept::MESH_NAME)?.as_str()).unwrap_or(assembly.name);
        let extras = base.map_or(Json::Null, |base| kept::json(base, kept::MESH_EXTRAS));
        let identity = |baked: &BakedMesh<'a>| {
            let rows = baked.transform.to_rows().map(f64::to_bits);
            (std::ptr::from_ref(baked.mesh), baked.material.map(MaterialKey::of), rows)
        };
        let key = (assembly.strokes.is_empty())
            .then(|| (name.to_owned(), extras.to_string(), assembly.meshes.iter().map(identity).collect()));
        if let Some(known) = key.as_ref().and_then(|key| self.meshes.get(key)) {
            return Ok(known.clone());
        }

        let mut primitives = Primitives::new();
        assembly.meshes.iter().try_for_each(|baked| self.surface(baked, &mut primitives))?;
        self.strokes(&assembly.strokes, &mut primitives)?;
        let all = &mut self.file.document.meshes;
        let add = |(origin, primitives)| {
            all.push(document::Mesh {
                name: name.into(),
                primitives,
                extras: extras.clone(),
                weights: Vec::new(),
            });
            (origin, all.len() - 1)
        };
        let meshes: Meshes = primitives.into_iter().map(add).collect();
        self.meshes.extend(key.map(|key| (key, meshes.clone())));
        Ok(meshes)
    }
}

fn extras(parameters: &Members, base: &Base) -> Json {
    if parameters.is_empty() { kept::json(base, kept::EXTRAS) } else { parameters.to_json() }
}

fn y_up([x, y, z]: [f64; 3]) -> [f64; 3] {
    [x, z, -y]
}

fn too_large() -> WriteError {
    WriteError::Unrepresentable("a coordinate is too large for glTF".to_owned())
}
