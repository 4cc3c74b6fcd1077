//! Writes a node for each placed instance, and each mesh once.

use indexmap::{IndexMap, IndexSet};
use nalgebra::{Matrix4, Vector3};
use scadkit_objects::{
    Bounds, Color, DefinitionId, Members, Model, Object, RenderMaterial, Transform, Units,
};
use serde_json::Value as Json;

use super::document::{self, Accessor, Asset, BufferView, Document, FLOAT, Node, Primitive, UNSIGNED_INT};
use super::{Gltf, Y_UP, container, linear};
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::normals::shade;
use crate::shared::meshes::plan::{Assembly, MaterialKey, Placing, Plan, axis_lengths, split_translation};
use crate::shared::meshes::{BakedMesh, Feature};
use crate::{Limit, Note, Sink, WriteError, WriteOptions};

/// What a node counts for toward the limit on triangles, since it takes far more room than one.
const TRIANGLES_PER_NODE: u64 = 20;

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
    writer.document.asset = Asset { version: "2.0".into(), generator: super::GENERATOR.into() };
    writer.scene(model, &plan)?;
    write_buffered(sink, |out| container::write(out, form, writer.document, &writer.data))?;

    use Feature::{Colors, Finishes, InstanceNames, Instances, Parameters, Parts};
    Ok(Losses::of(model, &[Instances, InstanceNames, Parts, Parameters, Colors, Finishes])
        .not_kept_by("glTF"))
}

/// A node's matrix has to come apart into a translation, a rotation and a scale.
struct Nodes;

impl Placing for Nodes {
    fn split(&self, transform: Transform, _: DefinitionId) -> (Transform, Transform) {
        match axis_lengths(&transform, 1e-6) {
            Some(_) => (transform, Transform::identity()),
            None => split_translation(&transform),
        }
    }
}

#[derive(Default)]
struct Writer<'a> {
    document: Document,
    data: Vec<u8>,
    materials: IndexSet<(Option<MaterialKey<'a>>, Shades, bool)>,
}

/// What colours the vertices of a mesh have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shades {
    None,
    Opaque,
    Translucent,
}

impl<'a> Writer<'a> {
    fn scene(&mut self, model: &Model, plan: &Plan<'a>) -> Result<(), WriteError> {
        let own = self.mesh(&plan.root)?;
        let meshes = plan.assemblies.iter().map(|it| self.mesh(it)).collect::<Result<Vec<_>, _>>()?;
        let nodes = &mut self.document.nodes;
        nodes.extend(own.map(|_| Node { name: plan.root.name.into(), mesh: own, ..Node::default() }));
        let mut top = Vec::from_iter(0..nodes.len());

        let mut pending = vec![(None::<usize>, &plan.root)];
        while let Some((parent, assembly)) = pending.pop() {
            for placement in &assembly.placements {
                let (index, placed) = (nodes.len(), &plan.assemblies[placement.assembly]);
                if !placement.transform.is_affine() {
                    return Err(WriteError::Unrepresentable("a transform is too large to write".to_owned()));
                }
                let matrix = (Y_UP * placement.transform.matrix() * Y_UP.transpose()).add_scalar(0.0);
                nodes.push(Node {
                    name: placement.name.unwrap_or(placed.name).into(),
                    mesh: meshes[placement.assembly],
                    matrix: (matrix != Matrix4::identity()).then(|| std::array::from_fn(|i| matrix[i])),
                    extras: placed
                        .definition
                        .map_or(Json::Null, |id| extras(&model.definitions()[id].parameters)),
                    ..Node::default()
                });
                parent.map_or(&mut top, |parent| &mut nodes[parent].children).push(index);
                pending.push((Some(index), placed));
            }
        }
        let extras = match &**model.root() {
            Object::Collection(root) => extras(&root.parameters),
            _ => Json::Null,
        };
        self.document.scenes.push(document::Scene { name: plan.root.name.into(), nodes: top, extras });
        self.document.scene = Some(0);
        Ok(())
    }

    fn mesh(&mut self, assembly: &Assembly<'a>) -> Result<Option<usize>, WriteError> {
        let primitives = assembly.meshes.iter().filter_map(|baked| self.primitive(baked).transpose());
        let primitives = primitives.collect::<Result<Vec<_>, _>>()?;
        Ok((!primitives.is_empty()).then(|| {
            self.document.meshes.push(document::Mesh { name: assembly.name.into(), primitives });
            self.document.meshes.len() - 1
        }))
    }

