//! Fills a face with holes in one sweep from left to right (Hertel and Mehlhorn, "Fast triangulation of the plane with
//! respect to simple polygons", 1985).
//!
//! The sweep line meets the face in some intervals. To the left of each is a chain of corners that still need
//! triangles. Each new corner joins a chain, and gets a triangle with every link of the chain that it sees.

use super::turn::Turn;
use crate::polyhedron::{NONE, Side};

struct Corner {
    vertex: u32,
    position: [f64; 2],
    /// The neighbouring corners along the outline. The side that leads to `next` has the number of this corner.
    previous: u32,
    next: u32,
    /// The interval that this side bounds, while the sweep line crosses it.
    interval: u32,
}

/// A corner in a chain, with the links below and above it.
#[derive(Clone, Copy)]
struct Link {
    corner: u32,
    neighbours: [u32; 2],
}

/// The two ends of an interval or a chain.
const LOWER: usize = 0;
const UPPER: usize = 1;

#[derive(Clone, Copy)]
struct Interval {
    /// The sides that bound it.
    sides: [u32; 2],
    /// The links at the ends of its chain.
    ends: [u32; 2],
    /// The link that the sweep has passed last. A corner that appears inside the interval is sure to see it.
    latest: u32,
}

struct Sweep {
    corners: Vec<Corner>,
    links: Vec<Link>,
    intervals: Vec<Interval>,
    /// The intervals on the sweep line, from the bottom up.
    open: Vec<u32>,
    triangles: Vec<[u32; 3]>,
}

/// The triangles, or `None` if the outlines touch or cross, or a triangle would have next to no area.
pub fn triangles(sides: &[Side], position: &impl Fn(u32) -> [f64; 2]) -> Option<Vec<[u32; 3]>> {
    let corners = corners(sides, position)?;
    let mut order: Vec<_> =
        (0u32..).zip(&corners).map(|(number, it)| (it.position.map(ordinal), number)).collect();
    order.sort_unstable();
    let (links, triangles) = (Vec::with_capacity(2 * sides.len()), Vec::with_capacity(sides.len()));
    let mut sweep = Sweep { corners, links, intervals: vec![], open: vec![], triangles };
    order.into_iter().try_for_each(|(_, corner)| sweep.pass(corner))?;
    Some(sweep.triangles)
}

fn corners(sides: &[Side], position: &impl Fn(u32) -> [f64; 2]) -> Option<Vec<Corner>> {
    let corner = |&[vertex, _]: &Side| Corner {
        vertex,
        position: position(vertex),
        previous: 0,
        next: 0,
        interval: NONE,
    };
    let mut corners: Vec<_> = sides.iter().map(corner).collect();
    // Sorted by their starts and by their ends, the sides that follow each other are at the same places.
    let [leaving, arriving] = [0, 1].map(|end| {
        let mut keys: Vec<u64> =
            (0..).zip(sides).map(|(number, side)| u64::from(side[end]) << 32 | number).collect();
        keys.sort_unstable();
        keys
    });
    if leaving.windows(2).any(|pair| pair[0] >> 32 == pair[1] >> 32) {
        return None;
    }
    for (leaving, arriving) in leaving.into_iter().zip(arriving) {
        corners[leaving as u32 as usize].previous = arriving as u32;
        corners[arriving as u32 as usize].next = leaving as u32;
    }
    Some(corners)
}

/// An integer that sorts as the number does.
fn ordinal(number: f64) -> i64 {
    let bits = (number + 0.0).to_bits() as i64;
    bits ^ (bits >> 63 & i64::MAX)
}

impl Sweep {
    fn pass(&mut self, corner: u32) -> Option<()> {
        // Sides run counter-clockwise, so the lower side of an interval runs to the right.
        let Corner { previous, interval: below, .. } = self.corners[corner as usize];
        let above = self.corners[previous as usize].interval;
        match (below != NONE, above != NONE) {
            (false, false) => return self.start(corner),
            (false, true) => _ = self.extend(above, LOWER, corner),
            (true, false) => _ = self.extend(below, UPPER, corner),
            (true, true) if below == above => return self.close(above, corner),
            (true, true) => return self.merge([below, above], corner),
        }
        if above != NONE {
            self.bound(above, LOWER, corner)
        } else {
            self.bound(below, UPPER, previous)
        }
        Some(())
    }

