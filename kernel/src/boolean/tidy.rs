//! Removes from a result what has no size: edges that are points, and faces or parts of faces that are lines.
//!
//! Where two blocks of one height are joined, the displaced boolean leaves a step of no height between their tops. The
//! short edges at its ends are welded to points. Its long edges then have the same two vertices, and become one edge
//! between the two tops. As those are flush, they become one face, and that edge goes too.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use crate::aabb::Aabb;
use crate::bvh::Bvh;
use crate::polyhedron::{Edge, Polyhedron};
use crate::straighten::position_on;

/// A result whose changed edges are still kept apart.
pub struct Draft {
    /// All vertices and faces, and the edges that the other operand does not touch.
    pub solid: Polyhedron,
    /// The parts of edges that pass through the other operand's surface.
    pub cut: Vec<Edge>,
    /// The parts of edges that lie in the other operand's surface.
    pub grazing: Vec<Edge>,
    /// The new edges.
    pub seams: Vec<Edge>,
    /// For each face, whether one of its edges lies in the other operand's surface.
    pub is_grazed: Vec<bool>,
    same_vertex: Merges,
    same_face: Merges,
}

/// Numbers that have come to mean the same thing. Most results have none, and then nothing is allocated.
struct Merges {
    count: usize,
    sets: Option<UnionFind<u32>>,
}

impl Merges {
    fn merge(&mut self, kept: u32, other: u32) {
        self.sets.get_or_insert_with(|| UnionFind::new(self.count)).union(kept, other);
    }

    #[inline]
    fn find(&self, number: u32) -> u32 {
        self.sets.as_ref().map_or(number, |sets| sets.find(number))
    }
}

impl Draft {
    pub fn new(solid: Polyhedron) -> Draft {
        Draft {
            cut: vec![],
            grazing: vec![],
            seams: vec![],
            is_grazed: vec![false; solid.faces.len()],
            same_vertex: Merges { count: 0, sets: None },
            same_face: Merges { count: solid.faces.len(), sets: None },
            solid,
        }
    }

    /// Has all edges tidied, and not only those that the other operand touches.
    pub fn all_changed(mut self) -> Draft {
        self.cut.append(&mut self.solid.edges);
        self
    }

    pub fn merge_faces(&mut self, pairs: Vec<[u32; 2]>) {
        pairs.into_iter().for_each(|[kept, other]| self.same_face.merge(kept, other));
    }

    pub fn tidy(mut self, tolerance: f64) -> Polyhedron {
        self.same_vertex.count = self.solid.points.len();
        for edge in [&self.cut, &self.grazing, &self.seams].into_iter().flatten() {
            if (self.solid.point(edge.from) - self.solid.point(edge.to)).amax() <= tolerance {
                self.same_vertex.merge(edge.from.min(edge.to), edge.from.max(edge.to));
            }
        }
        // Only edges along the other operand's surface can overlap.
        let (mut suspects, mut changed) = (std::mem::take(&mut self.grazing), std::mem::take(&mut self.cut));
        for seam in std::mem::take(&mut self.seams) {
            let is_grazed = self.is_grazed[seam.left as usize] || self.is_grazed[seam.right as usize];
            if is_grazed { &mut suspects } else { &mut changed }.push(seam);
        }
        self.apply_merges(&mut suspects);
        let has_suspects = !suspects.is_empty();
        changed.extend(self.split_at_junctions(suspects, tolerance));

        if has_suspects || self.same_vertex.sets.is_some() || self.same_face.sets.is_some() {
            let mut untouched = std::mem::take(&mut self.solid.edges);
            self.apply_merges(&mut untouched);
            self.apply_merges(&mut changed);
            cancel_overlaps(changed, &mut untouched);
            self.solid.edges = untouched;
            self.solid.straighten(tolerance);
        } else {
            self.solid.edges.append(&mut changed);
        }
        self.solid.drop_unused();
        self.solid.edges.shrink_to_fit();
        self.solid
    }

    fn apply_merges(&self, edges: &mut Vec<Edge>) {
        edges.retain_mut(|edge| {
            *edge = edge.renumbered(|vertex| self.same_vertex.find(vertex), |face| self.same_face.find(face));
            !edge.is_void()
        });
    }

    /// Splits each edge at the ends of others that lie on it and in one of its faces. Ends that coincide are welded.
    fn split_at_junctions(&mut self, edges: Vec<Edge>, tolerance: f64) -> Vec<Edge> {
        let ends = |edge: &Edge| [self.solid.point(edge.from), self.solid.point(edge.to)];
        let numbers: Vec<u32> = (0..edges.len() as u32).collect();
        let bvh = Bvh::new(&numbers, |number| Aabb::around(ends(&edges[number as usize])).grown(tolerance));
        let mut vertices: Vec<_> =
            edges.iter().flat_map(|it| [(it.from, it.left, it.right), (it.to, it.left, it.right)]).collect();
        vertices.sort_unstable_by_key(|it| it.0);

        let mut junctions = vec![];
        for uses in vertices.chunk_by(|a, b| a.0 == b.0) {
            let (vertex, point) = (uses[0].0, self.solid.point(uses[0].0));
            let visit = |number: u32| {
                let edge = &edges[number as usize];
                let shares_face =
                    || uses.iter().flat_map(|it| [it.1, it.2]).any(|it| it == edge.left || it == edge.right);
                if edge.from == vertex || edge.to == vertex || !shares_face() {
                    return;
                }
                match [edge.from, edge.to]
                    .into_iter()
                    .find(|&end| (self.solid.point(end) - point).amax() <= tolerance)
                {
                    Some(end) => self.same_vertex.merge(end.min(vertex), end.max(vertex)),
                    None => junctions
                        .extend(position_on(ends(edge), point, tolerance).map(|it| (number, it, vertex))),
                }
            };
            bvh.search(|bounds| bounds.meets(&Aabb { min: point, max: point }), visit);
        }

        junctions.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut parts = edges;
        for (number, _, vertex) in junctions {
            let rest = &mut parts[number as usize];
            let first = Edge { to: vertex, ..*rest };
            rest.from = vertex;
            parts.push(first);
        }
        parts
    }
}

/// Adds the `edges` to `result`. Where a face lies between two with the same vertices, they become one.
fn cancel_overlaps(mut edges: Vec<Edge>, result: &mut Vec<Edge>) {
    edges.iter_mut().filter(|edge| edge.from > edge.to).for_each(|edge| *edge = edge.reversed());
    edges.sort_unstable_by_key(|edge| u64::from(edge.from) << 32 | u64::from(edge.to));
    for bundle in edges.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
        let mut kept = SmallVec::<[Edge; 4]>::new();
        for &(mut edge) in bundle {
            if let Some(at) = kept.iter().position(|it| it.right == edge.left) {
                edge.left = kept.swap_remove(at).left;
            }
            if let Some(at) = kept.iter().position(|it| it.left == edge.right).filter(|_| !edge.is_void()) {
                edge.right = kept.swap_remove(at).right;
            }
            kept.extend(Some(edge).filter(|edge| !edge.is_void()));
        }
        result.extend(kept);
    }
}
