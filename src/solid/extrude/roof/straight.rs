//! Finds the faces of a roof from the straight skeleton of its footprint (Aichholzer and others, 1995).
//!
//! All edges move inward at one speed, as a wavefront whose vertices trace the ridges. Two kinds of event
//! change the wavefront: an edge collapses, or a reflex vertex runs into an edge and splits it.
//!
//! Real shapes are full of events that coincide, and of parallel edges that meet all along. Instead of telling
//! those cases apart by tolerances, the corners are shaken by a tiny amount, which leaves no coincidence, and
//! the events are ordered in a precision that is far finer still.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand_mt::Mt64;
use rustc_hash::FxHashMap;

use super::footprint::Footprint;
use super::motion::{Line, Motion, Vector};
use super::surface::Surface;
use super::wide::Wide;

/// How far the corners are shaken. `Wide` must be able to resolve the square of this.
const SHAKE: f64 = 1.0 / (1u64 << 38) as f64;

/// A bound on what the shaking does to a node whose faces meet at fair angles.
const BLUR: f64 = 64.0 * SHAKE;

/// A length or an angle that is far too large to come from shaking or rounding.
const DISTINCT: f64 = 1e-4;

/// A bound on the error of [`Line::rough_gap`].
const ROUGH: f64 = 1e-14;

/// Returns the faces, or `None` if the shaking has happened to leave a coincidence.
pub fn surface(footprint: &Footprint) -> Option<Surface> {
    Wavefront::new(footprint).propagate(footprint)
}

struct Vertex {
    /// The lines of the edges that end and start here.
    lines: [usize; 2],
    motion: Motion,
    previous: usize,
    next: usize,
    /// The node at which its ridge starts.
    birth: usize,
    is_alive: bool,
    /// For a reflex vertex, the lines that it will cross until the time `horizon`, the earliest last.
    ahead: Vec<u32>,
    horizon: Wide,
    /// How far along its path it will look next.
    sight: f64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// The edge between two vertices has no length.
    Collapse(usize, usize),
    /// A reflex vertex reaches the next line ahead of it, or else its horizon.
    Advance(usize),
}

struct Wavefront {
    lines: Vec<Line>,
    unshaken: Vec<Line>,
    vertices: Vec<Vertex>,
    /// For each line, the vertices at which an edge on it starts, or did.
    starts: Vec<Vec<usize>>,
    events: BinaryHeap<Reverse<(Wide, Event)>>,
    /// For a line and a node, the next node around the face of that line.
    ridges: FxHashMap<(usize, usize), usize>,
    surface: Surface,
}

impl Wavefront {
    fn new(footprint: &Footprint) -> Wavefront {
        let (corners, mut random) = (&footprint.corners, Mt64::new_unseeded());
        let mut lines = |shake: f64| {
            let mut shaken = |x| Wide::sum(x, shake * (random.next_u64() as f64 / u64::MAX as f64 - 0.5));
            let points: Vec<Vector> =
                corners.iter().map(|it| [shaken(it.site.x), shaken(it.site.y)]).collect();
            corners
                .iter()
                .zip(&points)
                .map(|(corner, &start)| Line::through(start, points[corner.next]))
                .collect()
        };
        let mut front = Wavefront {
            lines: lines(SHAKE),
            unshaken: lines(0.0),
            vertices: vec![],
            starts: vec![vec![]; corners.len()],
            events: BinaryHeap::new(),
            ridges: FxHashMap::default(),
            surface: Surface::over(footprint),
        };
        for (index, corner) in corners.iter().enumerate() {
            front.add_vertex([corner.previous, index], [corner.previous, corner.next], index, Wide::ZERO);
        }
        (0..corners.len()).for_each(|vertex| front.expect_collapse(vertex));
        front
    }

