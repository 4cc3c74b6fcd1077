//! Joins loose lines where their ends meet.

use std::collections::BTreeSet;

use kurbo::Point;
use rustc_hash::FxHashMap;

use crate::shared::drawing::area::{self, OutOfRange};

/// Cells in a millimetre, as in OpenSCAD.
const CELLS: f64 = 1024.0;

/// A cell itself, then those beside it, then those at its corners.
const NEARBY: [(i64, i64); 9] =
    [(0, 0), (-1, 0), (0, -1), (0, 1), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1)];

/// Makes one node of points that nearly coincide. Nodes are numbered from zero, in order.
#[derive(Default)]
pub(super) struct Grid {
    nodes: FxHashMap<(i64, i64), usize>,
    points: Vec<Point>,
}

impl Grid {
    pub fn snap(&mut self, point: Point) -> Result<usize, OutOfRange> {
        let (x, y) = cell(Point::new(area::in_range(point.x)?, area::in_range(point.y)?));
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

/// Lines on layers, and where they meet.
#[derive(Default)]
pub(super) struct Network<'a> {
    grid: Grid,
    lines: Vec<Line<'a>>,
    /// For each node, the lines that end there.
    meeting: Vec<BTreeSet<usize>>,
}

struct Line<'a> {
    ends: [usize; 2],
    layer: &'a str,
}

/// Lines joined end to end. A closed one ends where it starts.
pub(super) struct Trail<'a> {
    pub points: Vec<Point>,
    /// The layer of its first line.
    pub layer: &'a str,
}

impl<'a> Network<'a> {
    pub fn add(&mut self, chain: impl Iterator<Item = Point>, layer: &'a str) -> Result<(), OutOfRange> {
        let nodes: Vec<_> = chain.map(|point| self.grid.snap(point)).collect::<Result<_, _>>()?;
        self.meeting.resize_with(self.grid.points.len(), BTreeSet::new);
        for pair in nodes.windows(2).filter(|pair| pair[0] != pair[1]) {
            for &node in pair {
                self.meeting[node].insert(self.lines.len());
            }
            self.lines.push(Line { ends: [pair[0], pair[1]], layer });
        }
        Ok(())
    }

    /// The layer of the first line that ends at `point`.
    pub fn layer_at(&self, point: Point) -> Option<&'a str> {
        let &node = self.grid.nodes.get(&cell(point))?;
        self.meeting[node].first().map(|&line| self.lines[line].layer)
    }

    /// Uses each line once: first in the trails that start at a loose end, then in the rest.
    /// Where lines fork, the choice decides what is filled; as in OpenSCAD, the earliest line goes first.
    pub fn trails(&self) -> Vec<Trail<'a>> {
        let mut unused = self.meeting.clone();
        let mut trails = Vec::new();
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
        let has_loose_ends = !trails.is_empty();
        for (line, &Line { ends: [start, _], .. }) in self.lines.iter().enumerate() {
            if unused[start].contains(&line) {
                let mut trail = self.trail(line, &self.follow(start, &mut unused));
                // OpenSCAD takes a walk from one fork to another for a loop too, so it loses an end.
                if trail.points.first() != trail.points.last() {
                    let loses_last = !has_loose_ends && runs_counter_clockwise(&trail.points);
                    trail.points.remove(if loses_last { trail.points.len() - 1 } else { 0 });
                }
                trails.push(trail);
            }
        }
        trails
    }

    /// The nodes on a walk that takes unused lines until it finds none.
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
        Trail { points, layer: self.lines[first_line].layer }
    }
}

/// Judges by the turn at the leftmost point, as if the two ends were one.
fn runs_counter_clockwise(points: &[Point]) -> bool {
    let corner = (0..points.len()).min_by(|&a, &b| points[a].x.total_cmp(&points[b].x)).unwrap_or(0);
    let sides = points.len() - 1;
    let [before, after] =
        [corner + sides - 1, corner + 1].map(|index| points[index % sides] - points[corner]);
    before.angle() > after.angle()
}
