//! Merges the ends of lines that nearly meet, by snapping them to a grid.

use kurbo::Point;
use rustc_hash::FxHashMap;

use crate::shared::drawing::area::CLIPPER;
use crate::shared::drawing::planar::clipper::OutOfRange;

/// The number of grid cells in a millimetre, as in OpenSCAD.
const CELLS: f64 = 1024.0;

/// The cells in which a point looks for a node: its own, then those beside it, then those at its corners.
const NEARBY: [(i64, i64); 9] =
    [(0, 0), (-1, 0), (0, -1), (0, 1), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1)];

/// Merges points that nearly coincide into nodes, which are numbered in the order of their first use.
#[derive(Default)]
pub(super) struct SnapGrid {
    nodes: FxHashMap<(i64, i64), usize>,
    points: Vec<Point>,
}

impl SnapGrid {
    pub fn snap(&mut self, point: Point) -> Result<usize, OutOfRange> {
        let (x, y) = cell(Point::new(CLIPPER.check(point.x)?, CLIPPER.check(point.y)?));
        if let Some(&node) = NEARBY.iter().find_map(|(dx, dy)| self.nodes.get(&(x + dx, y + dy))) {
            return Ok(node);
        }
        self.nodes.insert((x, y), self.points.len());
        self.points.push(Point::new(x as f64 / CELLS, y as f64 / CELLS));
        Ok(self.points.len() - 1)
    }

    pub fn point(&self, node: usize) -> Point {
        self.points[node]
    }

    /// The node in the very cell of `point`.
    pub fn node_at(&self, point: Point) -> Option<usize> {
        self.nodes.get(&cell(point)).copied()
    }

    pub fn node_count(&self) -> usize {
        self.points.len()
    }
}

fn cell(point: Point) -> (i64, i64) {
    ((point.x * CELLS).round() as i64, (point.y * CELLS).round() as i64)
}
