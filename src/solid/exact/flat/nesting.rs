//! Finds out which polygons lie in which, also where they touch.

use scadkit_brep::V2;

use super::boolean::STEPS;
use super::boxes::{BoxTree, Extent};
use super::figure::Figure;
use crate::solid::flat::contains;
use crate::tree::{Ring, edges, signed_area};

/// For each ring, the smallest one around it among those that `may_hold` it. Equal rings do not hold each other.
pub fn parents(rings: &[Ring], may_hold: impl Fn(usize, usize) -> bool) -> Vec<Option<usize>> {
    let areas: Vec<_> = rings.iter().map(|ring| signed_area(ring).abs()).collect();
    let boxes: Vec<_> =
        rings.iter().map(|ring| Extent::around(ring.iter().map(|&it| V2::from(it)))).collect();
    let tree = BoxTree::new(boxes.clone());
    let parent = |inner: usize| {
        let point = inner_point(&rings[inner], &boxes[inner])?;
        // The polygon of an arc falls a little short of it, so what touches the arc may stick out.
        let covers = |it: &Extent| it.widened(1e-4 * (it.high - it.low).max()).covers(&boxes[inner]);
        let candidates = tree.touching(Extent::around([point.into()])).filter(|&outer| {
            areas[outer] > areas[inner] * (1.0 + 1e-9) && may_hold(outer, inner) && covers(&boxes[outer])
        });
        candidates.filter(|&it| contains(&rings[it], point)).min_by(|&a, &b| areas[a].total_cmp(&areas[b]))
    };
    (0..rings.len()).map(parent).collect()
}

/// A point well inside a ring: the middle of the widest span on a level line through it.
fn inner_point(ring: &Ring, extent: &Extent) -> Option<[f64; 2]> {
    // Shapes often touch at half their height, so the line lies elsewhere.
    let y = extent.low.y + 0.4637 * (extent.high.y - extent.low.y);
    let crossing = edges(ring).filter(|(a, b)| (a[1] > y) != (b[1] > y));
    let mut xs: Vec<_> = crossing.map(|(a, b)| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])).collect();
    xs.sort_by(f64::total_cmp);
    let widest = xs.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    Some([widest[0].midpoint(widest[1]), y])
}

impl Figure {
    /// The position of each outer outline, with those of the holes that lie directly in it.
    pub fn islands(&self) -> Vec<(usize, Vec<usize>)> {
        let rings = self.rings(STEPS);
        let is_outer: Vec<_> = rings.iter().map(|ring| signed_area(ring) > 0.0).collect();
        let mut holes = vec![vec![]; rings.len()];
        for (hole, parent) in
            parents(&rings, |outer, inner| is_outer[outer] && !is_outer[inner]).iter().enumerate()
        {
            parent.iter().for_each(|&parent| holes[parent].push(hole));
        }
        holes.into_iter().enumerate().filter(|&(outline, _)| is_outer[outline]).collect()
    }

    /// The polygons that follow its outlines closely.
    pub fn fine_rings(&self) -> Vec<Ring> {
        self.rings(STEPS)
    }
}
