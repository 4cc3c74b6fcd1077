//! Defines a number of about 32 digits as the sum of two `f64`, after Dekker's "double-length" arithmetic.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub struct Wide {
    /// The nearest `f64`.
    pub high: f64,
    low: f64,
}

impl Wide {
    pub const ZERO: Wide = Wide { high: 0.0, low: 0.0 };
    pub const ONE: Wide = Wide { high: 1.0, low: 0.0 };

    /// The exact sum of two numbers.
    pub fn sum(a: f64, b: f64) -> Wide {
        let high = a + b;
        let from_b = high - a;
        Wide { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// One step of Newton's method doubles the digits of the plain root.
    pub fn sqrt(self) -> Wide {
        let root = Wide::from(self.high.sqrt());
        Wide::sum(root.high, (self - root * root).high / (2.0 * root.high))
    }
}

impl From<f64> for Wide {
    fn from(high: f64) -> Wide {
        Wide { high, low: 0.0 }
    }
}

impl Add for Wide {
    type Output = Wide;

    fn add(self, other: Wide) -> Wide {
        let (highs, lows) = (Wide::sum(self.high, other.high), Wide::sum(self.low, other.low));
        let rough = Wide::sum(highs.high, highs.low + lows.high);
        Wide::sum(rough.high, rough.low + lows.low)
    }
}

impl Neg for Wide {
    type Output = Wide;

    fn neg(self) -> Wide {
        Wide { high: -self.high, low: -self.low }
    }
}

impl Sub for Wide {
    type Output = Wide;

    fn sub(self, other: Wide) -> Wide {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Wide;

    fn mul(self, other: Wide) -> Wide {
        let high = self.high * other.high;
        let rounded_off = self.high.mul_add(other.high, -high);
        Wide::sum(high, rounded_off + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Wide {
    type Output = Wide;

    fn div(self, other: Wide) -> Wide {
        let rough = self.high / other.high;
        Wide::sum(rough, (self - other * Wide::from(rough)).high / other.high)
    }
}

impl Ord for Wide {
    fn cmp(&self, other: &Wide) -> Ordering {
        // Adding zero turns -0 into 0, which `total_cmp` would tell apart.
        let compare = |a: f64, b: f64| (a + 0.0).total_cmp(&(b + 0.0));
        compare(self.high, other.high).then(compare(self.low, other.low))
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Wide) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Wide) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Wide {}
