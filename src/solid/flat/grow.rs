//! Adds offsets and Minkowski sums to [`Area`].
//!
//! A Minkowski sum is the union of two kinds of polygon: copies of each operand, moved to one corner of each
//! outline of the other, and the strips that one operand, the brush, sweeps along the edges of the other. For
//! an L-shape and a disc, that is a copy of each and six strips with round ends.

use scadkit_converters::planar::clipper::JoinType;

use super::area::Area;
use super::clip::{CLIPPER, too_large};
use crate::degrees;
use crate::diagnostic::Fault;
use crate::tree::{Corners, Ring, edges, signed_area};

impl Area {
    /// Moves the boundary outward by `distance`, or inward if that is negative.
    pub fn offset(&self, distance: f64, corners: Corners) -> Result<Area, Fault> {
        let (join, sagitta) = match corners {
            Corners::Round { sides } => (JoinType::Round, 1.0 - degrees::cos(180.0 / f64::from(sides.count))),
            Corners::Sharp => (JoinType::Miter, 0.0),
            Corners::Chamfered => (JoinType::Square, 0.0),
        };
        Ok(Area { rings: CLIPPER.offset(&self.rings, distance, join, sagitta).map_err(too_large)? })
    }

    /// The Minkowski sum of this area and `other`.
    pub fn minkowski(self, other: &Area) -> Result<Area, Fault> {
        // As in OpenSCAD, an empty operand is ignored, unless it is the first.
        if self.is_empty() || other.is_empty() {
            return Ok(self);
        }
        // The moved copies cover the interior of the sum, which no swept edge reaches.
        let mut parts: Vec<Ring> = vec![];
        for (area, brush) in [(&self, other), (other, &self)] {
            for anchor in brush.rings.iter().filter(|ring| signed_area(ring) > 0.0).map(|ring| ring[0]) {
                parts.extend(
                    area.rings.iter().map(|ring| ring.iter().map(|&point| add(point, anchor)).collect()),
                );
            }
        }
        // Take a convex operand as the brush. If both are convex, the sum is just a hull.
        let (area, brush) = if self.is_convex() { (other, &self) } else { (&self, other) };
        if area.is_convex() {
            return Ok(Area::hull(
                area.points().flat_map(|point| brush.points().map(move |it| add(point, it))),
            ));
        }
        // Sweep the brush along each edge. A convex brush sweeps a hull, and any other sweeps a parallelogram
        // with each of its own edges.
        for (from, to) in area.rings.iter().flat_map(edges) {
            if brush.is_convex() {
                parts.extend(Area::hull(brush.points().flat_map(|it| [add(from, it), add(to, it)])).rings);
                continue;
            }
            for (start, end) in brush.rings.iter().flat_map(edges) {
                let mut swept = vec![add(from, start), add(to, start), add(to, end), add(from, end)];
                if signed_area(&swept) < 0.0 {
                    swept.reverse();
                }
                parts.push(swept);
            }
        }
        Area::non_zero(&parts)
    }

    fn is_convex(&self) -> bool {
        let [ring] = &self.rings[..] else { return false };
        let turns_left = |((a, b), &c): (([f64; 2], [f64; 2]), &[f64; 2])| {
            (b[0] - a[0]) * (c[1] - b[1]) >= (b[1] - a[1]) * (c[0] - b[0])
        };
        edges(ring).zip(ring.iter().cycle().skip(2)).all(turns_left)
    }
}

fn add(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] + b[0], a[1] + b[1]]
}
