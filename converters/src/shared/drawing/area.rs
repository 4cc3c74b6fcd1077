//! The filled areas of a drawing: the booleans of [`planar`](super::planar) with the range of
//! coordinates that drawings may have, and the conversions to regions and from `kurbo`'s points.

use kurbo::{Point, Rect};
use scadkit_objects::{GeometryError, Region};

use super::planar::Ring;
use super::planar::clipper::{Clipper, FillRule, Island, OutOfRange};

/// The polygon operations for drawings.
pub(crate) const CLIPPER: Clipper = Clipper { max_coordinate: (1_u64 << 32) as f64 };

impl Island {
    pub(crate) fn into_rings(self) -> impl Iterator<Item = Ring> {
        std::iter::once(self.outline).chain(self.holes)
    }

    pub(crate) fn to_region(&self) -> Result<Region, GeometryError> {
        Region::from_polygon(&self.outline, &self.holes)
    }
}

/// The area that lies inside an odd number of the rings, whichever way they run.
pub(crate) fn even_odd(rings: &[Ring]) -> Result<Vec<Island>, OutOfRange> {
    CLIPPER.islands(FillRule::EvenOdd, rings, [])
}

/// The area that `rings` wind around and `cutters` do not.
pub(crate) fn difference<'a>(
    rings: &[Ring],
    cutters: impl IntoIterator<Item = &'a Ring>,
) -> Result<Vec<Island>, OutOfRange> {
    CLIPPER.islands(FillRule::NonZero, rings, cutters)
}

/// The bounding box of the rings, or `None` if they have no corner.
pub(crate) fn bounds<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Option<Rect> {
    let corners = rings.into_iter().flatten();
    corners.map(|&[x, y]| Rect::from_points((x, y), (x, y))).reduce(|a, b| a.union(b))
}

/// Converts `kurbo`'s points to the plain pairs that a [`Ring`] holds.
pub(crate) fn coordinates(points: Vec<Point>) -> Vec<[f64; 2]> {
    points.into_iter().map(|point| [point.x, point.y]).collect()
}
