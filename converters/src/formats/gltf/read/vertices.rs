//! The vertices of a primitive with all their attributes, on the way to a mesh.

use rustc_hash::FxHashMap;
use scadkit_objects::{Color, GeometryError, Mesh};
use xxhash_rust::xxh3::xxh3_128;

use crate::formats::gltf::kept;

/// Each list but the first is either empty or has an entry for each position. Z is up.
#[derive(Default)]
pub(super) struct Vertices {
    pub positions: Vec<[f64; 3]>,
    pub normals: Vec<[f64; 3]>,
    pub tangents: Vec<[f64; 4]>,
    pub colors: Vec<Color>,
    /// The sets of texture coordinates.
    pub coordinates: Vec<Vec<[f64; 2]>>,
}

impl Vertices {
    /// The vertices with these indices, in this order.
    pub fn select(&self, indices: &[u32]) -> Self {
        fn pick<T: Copy>(list: &[T], indices: &[u32]) -> Vec<T> {
            indices.iter().filter_map(|&index| list.get(index as usize).copied()).collect()
        }
        Self {
            positions: pick(&self.positions, indices),
            normals: pick(&self.normals, indices),
            tangents: pick(&self.tangents, indices),
            colors: pick(&self.colors, indices),
            coordinates: self.coordinates.iter().map(|set| pick(set, indices)).collect(),
        }
    }

    /// Only the vertices that `triangles` use, with those that agree in everything joined. The triangles are
    /// renumbered to match.
    pub fn welded(&self, triangles: &mut [[u32; 3]]) -> Self {
        let (mut kept, mut index_of, mut bytes) = (Vec::new(), FxHashMap::default(), Vec::new());
        let mut renumbered = vec![None; self.positions.len()];
        for corner in triangles.as_flattened_mut() {
            *corner = *renumbered[*corner as usize].get_or_insert_with(|| {
                *index_of.entry(self.fingerprint(*corner as usize, &mut bytes)).or_insert_with(|| {
                    kept.push(*corner);
                    kept.len() as u32 - 1
                })
            });
        }
        self.select(&kept)
    }

    fn fingerprint(&self, vertex: usize, bytes: &mut Vec<u8>) -> u128 {
        bytes.clear();
        let directions = self.normals.get(vertex).into_iter().flatten();
        let directions = directions.chain(self.tangents.get(vertex).into_iter().flatten());
        let coordinates = self.coordinates.iter().flat_map(|set| &set[vertex]);
        for number in self.positions[vertex].iter().chain(directions).chain(coordinates) {
            // Adding zero turns -0.0 into 0.0.
            bytes.extend((number + 0.0).to_le_bytes());
        }
        bytes.extend(self.colors.get(vertex).map_or(0, |color| color.to_argb()).to_le_bytes());
        xxh3_128(bytes)
    }

    /// Adds `other` at the end. Tangents and texture coordinates that only one of the two has are filled in.
    pub fn append(&mut self, mut other: Self) {
        fn join<T: Copy + Default>(list: &mut Vec<T>, more: Vec<T>, [start, end]: [usize; 2]) {
            if !(list.is_empty() && more.is_empty()) {
                list.resize(start, T::default());
                list.extend(more);
                list.resize(end, T::default());
            }
        }
        let range = [self.positions.len(), self.positions.len() + other.positions.len()];
        self.positions.extend(other.positions);
        self.normals.extend(other.normals);
        self.colors.extend(other.colors);
        join(&mut self.tangents, other.tangents, range);
        let sets = self.coordinates.len().max(other.coordinates.len());
        self.coordinates.resize(sets, Vec::new());
        other.coordinates.resize(sets, Vec::new());
        self.coordinates.iter_mut().zip(other.coordinates).for_each(|(set, more)| join(set, more, range));
    }

    pub fn into_mesh(self, triangles: Vec<[u32; 3]>) -> Result<Mesh, GeometryError> {
        let mut mesh = Mesh::from_triangles(self.positions, triangles)?;
        mesh.set_normals(self.normals)?;
        mesh.set_colors(self.colors)?;
        let mut sets = self.coordinates.into_iter();
        mesh.set_texture_coordinates(sets.next().unwrap_or_default())?;
        for (set, coordinates) in (1..).zip(sets) {
            mesh.base.members.insert(kept::coordinates_member(set), coordinates.into_flattened());
        }
        if !self.tangents.is_empty() {
            mesh.base.members.insert(Mesh::TANGENTS, self.tangents.into_flattened());
        }
        Ok(mesh)
    }
}