    fn primitive(&mut self, baked: &BakedMesh<'a>) -> Result<Option<Primitive>, WriteError> {
        let y_up = |[x, y, z]: [f64; 3]| [x, z, -y];
        let points: Vec<_> = baked.vertices().map(|vertex| vertex.map(y_up)).collect::<Result<_, _>>()?;
        let rounded = |vertex: u32| points[vertex as usize].map(|it| f64::from(it as f32) + 0.0);
        // Where rounding merges two corners, the other edges cancel, and a closed mesh stays closed.
        let has_three_corners = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(rounded);
            a != b && b != c && c != a
        };
        let shaded = shade(&points, baked.triangles().filter(has_three_corners));
        let positions = || shaded.vertices.iter().map(|&(vertex, _)| rounded(vertex));
        let Some(bounds) = Bounds::around(positions()) else { return Ok(None) };
        if !bounds.size().iter().all(|size| size.is_finite()) {
            return Err(WriteError::Unrepresentable("a coordinate is too large for glTF".to_owned()));
        }

        let position = self.attribute(positions());
        let accessor = &mut self.document.accessors[position];
        (accessor.min, accessor.max) = (bounds.min.into(), bounds.max.into());
        let unit = |normal: Vector3<f64>| if normal.norm() > 0.5 { normal.into() } else { [0.0, 1.0, 0.0] };
        let normal = self.attribute(shaded.vertices.iter().map(|&(_, normal)| unit(normal)));
        let mut attributes = IndexMap::from([("POSITION".into(), position), ("NORMAL".into(), normal)]);
        let colors = baked.mesh.colors();
        if !colors.is_empty() {
            let shades = shaded.vertices.iter().map(|&(vertex, _)| linear(colors[vertex as usize]));
            attributes.insert("COLOR_0".into(), self.attribute(shades));
        }

        let indices = shaded.triangles.as_flattened().iter().map(|index| index.to_le_bytes());
        Ok(Some(Primitive {
            attributes,
            indices: Some(self.accessor(indices, UNSIGNED_INT, 1)),
            material: Some(self.material(baked)),
            ..Primitive::default()
        }))
    }

    fn attribute<const N: usize>(&mut self, elements: impl Iterator<Item = [f64; N]>) -> usize {
        self.accessor(elements.flatten().map(|number| (number as f32).to_le_bytes()), FLOAT, N)
    }

    fn accessor(
        &mut self,
        components: impl Iterator<Item = [u8; 4]>,
        component_type: u32,
        width: usize,
    ) -> usize {
        const VERTEX_TARGET: u32 = 34962;
        const INDEX_TARGET: u32 = 34963;
        let byte_offset = self.data.len();
        components.for_each(|bytes| self.data.extend_from_slice(&bytes));
        let byte_length = self.data.len() - byte_offset;
        let (target, kind) =
            if width == 1 { (INDEX_TARGET, "SCALAR".into()) } else { (VERTEX_TARGET, format!("VEC{width}")) };

        let Document { buffer_views, accessors, .. } = &mut self.document;
        accessors.push(Accessor {
            buffer_view: Some(buffer_views.len()),
            component_type,
            count: byte_length / (4 * width),
            r#type: kind,
            ..Accessor::default()
        });
        buffer_views.push(BufferView {
            buffer: Some(0),
            byte_offset,
            byte_length,
            byte_stride: None,
            target: Some(target),
        });
        accessors.len() - 1
    }

    /// Every mesh gets a material, since the default one of glTF is a white metal.
    fn material(&mut self, baked: &BakedMesh<'a>) -> usize {
        let shades = match baked.mesh.colors() {
            [] => Shades::None,
            colors if colors.iter().all(|color| color.alpha == u8::MAX) => Shades::Opaque,
            _ => Shades::Translucent,
        };
        let double_sided = !baked.mesh.is_closed();
        let key = (baked.material.map(MaterialKey::of), shades, double_sided);
        let (index, is_new) = self.materials.insert_full(key);
        if is_new {
            let plain = RenderMaterial::default();
            let source = baked.material.unwrap_or(&plain);
            // The colours of vertices are multiplied by that of the material.
            let (base, opacity) = match shades {
                Shades::None => (source.diffuse, source.opacity.clamp(0.0, 1.0)),
                _ => (Color::rgb(255, 255, 255), 1.0),
            };
            let ([red, green, blue, _], [glow @ .., _]) = (linear(base), linear(source.emissive));
            self.document.materials.push(document::Material {
                name: source.name.clone(),
                pbr_metallic_roughness: document::Surface {
                    base_color_factor: Some([red, green, blue, opacity]),
                    metallic_factor: Some(source.metalness.clamp(0.0, 1.0)),
                    roughness_factor: Some(source.roughness.clamp(0.0, 1.0)),
                },
                emissive_factor: glow,
                alpha_mode: (opacity < 1.0 || shades == Shades::Translucent).then(|| "BLEND".into()),
                double_sided,
            });
        }
        index
    }
}

fn extras(parameters: &Members) -> Json {
    if parameters.is_empty() { Json::Null } else { parameters.to_json() }
}
