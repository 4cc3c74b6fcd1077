//! Defines the plain list of triangles that primitives and extrusions fill, and its basic measures.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;
use scadkit_converters::{Limit, Limits};
use scadkit_kernel::Triangles;

use crate::diagnostic::Fault;

/// An indexed triangle mesh, which need not be closed or consistently oriented.
#[derive(Clone, Default)]
pub struct TriangleList {
    pub vertices: Vec<[f64; 3]>,
    /// The corners of each triangle run counter-clockwise, as seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl From<Triangles> for TriangleList {
    fn from(mesh: Triangles) -> TriangleList {
        TriangleList { vertices: mesh.points.into_iter().map(Into::into).collect(), triangles: mesh.corners }
    }
}

impl TriangleList {
    /// An empty list with room for a closed surface through `rings` rings of `ring_length` vertices.
    pub fn for_rings(rings: u64, ring_length: u64, limits: &Limits) -> Result<TriangleList, Fault> {
        let count = TriangleList::check_size(rings, ring_length, limits)?;
        Ok(TriangleList { vertices: Vec::with_capacity(count), triangles: Vec::with_capacity(2 * count) })
    }

    /// The number of vertices in that many rings, or an error if it passes the vertex limit.
    pub fn check_size(rings: u64, ring_length: u64, limits: &Limits) -> Result<usize, Fault> {
        let count = rings.saturating_mul(ring_length);
        if let Err(error) = limits.check(Limit::Vertices, count) {
            let fault = Fault::limit_exceeded(error, None, format_args!("this shape has {count}"));
            return Err(fault.hint("lower `$fn`, or raise `$fa` or `$fs`".to_owned()));
        }
        Ok(count as usize)
    }

    pub fn to_kernel(&self) -> Triangles {
        let points = self.vertices.iter().map(|&vertex| vertex.into()).collect();
        Triangles { points, corners: self.triangles.clone(), labels: vec![] }
    }

    /// Adds a triangle unless two of its corners are one vertex.
    pub fn add_triangle(&mut self, [a, b, c]: [u32; 3]) {
        if a != b && b != c && c != a {
            self.triangles.push([a, b, c]);
        }
    }

    /// Adds a quad as two triangles, which share the diagonal from the first corner to the third.
    pub fn add_quad(&mut self, [a, b, c, d]: [u32; 4]) {
        self.add_triangle([a, b, c]);
        self.add_triangle([a, c, d]);
    }

    /// Adds a convex face as a zigzag, whose triangles are less thin than those of a fan.
    pub fn add_convex(&mut self, corners: &[u32]) {
        let (mut front, mut back) = (0, corners.len() - 1);
        while back - front >= 2 {
            if (back - front) % 2 == 0 {
                self.add_triangle([corners[front], corners[front + 1], corners[back]]);
                front += 1;
            } else {
                self.add_triangle([corners[front], corners[back - 1], corners[back]]);
                back -= 1;
            }
        }
    }

    /// Whether each edge is matched by one in the opposite direction. The test sums a hash of each edge minus
    /// the hash of its reverse, so that matching edges cancel.
    pub fn is_closed(&self) -> bool {
        let mix = |from: u32, to: u32| {
            let bits = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (bits ^ bits >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
        };
        let edges = self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        edges.fold(0u64, |sum, (from, to)| sum.wrapping_add(mix(from, to)).wrapping_sub(mix(to, from))) == 0
    }

    /// The enclosed volume. It is negative if the surface is inside out.
    pub fn signed_volume(&self) -> f64 {
        let spoke =
            |corner: u32| Vector3::from(self.vertices[corner as usize]) - Vector3::from(self.vertices[0]);
        self.triangles.iter().map(|&[a, b, c]| spoke(a).dot(&spoke(b).cross(&spoke(c)))).sum::<f64>() / 6.0
    }

    pub fn flip(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }

    /// Merges the vertices whose coordinates `key` maps to the same values. Unused vertices and collapsed
    /// triangles are dropped.
    pub fn welded(&self, key: impl Fn(f64) -> f64) -> TriangleList {
        let (mut welded, mut by_position) = (TriangleList::default(), FxHashMap::default());
        let mut renumbered = vec![None; self.vertices.len()];
        for triangle in &self.triangles {
            let corners = triangle.map(|old| {
                *renumbered[old as usize].get_or_insert_with(|| {
                    let position = self.vertices[old as usize];
                    *by_position
                        .entry(position.map(|x| (key(x) + 0.0).to_bits().rotate_left(32)))
                        .or_insert_with(|| {
                            welded.vertices.push(position);
                            welded.vertices.len() as u32 - 1
                        })
                })
            });
            welded.add_triangle(corners);
        }
        welded
    }
}
