//! Writes a mesh as primitives of triangles, with the attributes of its vertices.

use std::borrow::Cow;
use std::cell::LazyCell;

use indexmap::IndexSet;
use nalgebra::Vector3;
use rustc_hash::FxBuildHasher;
use scadkit_objects::{Mesh, ModelError, Transform, Value};

use super::buffer::rounded;
use super::materials::Surface;
use super::{Primitives, Writer, y_up};
use crate::WriteError;
use crate::formats::gltf::document::Primitive;
use crate::formats::gltf::kept::{self, Run};
use crate::formats::gltf::{AUTHORED_NORMALS, flipped};
use crate::shared::meshes::normals::{Shaded, shade};
use crate::shared::meshes::{BakedMesh, distinct_corners};

/// What the vertices of a mesh have besides positions and colours, with its transform applied.
struct Attributes<'m> {
    normals: &'m [[f64; 3]],
    tangents: Option<Vec<[f64; 4]>>,
    coordinates: Vec<Cow<'m, [[f64; 2]]>>,
}

impl<'m> Attributes<'m> {
    fn of(mesh: &'m Mesh) -> Self {
        let first = Some(Cow::Borrowed(mesh.texture_coordinates())).filter(|set| !set.is_empty());
        let others = (1..).map(|set| listed(mesh, &kept::coordinates_member(set)).map(Cow::Owned));
        Self {
            normals: mesh.normals(),
            tangents: listed(mesh, Mesh::TANGENTS).filter(|_| !mesh.normals().is_empty()),
            coordinates: std::iter::once(first).chain(others).map_while(|set| set).collect(),
        }
    }
}

/// The member `name`, if it has `N` numbers for each vertex.
fn listed<const N: usize>(mesh: &Mesh, name: &str) -> Option<Vec<[f64; N]>> {
    let numbers: Vec<f64> =
        mesh.base.members.get(name)?.as_list()?.iter().map(Value::as_f64).collect::<Option<_>>()?;
    (numbers.len() == N * mesh.vertices().len()).then(|| numbers.as_chunks().0.to_vec())
}

/// The primitives that a mesh was read from, unless its triangles have changed since.
fn runs_of(mesh: &Mesh, triangles: usize) -> Option<Vec<Run<'_>>> {
    let runs = kept::get(&mesh.base, kept::PRIMITIVES)?.as_list()?;
    let runs: Vec<_> = runs.iter().map(Run::from_value).collect::<Option<_>>()?;
    (runs.iter().try_fold(0_usize, |sum, run| sum.checked_add(run.triangles)) == Some(triangles))
        .then_some(runs)
}

