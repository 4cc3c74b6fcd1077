//! The size of the geometry under a node. `solid` finds it, and scripts ask for it.

/// The default is the measurement of nothing.
#[derive(Clone, Debug, Default)]
pub struct Measurement {
    /// The lowest and the highest corner, with two coordinates for a 2D shape and three for a solid.
    pub bounds: Option<[Vec<f64>; 2]>,
    pub volume: f64,
    /// The area of a 2D shape, or of the surface of a solid.
    pub area: f64,
}
