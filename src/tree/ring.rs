//! Closed outlines.

pub type Ring = Vec<[f64; 2]>;

/// Each corner with the next.
pub fn edges(ring: &Ring) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Positive if the ring runs counter-clockwise.
pub fn signed_area(ring: &Ring) -> f64 {
    let [x, y] = ring.first().copied().unwrap_or_default();
    edges(ring).map(|(a, b)| (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y)).sum::<f64>() / 2.0
}
