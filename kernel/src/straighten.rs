//! Removes the vertices that merely divide a straight edge in two.

use rustc_hash::FxHashMap;

use crate::aabb::Vector;
use crate::polyhedron::{Edge, NONE, Polyhedron};

impl Polyhedron {
    /// Joins the two edges at each vertex that has no others, if the vertex is within `tolerance` of the joined edge.
    pub(crate) fn straighten(&mut self, tolerance: f64) {
        let mut degrees = vec![0u32; self.points.len()];
        self.sides().for_each(|(_, [from, _])| degrees[from as usize] += 1);
        let mut edges_at = FxHashMap::<u32, [u32; 2]>::default();
        for (number, edge) in (0..).zip(&self.edges) {
            for end in [edge.from, edge.to].into_iter().filter(|&end| degrees[end as usize] == 2) {
                let pair = edges_at.entry(end).or_insert([NONE; 2]);
                *pair = [number, pair[0]];
            }
        }
        if edges_at.is_empty() {
            return;
        }
        for vertex in (0..).zip(degrees).filter(|&(_, degree)| degree == 2).map(|(vertex, _)| vertex) {
            let [kept, dropped] = edges_at[&vertex];
            let [first, second] = [kept, dropped].map(|number| {
                let edge = self.edges[number as usize];
                if edge.from == vertex { edge } else { edge.reversed() }
            });
            let ends = [first.to, second.to].map(|end| self.point(end));
            if first.is_void()
                || second.is_void()
                || position_on(ends, self.point(vertex), tolerance).is_none()
            {
                continue;
            }
            self.edges[kept as usize] = Edge { from: second.to, ..first };
            self.edges[dropped as usize] = Edge::default();
            if let Some(pair) = edges_at.get_mut(&second.to) {
                *pair = pair.map(|number| if number == dropped { kept } else { number });
            }
        }
        self.edges.retain(|edge| !edge.is_void());
    }
}

/// How far along a segment `point` lies, from 0 to 1, or `None` if it is not within `tolerance` of its inside.
#[inline]
pub(crate) fn position_on([from, to]: [Vector; 2], point: Vector, tolerance: f64) -> Option<f64> {
    let (along, offset) = (to - from, point - from);
    let share = offset.dot(&along) / along.norm_squared();
    (share > 0.0 && share < 1.0 && (offset - along * share).norm_squared() <= tolerance * tolerance)
        .then_some(share)
}
