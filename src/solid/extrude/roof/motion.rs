//! Defines the lines of a wavefront, which move inward at unit speed, and the points in which they cross.
//!
//! Time is the roof's height: the line at time `t` is the contour of its face at the height `t`.

use super::wide::Wide;

pub type Vector = [Wide; 2];

fn dot(a: Vector, b: Vector) -> Wide {
    a[0] * b[0] + a[1] * b[1]
}

fn cross(a: Vector, b: Vector) -> Wide {
    a[0] * b[1] - a[1] * b[0]
}

fn difference(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1]]
}

/// The vector whose dot products with `rows` are `values`, by Cramer's rule.
fn solve([a, b]: [Vector; 2], values: [Wide; 2]) -> Vector {
    let determinant = cross(a, b);
    [values[0] * b[1] - values[1] * a[1], values[1] * a[0] - values[0] * b[0]].map(|it| it / determinant)
}

/// The points `p` for which `normal · p = offset + time`.
#[derive(Clone, Copy)]
pub struct Line {
    normal: Vector,
    offset: Wide,
}

impl Line {
    /// The line that starts on an edge, and moves to its left.
    pub fn through(start: Vector, end: Vector) -> Line {
        let [x, y] = difference(end, start);
        let length = (x * x + y * y).sqrt();
        let normal = [-y / length, x / length];
        Line { normal, offset: dot(normal, start) }
    }

    /// The place and the time at which three lines pass through one point.
    pub fn meeting([a, b, c]: [Line; 3]) -> [f64; 3] {
        let rows = [b, c].map(|other| difference(a.normal, other.normal));
        let point = solve(rows, [a.offset - b.offset, a.offset - c.offset]);
        [point[0].high, point[1].high, (dot(a.normal, point) - a.offset).high]
    }

    /// The sine of the angle by which the outline turns left from this line to the next.
    pub fn turn_to(&self, next: &Line) -> f64 {
        cross(self.normal, next.normal).high
    }

    /// A coordinate that grows in the direction of the edge.
    pub fn along(&self, point: Vector) -> Wide {
        cross(point, self.normal)
    }

    /// How far a point lies ahead of the line at a time, in plain precision.
    pub fn rough_gap(&self, [x, y, time]: [f64; 3]) -> f64 {
        self.normal[0].high * x + self.normal[1].high * y - self.offset.high - time
    }

    /// When a point that comes from ahead reaches the line, if it does.
    pub fn reached_by(&self, point: &Motion) -> Option<Wide> {
        let closing = Wide::ONE - dot(self.normal, point.velocity);
        (closing > Wide::ZERO).then(|| (dot(self.normal, point.origin) - self.offset) / closing)
    }

    /// When the ends of an edge on this line meet, if the edge shrinks.
    pub fn collapse(&self, start: &Motion, end: &Motion) -> Option<Wide> {
        let closing = self.along(difference(start.velocity, end.velocity));
        (closing > Wide::ZERO).then(|| self.along(difference(end.origin, start.origin)) / closing)
    }
}

/// A point that moves at a constant velocity.
#[derive(Clone, Copy)]
pub struct Motion {
    origin: Vector,
    velocity: Vector,
}

impl Motion {
    /// The point in which two lines cross.
    pub fn between(a: &Line, b: &Line) -> Motion {
        let rows = [a.normal, b.normal];
        Motion { origin: solve(rows, [a.offset, b.offset]), velocity: solve(rows, [Wide::ONE; 2]) }
    }

    pub fn at(&self, time: Wide) -> Vector {
        [0, 1].map(|axis| self.origin[axis] + self.velocity[axis] * time)
    }

    pub fn speed(&self) -> f64 {
        self.velocity[0].high.hypot(self.velocity[1].high)
    }
}
