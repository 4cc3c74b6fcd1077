//! Tells how often the outline of a face winds around a point in its plane, by counting the sides that a ray crosses.

use super::operand::Operand;
use crate::aabb::{Vector, greater, lesser, view_axes};
use crate::groups::Groups;
use crate::polyhedron::Side;

/// A face with more sides than this gets [`Bands`].
const FEW_SIDES: usize = 24;

/// Bands overlap by this fraction of their height, so that one band has all sides near a point.
const OVERLAP: f64 = 1.0 / 64.0;

/// The sides of a face, listed for each of the horizontal bands that they pass through.
pub struct Bands {
    bottom: f64,
    height: f64,
    count: usize,
    sides: Groups<Side>,
}

impl Bands {
    fn new(sides: &[Side], [bottom, top]: [f64; 2], level: impl Fn(u32) -> f64) -> Bands {
        // Long sides are in many bands, so they get fewer. That keeps the list within a few times their number.
        let rise: f64 = sides.iter().map(|&[from, to]| (level(to) - level(from)).abs()).sum();
        let count = (sides.len() as f64 * f64::min(0.5, 2.0 * (top - bottom) / rise)).max(1.0) as usize;
        let height = (top - bottom) / count as f64;
        let band =
            |level: f64, overlap: f64| (((level - bottom) / height + overlap) as u32).min(count as u32 - 1);
        let entries = sides.iter().flat_map(|&side| {
            let [from, to] = side.map(&level);
            (band(lesser(from, to), -OVERLAP)..band(greater(from, to), OVERLAP) + 1)
                .map(move |band| (band, side))
        });
        Bands { bottom, height, count, sides: Groups::new(count, entries) }
    }

    /// The sides that come within `margin` of a level, among others. `None` if the margin is too wide to tell.
    fn near(&self, level: f64, margin: f64) -> Option<&[Side]> {
        let band = (((level - self.bottom) / self.height) as u32).min(self.count as u32 - 1);
        (margin < OVERLAP * self.height).then(|| &self.sides[band])
    }
}

impl Operand<'_> {
    /// The winding number of a face around `point`, which is 1 inside it and 0 outside. It is `None` if a side may be
    /// within `margin` of the point.
    #[inline]
    pub fn winding_in_face(&self, position: u32, point: &Vector, margin: f64) -> Option<i32> {
        let (face, mut sides) = (self.face(position), &self.sides[position]);
        let [u, v] = view_axes(&face.normal);
        if sides.len() > FEW_SIDES {
            let levels = [face.bounds.min[v], face.bounds.max[v]];
            let bands =
                face.bands.get_or_init(|| Bands::new(sides, levels, |vertex| self.point(vertex)[v]).into());
            sides = bands.near(point[v], margin).unwrap_or(sides);
        }
        let mut winding = 0;
        for side in sides {
            let [from, to] = side.map(|vertex| &self.points[vertex as usize]);
            let (from, to) = ([from[u] - point[u], from[v] - point[v]], [to[u] - point[u], to[v] - point[v]]);
            let [low, high] = [lesser, greater].map(|pick| [pick(from[0], to[0]), pick(from[1], to[1])]);
            if (low[1] > margin) | (high[1] < -margin) | (high[0] < -margin) {
                continue;
            }
            let along = [to[0] - from[0], to[1] - from[1]];
            let cross = from[0] * along[1] - from[1] * along[0];
            if low[0] <= margin && cross.abs() <= margin * (along[0].abs() + along[1].abs()) {
                return None;
            }
            let rise = i32::from(to[1] > 0.0) - i32::from(from[1] > 0.0);
            if (rise > 0) == (cross > 0.0) {
                winding += rise;
            }
        }
        Some(winding)
    }
}
