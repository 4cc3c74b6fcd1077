//! Closed polygons and their area.

/// The corners of a closed polygon. The last corner is joined to the first.
pub type Ring = Vec<[f64; 2]>;

/// The start and end of each edge of a ring, the closing edge included.
pub fn edges(ring: &Ring) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// The area of a ring by the shoelace formula. It is positive if the ring runs counter-clockwise.
pub fn signed_area(ring: &Ring) -> f64 {
    let [x, y] = ring.first().copied().unwrap_or_default();
    edges(ring).map(|(a, b)| (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y)).sum::<f64>() / 2.0
}
