//! Joins the loose lines of a DXF file into trails, wherever their ends meet.
//!
//! End points are snapped to a grid, which makes the lines the edges of a graph. Walks through the graph then
//! use each edge once. Four separate LINE entities around a square become one closed trail, in whatever order
//! and direction the file lists them.

use std::collections::BTreeSet;

use kurbo::Point;

use super::snap::SnapGrid;
use crate::shared::drawing::area;
use crate::shared::drawing::planar::clipper::OutOfRange;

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
        self.meeting.resize_with(self.grid.node_count(), BTreeSet::new);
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
        let node = self.grid.node_at(Point::new(x, y))?;
        self.meeting[node].first().map(|&line| self.lines[line].layer)
    }

    /// Splits the graph into trails that use each line once: first those from loose ends, then the rest.
    pub fn trails(&self) -> Vec<Trail<'a>> {
        let mut remainder = Remainder { lines: &self.lines, meeting: self.meeting.clone() };
        let tails = remainder.take_tails();
        let cores = remainder.take_cores();
        let has_tails = !tails.is_empty();
        let cores = cores.iter().map(|walk| self.trail(walk).into_polygon(has_tails));
        tails.iter().map(|walk| self.trail(walk)).chain(cores).collect()
    }

    fn trail(&self, walk: &Walk) -> Trail<'a> {
        let points = walk.nodes.iter().map(|&node| self.grid.point(node)).collect();
        Trail { points: area::coordinates(points), layer: self.lines[walk.first_line].layer }
    }
}

struct Walk {
    first_line: usize,
    nodes: Vec<usize>,
}

/// The part of a graph that no walk has taken yet.
struct Remainder<'g> {
    lines: &'g [GraphEdge<'g>],
    /// For each node, the remaining lines that end there.
    meeting: Vec<BTreeSet<usize>>,
}

impl Remainder<'_> {
    /// Takes walks from loose ends until there is no loose end.
    fn take_tails(&mut self) -> Vec<Walk> {
        let (mut walks, mut pending) = (Vec::new(), BTreeSet::from_iter(0..self.lines.len()));
        while let Some(line) = pending.pop_first() {
            let is_loose = |&end: &usize| self.meeting[end].iter().eq([&line]);
            if let Some(start) = self.lines[line].ends.into_iter().find(is_loose) {
                let walk = self.take_walk(line, start);
                // A walk that runs through a fork can leave a new loose end there.
                pending.extend(walk.nodes.iter().filter_map(|&node| self.meeting[node].first()));
                walks.push(walk);
            }
        }
        walks
    }

    /// Takes all that is left, in walks that return to their start or run from one fork to another.
    fn take_cores(&mut self) -> Vec<Walk> {
        let starts = self.lines.iter().map(|line| line.ends[0]).enumerate();
        let take = |(line, start): (usize, usize)| {
            self.meeting[start].contains(&line).then(|| self.take_walk(line, start))
        };
        starts.filter_map(take).collect()
    }

    /// Walks from `start` until no line goes on. At a fork it takes the line that comes first in the file,
    /// which gives the areas that OpenSCAD fills.
    fn take_walk(&mut self, first_line: usize, start: usize) -> Walk {
        let step = |&node: &usize| {
            let line = self.meeting[node].pop_first()?;
            let next = self.lines[line].ends.into_iter().find(|&end| end != node)?;
            self.meeting[next].remove(&line);
            Some(next)
        };
        Walk { first_line, nodes: std::iter::successors(Some(start), step).collect() }
    }
}

impl Trail<'_> {
    /// The polygon that OpenSCAD fills for a trail without a loose end.
    ///
    /// One that runs from fork to fork lacks one of its ends there, which is why two squares with a common
    /// side come out as one and a half. Which end it lacks depends on the direction of the trail, and on
    /// whether the drawing `has_tails`.
    fn into_polygon(mut self, has_tails: bool) -> Self {
        if self.points.first() != self.points.last() {
            let loses_last = !has_tails && runs_counter_clockwise(&self.points);
            self.points.remove(if loses_last { self.points.len() - 1 } else { 0 });
        }
        self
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