    /// Passes a corner whose sides both lead to the right. It begins an interval, or divides one.
    fn start(&mut self, corner: u32) -> Option<()> {
        let Corner { previous, next, .. } = self.corners[corner as usize];
        let place = self.open.partition_point(|&interval| {
            let side = self.intervals[interval as usize].sides[LOWER];
            self.turn([side, self.corners[side as usize].next, corner]).is_left()
        });
        let new = self.intervals.len() as u32;
        if self.turn([previous, corner, next]).is_left() {
            let link = self.link(corner, [NONE; 2]);
            self.intervals.push(Interval { sides: [NONE; 2], ends: [link; 2], latest: link });
            self.bound(new, UPPER, previous);
        } else {
            // Cut the chain at its latest link, of which each half gets a copy.
            let old = *self.open.get(place.checked_sub(1)?)?;
            let Interval { sides, ends, latest } = self.intervals[old as usize];
            let Link { corner: seen, neighbours: [_, higher] } = self.links[latest as usize];
            let copy = self.link(seen, [NONE, higher]);
            if higher != NONE {
                self.links[higher as usize].neighbours[LOWER] = copy;
            }
            let top = if higher == NONE { copy } else { ends[UPPER] };
            self.intervals.push(Interval { sides, ends: [copy, top], latest: copy });
            self.intervals[old as usize].ends[UPPER] = latest;
            self.bound(new, UPPER, sides[UPPER]);
            self.bound(old, UPPER, previous);
            self.extend(old, UPPER, corner);
            self.extend(new, LOWER, corner);
        }
        self.bound(new, LOWER, corner);
        self.open.insert(place, new);
        Some(())
    }

    fn merge(&mut self, [below, above]: [u32; 2], corner: u32) -> Option<()> {
        let (joint, twin) = (self.extend(below, UPPER, corner), self.extend(above, LOWER, corner));
        let (higher, upper) = (self.links[twin as usize].neighbours[UPPER], self.intervals[above as usize]);
        self.links[joint as usize].neighbours[UPPER] = higher;
        self.links[higher as usize].neighbours[LOWER] = joint;
        self.intervals[below as usize].ends[UPPER] = upper.ends[UPPER];
        self.bound(below, UPPER, upper.sides[UPPER]);
        self.remove(above)
    }

    fn close(&mut self, interval: u32, corner: u32) -> Option<()> {
        // The last corner must see the whole chain.
        let link = self.extend(interval, LOWER, corner);
        let is_filled =
            self.links[link as usize].neighbours[UPPER] == self.intervals[interval as usize].ends[UPPER];
        self.remove(interval).filter(|()| is_filled)
    }

    /// Adds a corner at one end of a chain, makes the triangles that it sees, and returns its link.
    fn extend(&mut self, interval: u32, end: usize, corner: u32) -> u32 {
        let Interval { ends, .. } = self.intervals[interval as usize];
        let mut near = ends[end];
        while near != ends[1 - end] {
            let far = self.links[near as usize].neighbours[1 - end];
            let [a, b] = [near, far].map(|link| self.links[link as usize].corner);
            let triangle = if end == LOWER { [b, a, corner] } else { [corner, a, b] };
            if !self.turn(triangle).is_ear() {
                break;
            }
            self.triangles.push(triangle.map(|it| self.corners[it as usize].vertex));
            near = far;
        }
        let link = self.link(corner, if end == LOWER { [NONE, near] } else { [near, NONE] });
        self.links[near as usize].neighbours[end] = link;
        let interval = &mut self.intervals[interval as usize];
        (interval.ends[end], interval.latest) = (link, link);
        link
    }

    fn bound(&mut self, interval: u32, end: usize, side: u32) {
        self.intervals[interval as usize].sides[end] = side;
        self.corners[side as usize].interval = interval;
    }

    fn link(&mut self, corner: u32, neighbours: [u32; 2]) -> u32 {
        self.links.push(Link { corner, neighbours });
        self.links.len() as u32 - 1
    }

    fn remove(&mut self, interval: u32) -> Option<()> {
        self.open.remove(self.open.iter().position(|&it| it == interval)?);
        Some(())
    }

    fn turn(&self, corners: [u32; 3]) -> Turn {
        Turn::of(corners.map(|corner| self.corners[corner as usize].position))
    }
}
