//! Keeps sharp edges sharp in programs that have one normal for each vertex.
//!
//! A vertex on a sharp edge is written once for each side of it. The copies follow the vertices of the
//! model, and `scadkitCopies` has the index of the original for each, so the reader can join them again
//! exactly, even where two sheets of a mesh touch. A cube has its 8 vertices, then 16 copies.

use nalgebra::Vector3;
use scadkit_objects::Mesh;

use crate::formats::speckle::names;
use crate::shared::meshes::normals::Fans;

/// Normals are rounded to this many steps for each unit, which is finer than any screen shows.
const NORMAL_STEPS: f64 = 1e4;

/// A mesh that was read from another program's Speckle data is written as it came.
pub fn applies_to(mesh: &Mesh) -> bool {
    let is_ours = mesh.base.layout.as_ref().is_none_or(|layout| layout.find(names::COPIES).is_some());
    is_ours && mesh.normals().is_empty() && mesh.triangle_count() > 0
}

/// The faces and normals of a mesh whose vertices are split at sharp edges.
pub struct Split {
    /// The vertex indices of all faces, one face after another.
    pub corners: Vec<u32>,
    /// The original of each vertex that follows those of the mesh.
    pub copies: Vec<u32>,
    pub normals: Vec<[f64; 3]>,
}

impl Split {
    pub fn of(mesh: &Mesh) -> Self {
        let vertices = mesh.vertices();
        let mut fans = Fans::new(vertices.len());
        let mut corners = Vec::with_capacity(3 * mesh.triangle_count());
        for face in mesh.faces() {
            let point = |corner: usize| Vector3::from(vertices[face[corner] as usize]);
            let wedges =
                (2..face.len()).map(|last| (point(last - 1) - point(0)).cross(&(point(last) - point(0))));
            corners.extend(fans.add_face(face.iter().copied(), wedges.sum()));
        }

        // The first fan at a vertex keeps the index of that vertex, and the others get new ones.
        let mut split = Self { corners, copies: Vec::new(), normals: vec![[0.0, 0.0, 1.0]; vertices.len()] };
        let mut is_used = vec![false; vertices.len()];
        let index_of_fan: Vec<u32> = (fans.normals())
            .map(|(vertex, normal)| {
                let normal = normal.map(|part| (part * NORMAL_STEPS).round() / NORMAL_STEPS + 0.0).into();
                if std::mem::replace(&mut is_used[vertex as usize], true) {
                    split.copies.push(vertex);
                    split.normals.push(normal);
                    split.normals.len() as u32 - 1
                } else {
                    split.normals[vertex as usize] = normal;
                    vertex
                }
            })
            .collect();
        split.corners.iter_mut().for_each(|corner| *corner = index_of_fan[*corner as usize]);
        split
    }

    /// A list that has an entry for each vertex of the mesh, or none, with entries for the copies added.
    pub fn extended<T: Copy>(&self, list: &[T]) -> Vec<T> {
        let copies = self.copies.iter().filter_map(|&original| list.get(original as usize));
        list.iter().chain(copies).copied().collect()
    }
}

/// The mesh that `split` was made of, or `None` if `copies` does not fit it, as after an edit.
pub fn joined(split: &Mesh, copies: &[u32]) -> Option<Mesh> {
    let count = split.vertices().len().checked_sub(copies.len())?;
    let (originals, repeated) = split.vertices().split_at(count);
    let is_copy = |(&original, copy)| originals.get(original as usize) == Some(copy);
    if !copies.iter().zip(repeated).all(is_copy) {
        return None;
    }

    let original = |&index: &u32| (index as usize).checked_sub(count).map_or(index, |copy| copies[copy]);
    let corners: Vec<u32> = split.faces().flatten().map(original).collect();
    let mut rest = corners.as_slice();
    let faces = split.faces().filter_map(|face| rest.split_off(..face.len()));
    let mut mesh = Mesh::from_faces(originals.to_vec(), faces).ok()?;
    mesh.set_colors(split.colors().iter().take(count).copied().collect()).ok()?;
    mesh.set_texture_coordinates(split.texture_coordinates().iter().take(count).copied().collect()).ok()?;
    Some(mesh)
}
