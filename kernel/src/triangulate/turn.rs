//! Measures how a path of three points turns at the second.

/// A triangle that is less high than this fraction of its length has no area in single precision.
const LEAST_HEIGHT: f64 = 1e-7;

pub struct Turn {
    /// The cross product of the two steps.
    cross: f64,
    /// The sum of their squared lengths.
    size: f64,
}

impl Turn {
    #[inline]
    pub fn of([a, b, c]: [[f64; 2]; 3]) -> Turn {
        let ([x, y], [u, v]) = ([b[0] - a[0], b[1] - a[1]], [c[0] - b[0], c[1] - b[1]]);
        Turn { cross: x * v - y * u, size: x * x + y * y + u * u + v * v }
    }

    pub fn is_left(&self) -> bool {
        self.cross > 0.0
    }

    /// Whether the points make a counter-clockwise triangle with an area.
    #[inline]
    pub fn is_ear(&self) -> bool {
        self.cross > LEAST_HEIGHT * self.size
    }
}
