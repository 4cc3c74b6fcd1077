//! Defines a 2D shape as a list of oriented rings, with the operations that need no polygon clipping.
//!
//! A washer is two rings: its outline, which runs counter-clockwise, and its hole, which runs clockwise.

use nalgebra::Matrix4;

use crate::tree::{Ring, edges, signed_area};

/// A 2D shape. Its rings do not cross, and run counter-clockwise around material and clockwise around holes.
#[derive(Clone, Default)]
pub struct Area {
    pub(super) rings: Vec<Ring>,
}

impl Area {
    /// The inside of a convex, counter-clockwise ring.
    pub fn convex(ring: Ring) -> Area {
        Area { rings: vec![ring] }
    }

    /// The convex hull, by Andrew's monotone chain.
    pub fn hull(points: impl Iterator<Item = [f64; 2]>) -> Area {
        let mut points: Vec<_> = points.map(|point| point.map(|x| x + 0.0)).collect();
        points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let ring = [left_turns(points.iter().copied()), left_turns(points.iter().rev().copied())].concat();
        Area { rings: Vec::from_iter(Some(ring).filter(|ring| ring.len() >= 3)) }
    }

    pub fn is_empty(&self) -> bool {
        self.rings.is_empty()
    }

    pub fn rings(&self) -> &[Ring] {
        &self.rings
    }

    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.rings.iter().flatten().copied()
    }

    /// Applies the XY part of a transform. An area that it flattens to a line becomes empty.
    pub fn transformed(mut self, m: &Matrix4<f64>) -> Area {
        let determinant = m.m11 * m.m22 - m.m12 * m.m21;
        self.rings.retain(|_| determinant != 0.0);
        for ring in &mut self.rings {
            ring.iter_mut().for_each(|[x, y]| {
                (*x, *y) = (m.m11 * *x + m.m12 * *y + m.m14, m.m21 * *x + m.m22 * *y + m.m24)
            });
            if determinant < 0.0 {
                ring.reverse();
            }
        }
        self
    }

    /// Groups the rings into connected areas: each outline with the holes that lie directly in it.
    pub fn islands(&self) -> Vec<(Ring, Vec<Ring>)> {
        let ring = |index: usize| self.rings[index].clone();
        let islands = island_indices(&self.rings).into_iter();
        islands.map(|(outline, holes)| (ring(outline), holes.into_iter().map(ring).collect())).collect()
    }
}

/// The side of the hull that is to the right of some sorted points, without its last corner.
fn left_turns(points: impl Iterator<Item = [f64; 2]>) -> Ring {
    let mut chain: Ring = vec![];
    for c in points {
        while let [.., a, b] = chain[..]
            && (b[0] - a[0]) * (c[1] - a[1]) <= (b[1] - a[1]) * (c[0] - a[0])
        {
            chain.pop();
        }
        chain.push(c);
    }
    chain.pop();
    chain
}

/// The position of each outline among `rings`, with those of the holes that lie directly in it.
fn island_indices(rings: &[Ring]) -> Vec<(usize, Vec<usize>)> {
    let areas: Vec<_> = rings.iter().map(signed_area).collect();
    let (outlines, holes): (Vec<_>, Vec<_>) = (0..rings.len()).partition(|&ring| areas[ring] > 0.0);
    let mut by_size: Vec<_> = (0..outlines.len()).collect();
    by_size.sort_by(|&a, &b| areas[outlines[a]].total_cmp(&areas[outlines[b]]));
    let mut islands: Vec<_> = outlines.iter().map(|&outline| (outline, vec![])).collect();
    for hole in holes.into_iter().filter(|&hole| rings[hole].len() > 1) {
        // The hole belongs to the smallest outline around it. The middle of an edge is tested, because a
        // hole can touch its outline at a corner, but not along an edge.
        let probe = [0, 1].map(|axis| rings[hole][0][axis].midpoint(rings[hole][1][axis]));
        if let Some(&around) = by_size.iter().find(|&&index| contains(&rings[outlines[index]], probe)) {
            islands[around].1.push(hole);
        }
    }
    islands
}

/// Whether a point lies inside the ring: a ray to its right then crosses an odd number of edges.
pub fn contains(ring: &Ring, [x, y]: [f64; 2]) -> bool {
    let passes_right = |(a, b): &([f64; 2], [f64; 2])| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])
    };
    edges(ring).filter(passes_right).count() % 2 == 1
}
