//! Joins the vertices that a mesh repeats for its normals or texture coordinates, for formats that keep
//! neither. A reader that goes by indices would find the mesh open along those seams.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use scadkit_objects::{GeometryError, Mesh};

use super::{Welder, WorldMeshes};
use crate::WriteError;

/// A welded copy of each stored mesh that may have seams, by the address of the original.
pub(crate) struct Seamless(FxHashMap<*const Mesh, Mesh>);

impl Seamless {
    pub fn of(meshes: WorldMeshes<'_>) -> Result<Self, WriteError> {
        let mut copies = FxHashMap::default();
        for mesh in meshes.iter().map(|baked| baked.mesh) {
            if (!mesh.normals().is_empty() || !mesh.texture_coordinates().is_empty())
                && let Entry::Vacant(unseen) = copies.entry(std::ptr::from_ref(mesh))
            {
                unseen.insert(welded(mesh).map_err(|error| WriteError::Unrepresentable(error.to_string()))?);
            }
        }
        Ok(Self(copies))
    }

    pub(super) fn get(&self, mesh: &Mesh) -> Option<&Mesh> {
        self.0.get(&std::ptr::from_ref(mesh))
    }
}

/// Vertices of different colours stay apart, since the formats keep those.
fn welded(mesh: &Mesh) -> Result<Mesh, GeometryError> {
    let (mut welder, mut index_of) = (Welder::with_capacity(mesh.vertices().len()), FxHashMap::default());
    let (mut vertices, mut colors, mut renumbered) = (Vec::new(), Vec::new(), Vec::new());
    for (index, &vertex) in mesh.vertices().iter().enumerate() {
        let color = mesh.colors().get(index).copied();
        renumbered.push(*index_of.entry((welder.index_of(vertex), color)).or_insert_with(|| {
            vertices.push(vertex);
            colors.extend(color);
            vertices.len() as u32 - 1
        }));
    }
    // A face may lose corners, as at the poles of a textured sphere.
    let faces = mesh.faces().filter_map(|face| {
        let mut corners = Vec::from_iter(face.iter().map(|&corner| renumbered[corner as usize]));
        corners.dedup();
        corners.truncate(corners.len() - usize::from(corners.first() == corners.last()));
        (corners.len() >= 3).then_some(corners)
    });
    let mut welded = Mesh::from_faces(vertices, faces)?;
    welded.set_colors(colors)?;
    Ok(welded)
}