impl<'a> Writer<'a> {
    pub(super) fn surface(
        &mut self,
        baked: &BakedMesh<'a>,
        primitives: &mut Primitives,
    ) -> Result<(), WriteError> {
        let mesh = baked.mesh;
        let mut points: Vec<_> = baked.vertices().map(|vertex| vertex.map(y_up)).collect::<Result<_, _>>()?;
        let triangles: Vec<_> = baked.triangles().collect();
        let edges = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let origin = self.precision.localize(&mut points, edges, primitives.keys());

        let turned =
            if mesh.normals().is_empty() || baked.transform.matrix() == Transform::identity().matrix() {
                Cow::Borrowed(mesh)
            } else {
                Cow::Owned(mesh.transformed(&baked.transform).map_err(ModelError::from)?)
            };
        let attributes = Attributes::of(&turned);
        let whole = Run {
            triangles: triangles.len(),
            material: None,
            has_default_material: false,
            has_colors: true,
            has_tangents: true,
            coordinate_sets: usize::MAX,
            extras: None,
        };
        let is_open = LazyCell::new(|| !mesh.is_closed());

        let mut rest = triangles.as_slice();
        for run in runs_of(mesh, triangles.len()).unwrap_or_else(|| vec![whole]) {
            // Where rounding merges two corners, the other edges cancel, and a closed mesh stays closed.
            let has_three_corners = |triangle: &[u32; 3]| {
                distinct_corners(triangle.map(|it| rounded(points[it as usize]))).is_some()
            };
            let own =
                rest.split_off(..run.triangles).unwrap_or_default().iter().copied().filter(has_three_corners);
            let shaded = match attributes.normals {
                [] => shade(&points, own),
                normals => with_normals(normals, own),
            };
            if shaded.triangles.is_empty() {
                continue;
            }
            let coordinate_sets = run.coordinate_sets.min(attributes.coordinates.len());
            let mut primitive =
                self.geometry(&shaded, &points, &attributes, Run { coordinate_sets, ..run })?;

            let colors = if run.has_colors { mesh.colors() } else { &[] };
            let colors: Vec<_> =
                shaded.vertices.iter().map_while(|it| colors.get(it.0 as usize).copied()).collect();
            if run.has_default_material && baked.material.is_none() {
                self.add_colors(&mut primitive, &colors, [1.0; 4]);
            } else {
                let surface = Surface { material: baked.material, kept: run.material, coordinate_sets };
                self.paint(&mut primitive, &surface, &colors, &|| *is_open);
            }
            primitives.entry(origin).or_default().push(primitive);
        }
        Ok(())
    }

    /// A primitive that has everything but its colours and material.
    fn geometry(
        &mut self,
        shaded: &Shaded,
        points: &[[f64; 3]],
        attributes: &Attributes<'_>,
        run: Run<'_>,
    ) -> Result<Primitive, WriteError> {
        let (file, mut primitive) = (&mut self.file, Primitive::default());
        let vertices = || shaded.vertices.iter().map(|&(vertex, _)| vertex as usize);
        primitive
            .attributes
            .insert("POSITION".into(), file.positions(vertices().map(|vertex| points[vertex]))?);
        let normals = file.attribute(shaded.vertices.iter().map(|&(_, normal)| <[f64; 3]>::from(normal)));
        if !attributes.normals.is_empty() {
            file.document.accessors[normals].name = AUTHORED_NORMALS.into();
        }
        primitive.attributes.insert("NORMAL".into(), normals);
        if let Some(tangents) = attributes.tangents.as_ref().filter(|_| run.has_tangents) {
            let tangent = |vertex: usize| {
                let [direction @ .., side] = tangents[vertex];
                unit(direction).push(side.signum()).into()
            };
            primitive.attributes.insert("TANGENT".into(), file.attribute::<4>(vertices().map(tangent)));
        }
        for (set, coordinates) in attributes.coordinates.iter().enumerate().take(run.coordinate_sets) {
            let accessor = file.attribute(vertices().map(|vertex| flipped(coordinates[vertex])));
            primitive.attributes.insert(format!("TEXCOORD_{set}"), accessor);
        }
        primitive.indices = Some(file.indices(shaded.triangles.as_flattened()));
        primitive.extras = run.extras.map(Value::to_json).unwrap_or_default();
        Ok(primitive)
    }
}

/// The vertices that `triangles` use, each with the normal that it has.
fn with_normals(normals: &[[f64; 3]], triangles: impl Iterator<Item = [u32; 3]>) -> Shaded {
    let mut used = IndexSet::<u32, FxBuildHasher>::default();
    let triangles =
        triangles.map(|triangle| triangle.map(|vertex| used.insert_full(vertex).0 as u32)).collect();
    Shaded { vertices: used.into_iter().map(|it| (it, unit(normals[it as usize]))).collect(), triangles }
}

/// A direction as glTF wants it: with Y up, and of length 1 even if it had none.
fn unit(direction: [f64; 3]) -> Vector3<f64> {
    let unit = Vector3::from(y_up(direction)).try_normalize(0.0);
    unit.filter(|unit| unit.norm() > 0.5).unwrap_or_else(Vector3::y)
}