    /// Runs all events, and returns the faces unless they do not close.
    fn propagate(mut self, footprint: &Footprint) -> Option<Surface> {
        while let Some(Reverse((time, event))) = self.events.pop() {
            match event {
                Event::Collapse(start, end) => self.collapse(start, end, time),
                Event::Advance(vertex) if self.vertices[vertex].is_alive => self.advance(vertex, time)?,
                Event::Advance(_) => {}
            }
            // Each split makes two vertices and uses up a reflex one, and each collapse leaves one fewer.
            if self.vertices.len() > 6 * self.lines.len() {
                return None;
            }
        }
        for (line, corner) in footprint.corners.iter().enumerate() {
            let (mut face, mut node) = (vec![line], corner.next);
            while node != line {
                face.push(node);
                node = self.ridges.remove(&(line, node))?;
            }
            self.surface.slopes.push(face);
        }
        let is_inside = self.surface.nodes.as_flattened().iter().all(|coordinate| coordinate.abs() < 2.0);
        (is_inside && self.ridges.is_empty()).then_some(self.surface)
    }

    fn collapse(&mut self, start: usize, end: usize, time: Wide) {
        let (first, second) = (&self.vertices[start], &self.vertices[end]);
        if !first.is_alive || !second.is_alive || first.next != end {
            return;
        }
        let (before, after) = (first.previous, second.next);
        let node = self.add_node([first.lines[0], first.lines[1], second.lines[1]]);
        self.end_ridge(start, node);
        self.end_ridge(end, node);
        // The three edges of a triangle vanish together.
        if before == after {
            return self.end_ridge(before, node);
        }
        self.join(before, after, node, time);
        let joint = self.vertices[before].next;
        if let Some(start) = [before, joint].into_iter().find(|&start| self.is_remnant(start, time)) {
            self.collapse(start, self.vertices[start].next, time);
        }
    }

    /// Whether only the shaking has kept an edge from collapsing with its neighbour, in a hollow of the outline.
    /// There it would grow again, and make the roof over a symmetric shape lopsided.
    fn is_remnant(&self, start: usize, time: Wide) -> bool {
        let Vertex { lines: [before, own], previous, next: end, .. } = self.vertices[start];
        let length = |start: usize| {
            let Vertex { lines: [_, line], next, .. } = self.vertices[start];
            let [from, to] =
                [start, next].map(|it| self.lines[line].along(self.vertices[it].motion.at(time)));
            (to - from).high
        };
        let [before, own, after] = [before, own, self.vertices[end].lines[1]].map(|line| &self.lines[line]);
        before.turn_to(own) * own.turn_to(after) < 0.0
            && before.turn_to(after) < -DISTINCT
            && length(start) < BLUR
            && length(previous).min(length(end)) > DISTINCT
    }

    /// Takes a reflex vertex to the next line that it crosses, and splits the edge there if there is one.
    /// Returns `None` if the vertex has left the footprint.
    fn advance(&mut self, index: usize, time: Wide) -> Option<()> {
        match self.vertices[index].ahead.pop().map(|line| line as usize) {
            None => self.look_ahead(index)?,
            Some(line) => {
                if let Some(start) = self.edge_under(index, line, time) {
                    let Vertex { lines: [incoming, outgoing], previous, next, .. } = self.vertices[index];
                    let (node, end) = (self.add_node([incoming, outgoing, line]), self.vertices[start].next);
                    self.end_ridge(index, node);
                    self.join(previous, end, node, time);
                    self.join(start, next, node, time);
                    return Some(());
                }
            }
        }
        let Vertex { ahead, motion, horizon, .. } = &self.vertices[index];
        let crossing = ahead.last().and_then(|&line| self.lines[line as usize].reached_by(motion));
        self.events.push(Reverse((crossing.unwrap_or(*horizon), Event::Advance(index))));
        Some(())
    }

