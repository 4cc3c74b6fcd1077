//! Booleans and offsets of polygons. This is the only file that calls `clipper2-rust`.
//!
//! Clipper computes with integers. Each function rounds its input to a grid of 2^27 steps in a unit,
//! which is OpenSCAD's grid, so shapes that touch there also touch here.

pub use clipper2_rust::{ClipType, EndType, FillRule, JoinType};
use clipper2_rust::{Clipper64, Path64, Paths64, Point64, PolyTree64, inflate_paths_64, simplify_path};

use super::ring::Ring;

/// The number of grid steps in one unit.
const STEPS: f64 = (1 << 27) as f64;

/// A corner within this many grid steps of a straight line is taken for a rounding error.
const COLLINEAR: f64 = 1.1415;

/// A coordinate that a [`Clipper`] does not accept.
#[derive(Debug, thiserror::Error)]
#[error("a coordinate is {coordinate:e}, past the limit of {limit:.1e}")]
pub struct OutOfRange {
    /// The coordinate that was refused.
    pub coordinate: f64,
    /// The largest magnitude that is accepted.
    pub limit: f64,
}

/// A connected area: an outline that runs counter-clockwise, and its holes, which run clockwise.
pub struct Island {
    /// The ring around it.
    pub outline: Ring,
    /// The rings around its holes.
    pub holes: Vec<Ring>,
}

/// The operations on polygons, for coordinates up to a limit.
#[derive(Clone, Copy)]
pub struct Clipper {
    /// The largest magnitude of a coordinate. Above 2^33, Clipper's integers could overflow.
    pub max_coordinate: f64,
}

impl Clipper {
    /// Returns `coordinate` if it is within the limit.
    pub fn check(self, coordinate: f64) -> Result<f64, OutOfRange> {
        let limit = self.max_coordinate;
        if coordinate.abs() <= limit { Ok(coordinate) } else { Err(OutOfRange { coordinate, limit }) }
    }

    /// Combines `subjects` with `clips`, and removes the corners that only rounding made.
    pub fn boolean<'a>(
        self,
        operation: ClipType,
        rule: FillRule,
        subjects: impl IntoIterator<Item = &'a Ring>,
        clips: &[Ring],
    ) -> Result<Vec<Ring>, OutOfRange> {
        let mut paths = Paths64::new();
        self.engine(subjects, clips)?.execute(operation, rule, &mut paths, None);
        Ok(simplified(&paths))
    }

    /// Moves the boundary of an area outward by `distance`, and removes the corners that only rounding
    /// made. `sagitta` is the largest gap between a round join and its arc, as a fraction of `distance`.
    pub fn offset(
        self,
        rings: &[Ring],
        distance: f64,
        join: JoinType,
        sagitta: f64,
    ) -> Result<Vec<Ring>, OutOfRange> {
        // The limit is so high that a sharp corner stays sharp however far it reaches.
        const MITER_LIMIT: f64 = 1e6;
        let steps = self.check(distance)? * STEPS;
        let (paths, tolerance) = (self.paths(rings)?, steps.abs() * sagitta);
        Ok(simplified(&inflate_paths_64(&paths, steps, join, EndType::Polygon, MITER_LIMIT, tolerance)))
    }

    /// Subtracts `clips` from `subjects`, and groups each outline of the result with its holes.
    pub fn islands<'a>(
        self,
        rule: FillRule,
        subjects: &[Ring],
        clips: impl IntoIterator<Item = &'a Ring>,
    ) -> Result<Vec<Island>, OutOfRange> {
        let mut tree = PolyTree64::new();
        self.engine(subjects, clips)?.execute_tree(
            ClipType::Difference,
            rule,
            &mut tree,
            &mut Paths64::new(),
        );

        // The levels of the tree alternate between outlines and holes.
        let ring = |&node: &usize| to_ring(tree.nodes[node].polygon());
        let (mut islands, mut outlines) = (Vec::new(), tree.root().children().to_vec());
        while let Some(outline) = outlines.pop() {
            let holes = tree.nodes[outline].children();
            outlines.extend(holes.iter().flat_map(|&hole| tree.nodes[hole].children()));
            islands.push(Island { outline: ring(&outline), holes: holes.iter().map(ring).collect() });
        }
        Ok(islands)
    }

    /// The outlines of the area that a pen of this width covers along an open polyline.
    pub(crate) fn stroke(
        self,
        line: &[[f64; 2]],
        width: f64,
        join: JoinType,
        cap: EndType,
    ) -> Result<Vec<Ring>, OutOfRange> {
        const MITER_LIMIT: f64 = 2.0;
        const DEFAULT_ARC_TOLERANCE: f64 = 0.0;
        let (lines, reach) = (vec![self.path(line)?], self.check(width)? / 2.0 * STEPS);
        let outlines = inflate_paths_64(&lines, reach, join, cap, MITER_LIMIT, DEFAULT_ARC_TOLERANCE);
        Ok(outlines.iter().map(to_ring).collect())
    }

    fn engine<'a, 'b>(
        self,
        subjects: impl IntoIterator<Item = &'a Ring>,
        clips: impl IntoIterator<Item = &'b Ring>,
    ) -> Result<Clipper64, OutOfRange> {
        let mut engine = Clipper64::new();
        engine.set_preserve_collinear(false);
        engine.add_subject(&self.paths(subjects)?);
        engine.add_clip(&self.paths(clips)?);
        Ok(engine)
    }

    fn paths<'a>(self, rings: impl IntoIterator<Item = &'a Ring>) -> Result<Paths64, OutOfRange> {
        rings.into_iter().map(|ring| self.path(ring)).collect()
    }

    fn path(self, points: &[[f64; 2]]) -> Result<Path64, OutOfRange> {
        let snap = |coordinate| Ok((self.check(coordinate)? * STEPS).round() as i64);
        points.iter().map(|&[x, y]| Ok(Point64::new(snap(x)?, snap(y)?))).collect()
    }
}

fn simplified(paths: &Paths64) -> Vec<Ring> {
    let paths = paths.iter().map(|path| simplify_path(path, COLLINEAR, true));
    paths.filter(|path| path.len() >= 3).map(|path| to_ring(&path)).collect()
}

fn to_ring(path: &Path64) -> Ring {
    path.iter().map(|point| [point.x as f64 / STEPS, point.y as f64 / STEPS]).collect()
}
