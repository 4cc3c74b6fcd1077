//! Computes where an INSERT places its block: once, or in columns and rows.

use nalgebra::Rotation3;
use scadkit_objects::{GeometryError, Transform};

use super::fields::{Fault, Fields, Xyz};

pub(super) struct Array {
    /// From the coordinates in which columns and rows are counted to those around the insert.
    frame: Transform,
    scaling: Transform,
    counts: [u64; 2],
    spacing: [f64; 2],
}

impl Array {
    pub fn of(insert: Fields) -> Result<Self, Fault> {
        let turn = Rotation3::from_axis_angle(&Xyz::z_axis(), insert.number(50)?.to_radians());
        let shift = Transform::translation(insert.point(10)?.into());
        let frame = insert.object_frame(0.0)? * shift * turn.to_homogeneous().into();
        // A scale of zero is not allowed, and programs that write one for Z mean that it does not matter.
        let [x, y, z] = [insert.get(41)?, insert.get(42)?, insert.get(43)?.filter(|&scale| scale != 0.0)];
        if x == Some(0.0) || y == Some(0.0) {
            return Err(GeometryError::Degenerate("scale").into());
        }
        let spacing = [insert.number(44)?, insert.number(45)?];
        let counts = [insert.number(70)?, insert.number(71)?];
        // Copies without a spacing would lie on top of each other.
        let counts = [0, 1].map(|axis| if spacing[axis] == 0.0 { 1 } else { (counts[axis] as u64).max(1) });
        Ok(Self {
            frame,
            scaling: Transform::scaling([x, y, z].map(|it| it.unwrap_or(1.0))),
            counts,
            spacing,
        })
    }

    pub fn len(&self) -> u64 {
        self.counts[0].saturating_mul(self.counts[1])
    }

    /// The transform of each copy, for a block whose base point is at the origin.
    pub fn placements(&self) -> impl Iterator<Item = Transform> {
        let ([columns, _], [width, height]) = (self.counts, self.spacing);
        (0..self.len()).map(move |copy| {
            let offset = [(copy % columns) as f64 * width, (copy / columns) as f64 * height, 0.0];
            self.frame * Transform::translation(offset) * self.scaling
        })
    }
}
