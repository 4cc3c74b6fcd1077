//! Finds edges on one surface that cross each other.
//!
//! They can, where a mesh has missed a feature that is thinner than its facets, such as the hairline between a
//! hole and the side beside it.

use super::path::Path;
use super::wireframe::Wireframe;
use crate::geometry::{Surface, V3};

/// Chords that still cross at this length stand for curves that do. A crossing this near a vertex is that vertex.
const SHORT: f64 = 2e-4;

/// A nearly straight part of an edge.
#[derive(Clone, Copy)]
struct Chord<'w> {
    wire: usize,
    path: &'w Path,
    range: [f64; 2],
    ends: [V3; 2],
}

impl<'w> Chord<'w> {
    fn new(wire: usize, path: &'w Path, range: [f64; 2]) -> Self {
        Chord { wire, path, range, ends: range.map(|it| path.point(it)) }
    }

    fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }

    /// How far the curve may lie from the chord.
    fn bulge(&self) -> f64 {
        let middle = self.path.point(self.range[0].midpoint(self.range[1]));
        1.5 * Path::Line(self.ends).distance(middle) + 1e-9
    }

    fn bounds(&self) -> [V3; 2] {
        let ([a, b], bulge) = (self.ends, self.bulge());
        [a.inf(&b).add_scalar(-bulge), a.sup(&b).add_scalar(bulge)]
    }

    fn halves(&self) -> [Self; 2] {
        let [from, to] = self.range;
        [[from, from.midpoint(to)], [from.midpoint(to), to]]
            .map(|range| Chord::new(self.wire, self.path, range))
    }
}

/// The pairs of `wires` that cross on `surface`.
pub fn crossings(
    wireframe: &Wireframe,
    surface: &Surface,
    wires: impl Iterator<Item = usize>,
) -> Vec<[usize; 2]> {
    let mut chords = vec![];
    for wire in wires {
        let path = &wireframe.wires[wire].path;
        let parameters = path.parameters(1);
        let of_wire = parameters.windows(2).map(|range| Chord::new(wire, path, [range[0], range[1]]));
        chords.extend(of_wire.map(|chord| (chord.bounds(), chord)));
    }
    // Sweep along the longest side of the box around them all.
    let [low, high] =
        chords.iter().fold([V3::repeat(f64::MAX), V3::repeat(f64::MIN)], |[low, high], (bounds, _)| {
            [low.inf(&bounds[0]), high.sup(&bounds[1])]
        });
    let axis = (high - low).imax();
    chords.sort_by(|a, b| a.0[0][axis].total_cmp(&b.0[0][axis]));

    let mut found = vec![];
    for (place, (bounds, chord)) in chords.iter().enumerate() {
        for (other_bounds, other) in
            chords[place + 1..].iter().take_while(|it| it.0[0][axis] <= bounds[1][axis])
        {
            if chord.wire != other.wire && overlap(bounds, other_bounds) {
                let vertices = [chord.wire, other.wire]
                    .map(|it| wireframe.wires[it].ends.map(|end| wireframe.vertices[end]));
                if cross(surface, [chord, other], vertices.as_flattened()) {
                    found.push([chord.wire, other.wire]);
                }
            }
        }
    }
    found
}

fn overlap(a: &[V3; 2], b: &[V3; 2]) -> bool {
    a[0] <= b[1] && b[0] <= a[1]
}

/// Whether the curves of two chords cross, away from `vertices`. The longer chord is halved for as long as the
/// chords cross.
fn cross(surface: &Surface, [a, b]: [&Chord; 2], vertices: &[V3]) -> bool {
    let (longer, shorter) = if a.length() >= b.length() { (a, b) } else { (b, a) };
    let normal = surface.normal(shorter.ends[0]);
    // Each chord must have the ends of the other clearly on either side, as seen along the normal.
    let separates = |chord: &Chord, other: &Chord| {
        let across = normal.cross(&(chord.ends[1] - chord.ends[0]));
        let [first, second] = other.ends.map(|end| across.dot(&(end - chord.ends[0])));
        first.min(second) < 0.0 && first.max(second) >= 0.0
    };
    if !overlap(&a.bounds(), &b.bounds()) || !separates(a, b) || !separates(b, a) {
        return false;
    }
    if longer.length() > SHORT {
        return longer.halves().iter().any(|half| cross(surface, [half, shorter], vertices));
    }
    // Curves that touch at a vertex stay within rounding of each other for a while, and seem to cross there.
    let sine = (a.ends[1] - a.ends[0]).cross(&(b.ends[1] - b.ends[0])).norm() / (a.length() * b.length());
    vertices.iter().all(|vertex| {
        (vertex - a.ends[0]).norm() > 2.0 * SHORT && (vertex - a.ends[0]).norm() * sine > super::SAME_POINT
    })
}
