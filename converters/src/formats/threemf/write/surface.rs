//! A mesh as 3MF wants it: triangles of three distinct vertices, which neighbours share by index.

use std::cmp::Ordering;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::WriteError;
use crate::shared::meshes::{BakedMesh, Welder, distinct_corners};

pub(super) struct Surface {
    pub vertices: Vec<[f64; 3]>,
    /// For each vertex of the mesh, its position in `vertices`.
    renumbered: Vec<u32>,
}

impl Surface {
    /// A mesh that is closed keeps its indices, so that solids which touch stay apart. Any other is
    /// welded, since its vertices may be repeated only to give them several colours or normals.
    pub fn new(baked: &BakedMesh<'_>) -> Result<Self, WriteError> {
        let vertices = baked.vertices().collect::<Result<Vec<_>, _>>()?;
        if edges_pair_up(baked) {
            return Ok(Self { renumbered: (0..).take(vertices.len()).collect(), vertices });
        }
        let mut welder = Welder::default();
        let renumbered = vertices.into_iter().map(|vertex| welder.index_of(vertex)).collect();
        Ok(Self { vertices: welder.positions, renumbered })
    }

    /// The corners of a triangle of the mesh, unless two are the same.
    pub fn corners(&self, triangle: [u32; 3]) -> Option<[u32; 3]> {
        distinct_corners(triangle.map(|index| self.renumbered[index as usize]))
    }
}

/// Whether each edge is run along as often one way as the other, going by indices where `Mesh::is_closed`
/// goes by positions. The hashes of the edges then cancel, which takes no memory to find out.
fn edges_pair_up(baked: &BakedMesh<'_>) -> bool {
    let hash = |edge: (u32, u32)| BuildHasherDefault::<DefaultHasher>::new().hash_one(edge);
    let edges = baked.mesh.faces().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
    let balance = edges.fold(0_u64, |sum, (&from, &to)| match from.cmp(&to) {
        Ordering::Less => sum.wrapping_add(hash((from, to))),
        Ordering::Greater => sum.wrapping_sub(hash((to, from))),
        Ordering::Equal => sum,
    });
    balance == 0
}
