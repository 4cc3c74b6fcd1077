//! Makes meshes of the triangle primitives of one glTF mesh, without cutting a solid open.
//!
//! glTF needs a primitive for each material, so a solid with a label is two open shells. Shells that are only
//! closed together become one mesh. Its vertices get the colours of the materials, for all other formats, and
//! it keeps a [`Run`] for each primitive, from which glTF is written as it was.

use std::rc::Rc;

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use scadkit_objects::{GeometryError, Mesh, RenderMaterial, Value};

use super::materials::ReadMaterial;
use super::vertices::Vertices;
use crate::formats::gltf::kept::{self, Run};
use crate::shared::meshes::normals::shade;
use crate::shared::meshes::{Welder, color_of};

/// The triangles of one primitive.
pub(super) struct Patch {
    pub vertices: Vertices,
    pub triangles: Vec<[u32; 3]>,
    pub material: Option<Rc<ReadMaterial>>,
    pub extras: Value,
}

pub(super) fn meshes_of(patches: Vec<Patch>) -> Result<Vec<Mesh>, GeometryError> {
    let groups = if patches.len() > 1 { groups(&patches)? } else { vec![0; patches.len()] };
    let mut grouped = IndexMap::<_, Vec<_>>::new();
    groups.into_iter().zip(patches).for_each(|(group, patch)| grouped.entry(group).or_default().push(patch));
    grouped.into_values().map(join).collect()
}

/// For each patch, a number that it shares with those that belong in one mesh with it.
fn groups(patches: &[Patch]) -> Result<Vec<usize>, GeometryError> {
    // Two solids of one material may overlap, so a patch that is a solid by itself stays apart.
    let (mut touching, mut welder, mut first_at) =
        (UnionFind::new(patches.len()), Welder::default(), Vec::new());
    for (index, patch) in patches.iter().enumerate() {
        if !enclosed_volume(patches, &[index])?.is_some_and(|volume| volume > 0.0) {
            for &position in &patch.vertices.positions {
                let position = welder.index_of(position);
                first_at.resize(welder.positions.len(), index);
                touching.union(index, first_at[position as usize]);
            }
        }
    }
    let mut shells = IndexMap::<_, Vec<_>>::new();
    (0..patches.len()).for_each(|index| shells.entry(touching.find_mut(index)).or_default().push(index));

    let (mut groups, mut closed, mut has_cavity) = (Vec::from_iter(0..patches.len()), Vec::new(), false);
    for members in shells.values() {
        if let Some(volume) = enclosed_volume(patches, members)? {
            members.iter().for_each(|&index| groups[index] = members[0]);
            closed.extend(members);
            has_cavity |= volume < 0.0;
        }
    }
    // A cavity has to be in one mesh with the solid around it, whichever that is.
    if has_cavity {
        closed.iter().for_each(|&index: &usize| groups[index] = closed[0]);
    }
    Ok(groups)
}

/// The signed volume within some of the patches, if they are closed.
fn enclosed_volume(patches: &[Patch], members: &[usize]) -> Result<Option<f64>, GeometryError> {
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    for patch in members.iter().map(|&index| &patches[index]) {
        triangles.extend(shifted(&patch.triangles, positions.len()));
        positions.extend(&patch.vertices.positions);
    }
    let mesh = Mesh::from_triangles(positions, triangles)?;
    Ok(mesh.is_closed().then(|| mesh.volume()))
}

fn shifted(triangles: &[[u32; 3]], by: usize) -> impl Iterator<Item = [u32; 3]> {
    triangles.iter().map(move |triangle| triangle.map(|corner| corner + by as u32))
}

fn join(patches: Vec<Patch>) -> Result<Mesh, GeometryError> {
    let first = patches.first().and_then(|patch| patch.material.clone());
    let is_uniform =
        patches.iter().all(|it| it.material.as_ref().map(Rc::as_ptr) == first.as_ref().map(Rc::as_ptr));
    let needs_colors = !is_uniform || patches.iter().any(|patch| !patch.vertices.colors.is_empty());
    let needs_normals = patches.iter().any(|patch| !patch.vertices.normals.is_empty());
    let is_joined = patches.len() > 1;
    let needs_runs = is_joined || first.is_none() || patches.iter().any(|patch| patch.extras != Value::Null);

    let (mut vertices, mut triangles, mut runs) = (Vertices::default(), Vec::new(), Vec::new());
    for mut patch in patches {
        let material = patch.material.as_deref();
        let run = Run {
            triangles: patch.triangles.len(),
            material: material.filter(|_| !is_uniform).map(|material| &material.json),
            has_default_material: material.is_none(),
            has_colors: !patch.vertices.colors.is_empty(),
            has_tangents: !patch.vertices.tangents.is_empty(),
            coordinate_sets: patch.vertices.coordinates.len(),
            extras: Some(&patch.extras).filter(|extras| **extras != Value::Null),
        };
        runs.push(run.to_value());
        if needs_colors && !run.has_colors {
            let look = material.and_then(|material| material.look.as_deref());
            let color = look.map_or_else(|| RenderMaterial::default().diffuse, color_of);
            patch.vertices.colors = vec![color; patch.vertices.positions.len()];
        }
        if needs_normals && patch.vertices.normals.is_empty() {
            let shaded = shade(&patch.vertices.positions, patch.triangles.iter().copied());
            let (originals, normals): (Vec<u32>, Vec<[f64; 3]>) = shaded
                .vertices
                .into_iter()
                .map(|(vertex, normal)| (vertex, <[f64; 3]>::from(normal)))
                .unzip();
            patch.vertices = Vertices { normals, ..patch.vertices.select(&originals) };
            patch.triangles = shaded.triangles;
        }
        triangles.extend(shifted(&patch.triangles, vertices.positions.len()));
        vertices.append(patch.vertices);
    }
    if is_joined {
        vertices = vertices.welded(&mut triangles);
    }

    let mut mesh = vertices.into_mesh(triangles)?;
    mesh.base.material = first.filter(|_| is_uniform).and_then(|material| material.look.clone());
    if needs_runs {
        kept::insert(&mut mesh.base, kept::PRIMITIVES, runs);
    }
    Ok(mesh)
}
