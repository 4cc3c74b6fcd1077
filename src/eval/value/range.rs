//! The range value `[start : step : end]`, which includes its end.

use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub struct Range {
    pub start: f64,
    pub step: f64,
    pub end: f64,
}

impl Range {
    pub fn parts(&self) -> [f64; 3] {
        [self.start, self.step, self.end]
    }

    /// Returns how many numbers the range has, or `u32::MAX` if it has at least that many.
    #[inline]
    pub fn count(&self) -> u32 {
        let Range { start, step, end } = *self;
        let advances = if step < 0.0 { start >= end } else { step >= 0.0 && start <= end };
        if !advances {
            0
        } else if start == end || step.is_infinite() {
            1
        } else {
            // A quotient that rounding left just short of a whole number still reaches the end.
            (((end - start) / step).abs().next_up() as u32).saturating_add(1)
        }
    }

    #[inline]
    pub fn numbers(self) -> impl Iterator<Item = f64> {
        let count = if self.step == 0.0 { 0 } else { self.count() };
        (0..count)
            .map(move |index| if index == 0 { self.start } else { self.start + self.step * f64::from(index) })
    }

    /// Orders ranges by start, step and count. All empty ranges are equal, and come before the others.
    pub fn order(&self, other: &Range) -> Option<Ordering> {
        let key = |range: &Range| Some((range.start, range.step, range.count())).filter(|key| key.2 > 0);
        key(self).partial_cmp(&key(other))
    }
}
