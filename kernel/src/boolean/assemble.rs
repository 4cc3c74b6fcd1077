//! Builds the edges of the result: the parts of the old edges that stay, and a new edge wherever two faces cross.
//!
//! The vertices of the result are numbered as those of the first operand, those of the second, and then the crossings.
//! Its faces are those of the first operand and then those of the second.

use super::crossings::{Crossing, Crossings, Target};
use super::operand::Operand;
use super::pairs::Pair;
use super::precision::Precision;
use super::tidy::Draft;
use super::winding::windings;
use super::{Declined, Operation};
use crate::aabb::{Aabb, Vector};
use crate::polyhedron::{Edge, Face, Polyhedron, Side};

/// What the other operand does to one operand.
pub struct Cut<'a> {
    solid: &'a Polyhedron,
    crossings: Crossings,
    /// The winding number of the other operand at each vertex.
    windings: Vec<i32>,
}

/// A vertex, and how many edges are to start there. The number is negative if they end there.
type End = (u32, i32);

/// An end of a new edge, under the numbers of its left and right face.
type SeamEnd = (u64, End);

/// How often a part of one operand's surface is in the result. A negative count turns it inside out.
#[derive(Clone, Copy)]
struct Inclusion {
    outside: i32,
    /// What each winding of the other operand adds to that.
    per_winding: i32,
}

/// Where the numbers of one operand begin in the result.
struct Offsets {
    vertices: u32,
    faces: u32,
    other_faces: u32,
}

impl<'a> Cut<'a> {
    pub fn new(
        own: &'a Operand,
        other: &'a Operand,
        side: usize,
        pairs: &[Pair],
        precision: &Precision,
        displacement: f64,
    ) -> Result<Cut<'a>, Declined> {
        let target = Target { operand: other, side, precision };
        let crossings = target.crossings(own, pairs, displacement);
        Ok(Cut { solid: own.solid, windings: windings(own, target, &crossings.all)?, crossings })
    }

    /// Adds the crossings and the parts of edges that stay to the `draft`, and lists the ends of the new edges.
    fn add_to(
        &self,
        draft: &mut Draft,
        inclusion: Inclusion,
        offsets: &Offsets,
        seam_ends: &mut Vec<SeamEnd>,
    ) {
        let count = |vertex: u32| inclusion.outside + inclusion.per_winding * self.windings[vertex as usize];
        let mut cut = self.crossings.all.chunk_by(|a, b| a.edge == b.edge).peekable();
        let (mut grazing, mut ends) = (self.crossings.grazing.iter().peekable(), vec![]);
        for (number, old) in (0..).zip(&self.solid.edges) {
            let edge = old.renumbered(|vertex| vertex + offsets.vertices, |face| face + offsets.faces);
            let crossings = cut.next_if(|crossings| crossings[0].edge == number);
            let is_grazing = grazing.next_if_eq(&&number).is_some();
            if crossings.is_none() && !is_grazing {
                match count(old.from) {
                    0 => {}
                    1 => draft.solid.edges.push(edge),
                    times => draft.solid.edges.extend(repeated(edge, times)),
                }
                continue;
            }
            if is_grazing {
                (draft.is_grazed[edge.left as usize], draft.is_grazed[edge.right as usize]) = (true, true);
            }
            ends.clear();
            ends.push((edge.from, count(old.from)));
            for &Crossing { face, entering, point, .. } in crossings.unwrap_or_default() {
                let (vertex, starting) = (draft.solid.points.len() as u32, inclusion.per_winding * entering);
                draft.solid.points.push(point);
                ends.push((vertex, starting));
                // Where a side of a face starts, a new side must end. New edges have the first operand on their left.
                let other = face + offsets.other_faces;
                seam_ends.extend([(edge.left, -starting), (edge.right, starting)].map(|(own, starting)| {
                    let key = u64::from(own.min(other)) << 32 | u64::from(own.max(other));
                    (key, (vertex, if own < other { starting } else { -starting }))
                }));
            }
            ends.push((edge.to, -count(old.to)));
            let parts = if is_grazing { &mut draft.grazing } else { &mut draft.cut };
            pair_in_order(&ends, |[from, to]| parts.push(Edge { from, to, ..edge }));
        }
    }
}

pub fn assemble([first, second]: [Cut; 2], operation: Operation) -> Result<Draft, Declined> {
    let [outer, inner, hollow] =
        [(1, -1), (0, 1), (0, -1)].map(|(outside, per_winding)| Inclusion { outside, per_winding });
    let (inclusions, facing) = match operation {
        Operation::Union => ([outer, outer], 1.0),
        Operation::Difference => ([outer, hollow], -1.0),
        Operation::Intersection => ([inner, inner], 1.0),
    };
    let (a, b, crossings) =
        (first.solid, second.solid, first.crossings.all.len() + second.crossings.all.len());
    let mut points = Vec::with_capacity(a.points.len() + b.points.len() + crossings);
    points.extend_from_slice(&a.points);
    points.extend_from_slice(&b.points);
    let turned = b.faces.iter().map(|face| Face { normal: face.normal * facing, ..*face });
    let faces = a.faces.iter().copied().chain(turned).collect();
    let edges = Vec::with_capacity(a.edges.len() + b.edges.len() + 2 * crossings);
    let (mut draft, mut seam_ends) =
        (Draft::new(Polyhedron { points, edges, faces }), Vec::with_capacity(2 * crossings));

    let (vertices, faces) = (a.points.len() as u32, a.faces.len() as u32);
    first.add_to(
        &mut draft,
        inclusions[0],
        &Offsets { vertices: 0, faces: 0, other_faces: faces },
        &mut seam_ends,
    );
    second.add_to(&mut draft, inclusions[1], &Offsets { vertices, faces, other_faces: 0 }, &mut seam_ends);

    seam_ends.sort_unstable_by_key(|&(faces, _)| faces);
    let mut ends = vec![];
    for seam in seam_ends.chunk_by(|a, b| a.0 == b.0) {
        let (left, right) = ((seam[0].0 >> 32) as u32, seam[0].0 as u32);
        ends.clear();
        ends.extend(seam.iter().map(|&(_, end)| end));
        if ends.iter().map(|&(_, starting)| starting).sum::<i32>() != 0 {
            return Err(Declined::Inconsistent);
        }
        pair_up(&mut ends, &draft.solid.points, |[from, to]| {
            draft.seams.push(Edge { from, to, left, right })
        });
    }
    Ok(draft)
}

/// Joins the starts to the ends, which all lie on one line, such that the sides overlap least.
pub(crate) fn pair_up(ends: &mut [End], points: &[Vector], add: impl FnMut(Side)) {
    if ends.len() > 2 {
        let axis = Aabb::around(ends.iter().map(|end| points[end.0 as usize])).size().imax();
        ends.sort_by(|a, b| points[a.0 as usize][axis].total_cmp(&points[b.0 as usize][axis]));
    }
    pair_in_order(ends, add);
}

/// Joins the first start to the first end, the second to the second, and so on.
#[inline]
fn pair_in_order(ends: &[End], mut add: impl FnMut(Side)) {
    let vertices = |sign: i32| {
        ends.iter().flat_map(move |&(vertex, starting)| {
            std::iter::repeat_n(vertex, (starting * sign).max(0) as usize)
        })
    };
    vertices(1).zip(vertices(-1)).for_each(|(from, to)| add([from, to]));
}

fn repeated(edge: Edge, times: i32) -> impl Iterator<Item = Edge> {
    std::iter::repeat_n(if times < 0 { edge.inverted() } else { edge }, times.unsigned_abs() as usize)
}
