//! Finds how a placement changes the size of a piece.
//!
//! Every linear map is a stretch followed by a rotation or a mirroring. Only the stretch makes another piece, so
//! placements that differ in the rest are counted together.

use nalgebra::Matrix3;
use scadkit_objects::Transform;

/// A map that is this near to a rotation is one. Files such as glTF store rotations with only seven digits.
const TOLERANCE: f64 = 1e-6;

/// The symmetric matrix that stretches a piece in its own coordinates. It is kept as bits, to serve as a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stretch(Option<[u64; 9]>);

impl Stretch {
    pub const NONE: Stretch = Stretch(None);

    /// The stretch of a piece that `placement` puts inside a piece with this stretch.
    pub fn of_inner(self, placement: &Transform) -> Stretch {
        let linear = self.matrix() * placement.matrix().fixed_view::<3, 3>(0, 0);
        // The rotation cancels out of this product, which leaves the square of the stretch.
        let square = linear.transpose() * linear;
        if (square - Matrix3::identity()).amax() <= TOLERANCE {
            return Stretch::NONE;
        }
        let square = Matrix3::from_fn(|row, column| {
            let lengths = square[(row, row)].sqrt() * square[(column, column)].sqrt();
            let entry = square[(row, column)];
            if entry.abs() <= TOLERANCE * lengths { 0.0 } else { entry }
        });
        // The steps are limited, because they would never settle on numbers that have overflowed.
        let Some(mut eigen) = square.try_symmetric_eigen(f64::EPSILON, 100) else { return Stretch::NONE };
        eigen.eigenvalues = eigen.eigenvalues.map(|it| it.max(0.0).sqrt());
        let root = eigen.recompose();
        Stretch(Some(std::array::from_fn(|index| without_noise(root[index]).to_bits())))
    }

    pub fn transform(self) -> Transform {
        self.matrix().to_homogeneous().into()
    }

    /// The factor by which volumes grow.
    pub fn volume_factor(self) -> f64 {
        self.matrix().determinant().abs()
    }

    /// The lengths that the piece's own axes get. A rotation does not change them.
    pub fn axis_lengths(self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.matrix().column(axis).norm())
    }

    fn matrix(self) -> Matrix3<f64> {
        self.0.map_or_else(Matrix3::identity, |bits| Matrix3::from_iterator(bits.map(f64::from_bits)))
    }
}

/// Rounds to twelve digits, so that one stretch under various rotations gives one key.
fn without_noise(number: f64) -> f64 {
    // Adding zero turns -0 into 0.
    format!("{number:.11e}").parse().unwrap_or(number) + 0.0
}
