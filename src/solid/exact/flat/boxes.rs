//! Finds the boxes that touch a given one, without looking at all of them.

use scadkit_brep::V2;

/// How many boxes of a level lie in one of the next.
const FAN_OUT: usize = 8;

/// A box whose sides are parallel to the axes.
#[derive(Clone, Copy)]
pub struct Extent {
    pub low: V2,
    pub high: V2,
}

impl Extent {
    pub fn around(points: impl IntoIterator<Item = V2>) -> Extent {
        let empty = Extent { low: V2::repeat(f64::MAX), high: V2::repeat(f64::MIN) };
        points.into_iter().fold(empty, |all, it| Extent { low: all.low.inf(&it), high: all.high.sup(&it) })
    }

    pub fn widened(self, margin: f64) -> Extent {
        Extent { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    pub fn covers(&self, other: &Extent) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    fn touches(&self, other: &Extent) -> bool {
        self.low <= other.high && other.low <= self.high
    }
}

/// Boxes around runs of boxes. They are not sorted, since neighbours along an outline are near each other.
#[derive(Default)]
pub struct BoxTree {
    /// From the boxes themselves up to the one around all.
    levels: Vec<Vec<Extent>>,
}

impl BoxTree {
    pub fn new(boxes: Vec<Extent>) -> BoxTree {
        let around = |run: &[Extent]| Extent::around(run.iter().flat_map(|it| [it.low, it.high]));
        let above =
            |level: &Vec<Extent>| (level.len() > 1).then(|| level.chunks(FAN_OUT).map(around).collect());
        BoxTree { levels: std::iter::successors(Some(boxes), above).collect() }
    }

    /// The positions of the boxes that touch `extent`, in rising order.
    pub fn touching(&self, extent: Extent) -> impl Iterator<Item = usize> {
        let mut pending = Vec::from_iter(self.levels.len().checked_sub(1).map(|top| (top, 0)));
        std::iter::from_fn(move || {
            loop {
                let (level, index) = pending.pop()?;
                if self.levels[level].get(index).is_some_and(|it| it.touches(&extent)) {
                    let Some(below) = level.checked_sub(1) else { return Some(index) };
                    pending.extend((0..FAN_OUT).rev().map(|child| (below, index * FAN_OUT + child)));
                }
            }
        })
    }
}
