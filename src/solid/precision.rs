//! Tracks how far the vertices of a mesh can be trusted, which decides how near two faces must be to count as flush.

/// The step to which 2D operations round, as in OpenSCAD.
const GRID: f64 = 1.0 / (1u64 << 27) as f64;

#[derive(Clone, Copy)]
pub struct Precision {
    /// Whether the vertices are the script's own numbers.
    pub is_as_written: bool,
    /// How far apart two faces that should be flush can be, beyond the rounding of double precision.
    pub slack: f64,
}

impl Precision {
    /// That of a `polyhedron()`.
    pub const AS_WRITTEN: Precision = Precision { is_as_written: true, slack: 0.0 };
    /// That of vertices which were computed in double precision.
    pub const ROUNDED: Precision = Precision { is_as_written: false, slack: 0.0 };
    /// That of an extrusion, whose outline may have been rounded to the grid.
    pub const GRID: Precision = Precision { is_as_written: false, slack: 2.0 * GRID };

    /// The precision of a mesh that is made of two others.
    pub fn and(self, other: Precision) -> Precision {
        Precision {
            is_as_written: self.is_as_written && other.is_as_written,
            slack: self.slack.max(other.slack),
        }
    }

    /// The precision after a transform that makes no length more than `stretch` times as long.
    pub fn stretched(self, stretch: f64) -> Precision {
        Precision { is_as_written: false, slack: self.slack * stretch }
    }
}
