//! Tells whether a segment crosses a face, in a way that rounding cannot make contradictory.
//!
//! Each answer is built from comparisons of one coordinate, as Smith and Dodgson describe: a point is under a side, a
//! segment passes under a side, an end is under the face. Two edges compare alike whichever of their faces asks, so
//! the crossings of two faces always pair up, even if the faces are not quite flat.
//!
//! "Under" is meant in a tilted frame, in which no face of a real design is seen edge-on.

use nalgebra::Matrix3;
use smallvec::SmallVec;

use crate::aabb::Vector;

/// A rotation, near enough.
const TILT: Matrix3<f64> = Matrix3::new(
    0.823_639_1,
    -0.459_241_7,
    0.332_739_3, //
    0.547_224_9,
    0.797_612_3,
    -0.253_696_1, //
    -0.148_888_7,
    0.391_036_9,
    0.908_253_7,
);

/// A segment in the tilted frame, with its ends in the order of their X. Its values then do not depend on its direction.
struct Span {
    left: Vector,
    right: Vector,
    /// 1 if the segment runs to the right, and -1 otherwise.
    direction: i32,
}

/// A place where the segment, as seen from above, is at the border of the face, or ends inside it.
struct Passage {
    /// The position along the segment, from 0 to 1.
    share: f64,
    /// How far the face is above the segment.
    clearance: f64,
    /// The change of the face's winding number around the segment.
    entering: i32,
}

impl Span {
    fn new(ends: [Vector; 2]) -> Span {
        let [from, to] = ends.map(|end| TILT * end);
        let is_rightward = from.as_slice() < to.as_slice();
        if is_rightward {
            Span { left: from, right: to, direction: 1 }
        } else {
            Span { left: to, right: from, direction: -1 }
        }
    }

    /// The point of the segment with this X.
    fn at(&self, x: f64) -> Vector {
        let along = self.right - self.left;
        // The nearer end gives the smaller rounding error.
        let end = if x - self.left.x < self.right.x - x { self.left } else { self.right };
        end + along * ratio(x - end.x, along.x)
    }
}

/// Compares a coordinate of the segment with one of the face. The first operand is the lesser one in a tie.
#[derive(Clone, Copy)]
struct Order {
    segment_is_first: bool,
}

impl Order {
    fn is_less(self, of_segment: f64, of_face: f64) -> bool {
        if self.segment_is_first { of_segment <= of_face } else { of_segment < of_face }
    }
}

/// How often a segment enters a solid through the face with these `sides`, less how often it leaves, and how far along
/// the segment that is. `None` stands for zero times.
#[cold]
pub fn crossing(
    ends: [Vector; 2],
    sides: impl Iterator<Item = [Vector; 2]>,
    segment_is_first: bool,
) -> Option<(i32, f64)> {
    let (order, segment) = (Order { segment_is_first }, Span::new(ends));
    let overlaps = |side: &Span| {
        order.is_less(segment.left.x, side.right.x) && !order.is_less(segment.right.x, side.left.x)
    };
    let sides: SmallVec<[Span; 8]> = sides.map(Span::new).filter(overlaps).collect();
    let mut passages: SmallVec<[Passage; 8]> =
        sides.iter().filter_map(|side| pass(&segment, side, order)).collect();
    for (end, share, entering) in [(segment.left, 0.0, 1), (segment.right, 1.0, -1)] {
        if let Some((winding, clearance)) = cover(end, &sides, order) {
            passages.push(Passage { share, clearance, entering: entering * winding });
        }
    }
    // A segment that comes under the face more often than it gets out from under it has gone up through it.
    let is_under = |passage: &Passage| order.is_less(0.0, passage.clearance);
    let leaving: i32 = passages.iter().filter(|it| is_under(it)).map(|passage| passage.entering).sum();
    if leaving == 0 {
        return None;
    }
    // The crossing is between two passages on different sides of the face, if possible with the face between them.
    passages.sort_by(|a, b| a.share.total_cmp(&b.share));
    let stretches = passages.windows(2).scan(0, |winding, pair| {
        *winding += pair[0].entering;
        Some((*winding, &pair[0], &pair[1]))
    });
    let (_, a, b) = stretches.filter(|(_, a, b)| is_under(a) != is_under(b)).min_by_key(|it| it.0 == 0)?;
    let share = a.share + (b.share - a.share) * ratio(a.clearance, a.clearance - b.clearance);
    Some((-leaving * segment.direction, if segment.direction > 0 { share } else { 1.0 - share }))
}

/// Where the segment passes a side as seen from above, if it does. Their ranges of X must overlap.
fn pass(segment: &Span, side: &Span, order: Order) -> Option<Passage> {
    let [first, last] = [
        match order.is_less(segment.left.x, side.left.x) {
            true => (segment.at(side.left.x), side.left),
            false => (segment.left, side.at(segment.left.x)),
        },
        match order.is_less(segment.right.x, side.right.x) {
            true => (segment.right, side.at(segment.right.x)),
            false => (segment.at(side.right.x), side.right),
        },
    ];
    let (before, after) = (first.1 - first.0, last.1 - last.0);
    let turn = i32::from(order.is_less(0.0, before.y)) - i32::from(order.is_less(0.0, after.y));
    (turn != 0).then(|| {
        let (between, along) = (ratio(before.y, before.y - after.y), segment.right - segment.left);
        let place = first.0 + (last.0 - first.0) * between;
        Passage {
            share: ratio((place - segment.left).dot(&along), along.norm_squared()).clamp(0.0, 1.0),
            clearance: before.z + (after.z - before.z) * between,
            entering: turn * side.direction,
        }
    })
}

/// The winding number of the face around a point as seen from above, and how far the face is above that point.
/// `None` stands for a winding number of zero.
fn cover(point: Vector, sides: &[Span], order: Order) -> Option<(i32, f64)> {
    let (mut winding, mut nearest) = (0, [None::<Vector>; 2]);
    for side in sides
        .iter()
        .filter(|side| order.is_less(point.x, side.left.x) != order.is_less(point.x, side.right.x))
    {
        let offset = side.at(point.x) - point;
        let is_beyond = order.is_less(0.0, offset.y);
        winding -= i32::from(is_beyond) * side.direction;
        let nearest = &mut nearest[usize::from(is_beyond)];
        *nearest = nearest.filter(|it| it.y.abs() <= offset.y.abs()).or(Some(offset));
    }
    let (near, far) = nearest[0].zip(nearest[1]).filter(|_| winding != 0)?;
    Some((winding, near.z + (far.z - near.z) * ratio(near.y, near.y - far.y)))
}

/// A quotient that is zero if the divisor is.
fn ratio(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}
