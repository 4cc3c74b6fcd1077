//! Filled areas. They lie on the same integer grid as OpenSCAD's, so what touches there touches here.

use clipper2_rust::{
    ClipType, Clipper64, EndType, FillRule, JoinType, Path64, Paths64, Point64, PolyTree64, inflate_paths_64,
};
use kurbo::{Point, Rect};
use scadkit_objects::{GeometryError, Region};

/// Grid steps in one unit.
const GRID: f64 = (1 << 27) as f64;

/// The largest coordinate that the grid has room for.
const MAX_COORDINATE: f64 = (1_u64 << 32) as f64;

/// The corners of a loop, without the first one again at the end.
pub(crate) type Ring = Vec<Point>;

#[derive(Debug, thiserror::Error)]
#[error("a coordinate is {0:e}, past the limit of {MAX_COORDINATE:.1e}")]
pub(crate) struct OutOfRange(f64);

/// An outline that runs counter-clockwise, and its holes, which run clockwise.
pub(crate) struct Island {
    pub outline: Ring,
    pub holes: Vec<Ring>,
}

impl Island {
    pub fn into_rings(self) -> impl Iterator<Item = Ring> {
        std::iter::once(self.outline).chain(self.holes)
    }

    pub fn to_region(&self) -> Result<Region, GeometryError> {
        let plain = |ring: &Ring| ring.iter().map(|point| [point.x, point.y]).collect::<Vec<_>>();
        Region::from_polygon(&plain(&self.outline), &self.holes.iter().map(plain).collect::<Vec<_>>())
    }
}

/// What lies inside an odd number of the rings, whichever way they run.
pub(crate) fn even_odd(rings: &[Ring]) -> Result<Vec<Island>, OutOfRange> {
    Ok(clip(FillRule::EvenOdd, &all_to_grid(rings)?, &Paths64::new()))
}

/// What `rings` wind around, and `cutters` do not.
pub(crate) fn difference<'a>(
    rings: &[Ring],
    cutters: impl IntoIterator<Item = &'a Ring>,
) -> Result<Vec<Island>, OutOfRange> {
    Ok(clip(FillRule::NonZero, &all_to_grid(rings)?, &all_to_grid(cutters)?))
}

/// The outlines of a line that is drawn with a pen.
pub(crate) fn stroke(
    line: &[Point],
    width: f64,
    join: JoinType,
    cap: EndType,
) -> Result<Vec<Ring>, OutOfRange> {
    const MITER_LIMIT: f64 = 2.0;
    const DEFAULT_ARC_TOLERANCE: f64 = 0.0;
    let (lines, reach) = (vec![to_grid(line)?], in_range(width)? / 2.0 * GRID);
    let outlines = inflate_paths_64(&lines, reach, join, cap, MITER_LIMIT, DEFAULT_ARC_TOLERANCE);
    Ok(outlines.iter().map(from_grid).collect())
}

/// Positive if the ring runs counter-clockwise.
pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    ring.windows(2).map(|edge| (edge[0] - ring[0]).cross(edge[1] - ring[0])).sum::<f64>() / 2.0
}

pub(crate) fn bounds<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Option<Rect> {
    rings.into_iter().flatten().map(|&point| Rect::from_points(point, point)).reduce(|a, b| a.union(b))
}

pub(crate) fn in_range(coordinate: f64) -> Result<f64, OutOfRange> {
    if coordinate.abs() <= MAX_COORDINATE { Ok(coordinate) } else { Err(OutOfRange(coordinate)) }
}

fn clip(rule: FillRule, subjects: &Paths64, cutters: &Paths64) -> Vec<Island> {
    let (mut clipper, mut tree) = (Clipper64::new(), PolyTree64::new());
    clipper.set_preserve_collinear(false);
    clipper.add_subject(subjects);
    clipper.add_clip(cutters);
    clipper.execute_tree(ClipType::Difference, rule, &mut tree, &mut Paths64::new());

    let ring = |&node: &usize| from_grid(tree.nodes[node].polygon());
    let (mut islands, mut outlines) = (Vec::new(), tree.root().children().to_vec());
    while let Some(outline) = outlines.pop() {
        let holes = tree.nodes[outline].children();
        outlines.extend(holes.iter().flat_map(|&hole| tree.nodes[hole].children()));
        islands.push(Island { outline: ring(&outline), holes: holes.iter().map(ring).collect() });
    }
    islands
}

fn all_to_grid<'a>(rings: impl IntoIterator<Item = &'a Ring>) -> Result<Paths64, OutOfRange> {
    rings.into_iter().map(|ring| to_grid(ring)).collect()
}

fn to_grid(points: &[Point]) -> Result<Path64, OutOfRange> {
    let snap = |coordinate| Ok((in_range(coordinate)? * GRID).round() as i64);
    points.iter().map(|point| Ok(Point64::new(snap(point.x)?, snap(point.y)?))).collect()
}

fn from_grid(path: &Path64) -> Ring {
    path.iter().map(|point| Point::new(point.x as f64 / GRID, point.y as f64 / GRID)).collect()
}
