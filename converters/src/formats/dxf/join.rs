//! Joins the loose lines of a DXF file into trails, wherever their ends meet.
//!
//! End points are snapped to a grid, which makes the lines the edges of a graph. Walks through the graph then
//! use each edge once. Four separate LINE entities around a square become one closed trail, in whatever order
//! and direction the file lists them.

use std::collections::BTreeSet;

use kurbo::Point;
use rustc_hash::FxHashMap;

use crate::shared::drawing::area::{self, CLIPPER};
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
}

fn cell(point: Point) -> (i64, i64) {
    ((point.x * CELLS).round() as i64, (point.y * CELLS).round() as i64)
}

/// A graph whose edges are the lines of a drawing, and whose nodes are the points where they end.
#[derive(Default)]
pub(super) struct LineGraph<'a> {
    grid: SnapGrid,
    lines: Vec<GraphEdge<'a>>,
    /// For each node, the lines that end there.
    meeting: Vec<BTreeSet<usize>>,
}

struct GraphEdge<'a> {
    ends: [usize; 2],
    layer: &'a str,
}

/// A sequence of lines that are joined end to end. A closed trail ends where it starts.
pub(super) struct Trail<'a> {
    pub points: Vec<[f64; 2]>,
    /// The layer of its first line.
    pub layer: &'a str,
}

impl<'a> LineGraph<'a> {
    pub fn add(&mut self, chain: impl Iterator<Item = Point>, layer: &'a str) -> Result<(), OutOfRange> {
        let nodes: Vec<_> = chain.map(|point| self.grid.snap(point)).collect::<Result<_, _>>()?;
        self.meeting.resize_with(self.grid.points.len(), BTreeSet::new);
        for pair in nodes.windows(2).filter(|pair| pair[0] != pair[1]) {
            for &node in pair {
                self.meeting[node].insert(self.lines.len());
            }
            self.lines.push(GraphEdge { ends: [pair[0], pair[1]], layer });
        }
        Ok(())
    }

    /// The layer of the first line that ends at `point`.
    pub fn layer_at(&self, [x, y]: [f64; 2]) -> Option<&'a str> {
        let &node = self.grid.nodes.get(&cell(Point::new(x, y)))?;
        self.meeting[node].first().map(|&line| self.lines[line].layer)
    }

    /// Uses each line once: first in the trails that start at a loose end, then in the rest.
    /// Where lines fork, the choice decides what is filled; as in OpenSCAD, the earliest line goes first.
    pub fn trails(&self) -> Vec<Trail<'a>> {
        let mut unused = self.meeting.clone();
        let mut trails = Vec::new();
        // Walk from each loose end.
        let mut candidates = BTreeSet::from_iter(0..self.lines.len());
        while let Some(line) = candidates.pop_first() {
            let is_loose = |&end: &usize| unused[end].len() == 1 && unused[end].contains(&line);
            if let Some(start) = self.lines[line].ends.into_iter().find(is_loose) {
                let nodes = self.follow(start, &mut unused);
                // A trail that runs through a fork can leave a new loose end there.
                candidates.extend(nodes.iter().filter_map(|&node| unused[node].first()));
                trails.push(self.trail(line, &nodes));
            }
        }
        // Walk the lines that are left, which form loops or run between forks.
        let has_loose_ends = !trails.is_empty();
        for (line, &GraphEdge { ends: [start, _], .. }) in self.lines.iter().enumerate() {
            if unused[start].contains(&line) {
                let mut trail = self.trail(line, &self.follow(start, &mut unused));
                // OpenSCAD treats a walk from one fork to another as a loop too, and so drops one of its
                // ends.
                if trail.points.first() != trail.points.last() {
                    let loses_last = !has_loose_ends && runs_counter_clockwise(&trail.points);
                    trail.points.remove(if loses_last { trail.points.len() - 1 } else { 0 });
                }
                trails.push(trail);
            }
        }
        trails
    }

    /// Walks from `node` along unused lines until there is none, and returns the nodes on the way.
    fn follow(&self, mut node: usize, unused: &mut [BTreeSet<usize>]) -> Vec<usize> {
        let mut nodes = vec![node];
        while let Some(line) = unused[node].pop_first() {
            let [a, b] = self.lines[line].ends;
            node = if a == node { b } else { a };
            unused[node].remove(&line);
            nodes.push(node);
        }
        nodes
    }

    fn trail(&self, first_line: usize, nodes: &[usize]) -> Trail<'a> {
        let points = nodes.iter().map(|&node| self.grid.point(node)).collect();
        Trail { points: area::coordinates(points), layer: self.lines[first_line].layer }
    }
}

/// Tells the orientation of a trail by the turn at its leftmost point, as if its two ends were one.
fn runs_counter_clockwise(points: &[[f64; 2]]) -> bool {
    let corner = (0..points.len()).min_by(|&a, &b| points[a][0].total_cmp(&points[b][0])).unwrap_or(0);
    let sides = points.len() - 1;
    let point = |index: usize| Point::new(points[index][0], points[index][1]);
    let [before, after] = [corner + sides - 1, corner + 1].map(|index| point(index % sides) - point(corner));
    before.angle() > after.angle()
}