    /// Lists the lines that a vertex crosses on the next stretch of its path. Most vertices end early, so the
    /// stretches start short, and double.
    fn look_ahead(&mut self, index: usize) -> Option<()> {
        let vertex = &mut self.vertices[index];
        let (from, until) =
            (vertex.horizon, vertex.horizon + Wide::from(vertex.sight / vertex.motion.speed()));
        let [near, far] = [from, until].map(|time| {
            let [x, y] = vertex.motion.at(time);
            [x.high, y.high, time.high]
        });
        let mut crossings = vec![];
        for (number, line) in self.lines.iter().enumerate() {
            if line.rough_gap(near) > -ROUGH && line.rough_gap(far) < ROUGH && !vertex.lines.contains(&number)
            {
                let time = line.reached_by(&vertex.motion).filter(|&time| from < time && time <= until);
                crossings.extend(time.map(|time| (time, number as u32)));
            }
        }
        crossings.sort_unstable();
        vertex.ahead = crossings.iter().rev().map(|&(_, line)| line).collect();
        (vertex.horizon, vertex.sight) = (until, 2.0 * vertex.sight);
        (vertex.sight < 16.0).then_some(())
    }

    /// The start of the edge on `line` that a vertex touches at `time`. To reach the next edge but one is no
    /// split, since the edge between collapses at that moment.
    fn edge_under(&self, index: usize, line: usize, time: Wide) -> Option<usize> {
        let along = |vertex: usize| self.lines[line].along(self.vertices[vertex].motion.at(time));
        let Vertex { previous, next, .. } = self.vertices[index];
        self.starts[line].iter().copied().find(|&start| {
            let Vertex { is_alive, next: end, .. } = self.vertices[start];
            is_alive && start != next && end != previous && (along(start)..along(end)).contains(&along(index))
        })
    }

    /// Puts a new vertex between the edge that starts at `before` and the one that ends at `after`.
    fn join(&mut self, before: usize, after: usize, node: usize, time: Wide) {
        let lines = [self.vertices[before].lines[1], self.vertices[after].lines[0]];
        let vertex = self.add_vertex(lines, [before, after], node, time);
        self.vertices[before].next = vertex;
        self.vertices[after].previous = vertex;
        self.expect_collapse(before);
        self.expect_collapse(vertex);
    }

    fn add_vertex(
        &mut self,
        lines: [usize; 2],
        [previous, next]: [usize; 2],
        birth: usize,
        time: Wide,
    ) -> usize {
        let (index, [incoming, outgoing]) = (self.vertices.len(), lines.map(|line| &self.lines[line]));
        if incoming.turn_to(outgoing) < 0.0 {
            self.events.push(Reverse((time, Event::Advance(index))));
        }
        self.starts[lines[1]].push(index);
        self.vertices.push(Vertex {
            lines,
            motion: Motion::between(incoming, outgoing),
            previous,
            next,
            birth,
            is_alive: true,
            ahead: vec![],
            horizon: time,
            sight: (64.0 / self.lines.len() as f64).min(0.25),
        });
        index
    }

    fn expect_collapse(&mut self, start: usize) {
        let Vertex { lines: [_, line], motion, next, .. } = &self.vertices[start];
        let time = self.lines[*line].collapse(motion, &self.vertices[*next].motion);
        self.events.extend(time.map(|time| Reverse((time, Event::Collapse(start, *next)))));
    }

    /// Adds the node in which three faces meet. The shaking is taken out of it, so that a ridge which should be
    /// at a round height is.
    fn add_node(&mut self, lines: [usize; 3]) -> usize {
        let [shaken, exact] =
            [&self.lines, &self.unshaken].map(|all| Line::meeting(lines.map(|line| all[line])));
        let is_close = (0..3).all(|axis| (shaken[axis] - exact[axis]).abs() < BLUR);
        self.surface.add_node(if is_close { exact } else { shaken.map(|it| (it / BLUR).round() * BLUR) })
    }

    /// Ends a vertex at a node. Its path is a ridge between the faces of its two lines.
    fn end_ridge(&mut self, index: usize, node: usize) {
        let vertex = &mut self.vertices[index];
        (vertex.is_alive, vertex.ahead) = (false, vec![]);
        self.ridges.insert((vertex.lines[0], vertex.birth), node);
        self.ridges.insert((vertex.lines[1], node), vertex.birth);
    }
}
