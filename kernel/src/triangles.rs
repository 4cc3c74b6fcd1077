//! Defines the triangle mesh that goes into a polyhedron and comes out of it, and finds its neighbouring triangles.

use crate::aabb::Vector;
use crate::groups::Groups;
use crate::polyhedron::Side;

/// An indexed triangle mesh.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    /// The vertices.
    pub points: Vec<Vector>,
    /// The vertices of each triangle, counter-clockwise as seen from outside.
    pub corners: Vec<[u32; 3]>,
    /// A number for each triangle, which the parts of that triangle keep. An empty list stands for zeros.
    pub labels: Vec<u32>,
}

/// How the triangles of a closed mesh adjoin. Half-edge `3t + k` leaves corner `k` of triangle `t`.
pub(crate) struct Adjacency {
    /// For each half-edge, one that runs the other way.
    pub twins: Vec<u32>,
    /// The sets of half-edges that have the same start and the same end. A manifold has none.
    pub repeated: Vec<Vec<u32>>,
}

/// The half-edge that follows this one around its triangle.
#[inline]
pub(crate) fn next(halfedge: u32) -> u32 {
    if halfedge % 3 == 2 { halfedge - 2 } else { halfedge + 1 }
}

impl Triangles {
    #[inline]
    pub(crate) fn side(&self, halfedge: u32) -> Side {
        [halfedge, next(halfedge)].map(|it| self.corners.as_flattened()[it as usize])
    }

    /// The corner of its triangle that a half-edge does not touch.
    #[inline]
    pub(crate) fn opposite(&self, halfedge: u32) -> u32 {
        self.corners.as_flattened()[next(next(halfedge)) as usize]
    }

    #[inline]
    pub(crate) fn positions(&self, triangle: u32) -> [Vector; 3] {
        self.corners[triangle as usize].map(|corner| self.points[corner as usize])
    }

    pub(crate) fn label(&self, triangle: u32) -> u32 {
        self.labels.get(triangle as usize).copied().unwrap_or(0)
    }

    /// Pairs the half-edges, or returns `None` if the mesh is not closed.
    pub(crate) fn adjacency(&self) -> Option<Adjacency> {
        // Each half-edge is listed at its lower vertex, under a key of its higher vertex and its direction.
        let count = 3 * self.corners.len();
        let entries = (0..count as u32).map(|halfedge| {
            let [from, to] = self.side(halfedge);
            (from.min(to), u64::from(from.max(to)) << 33 | u64::from(from > to) << 32 | u64::from(halfedge))
        });
        let mut at_vertex = Groups::new(self.points.len(), entries);
        let mut adjacency = Adjacency { twins: vec![0; count], repeated: vec![] };
        for vertex in 0..self.points.len() as u32 {
            at_vertex[vertex].sort_unstable();
            for edge in at_vertex[vertex].chunk_by(|a, b| a >> 33 == b >> 33) {
                let (rising, falling) = edge.split_at(edge.len() / 2);
                if rising.len() != falling.len() {
                    return None;
                }
                for (&rising, &falling) in rising.iter().zip(falling) {
                    if rising >> 32 == falling >> 32 {
                        return None;
                    }
                    adjacency.twins[rising as u32 as usize] = falling as u32;
                    adjacency.twins[falling as u32 as usize] = rising as u32;
                }
                if rising.len() > 1 {
                    adjacency.repeated.push(rising.iter().map(|&key| key as u32).collect());
                }
            }
        }
        Some(adjacency)
    }
}
