//! Affine transforms with units.

use std::ops::Mul;

use nalgebra::{Matrix3, Matrix4, Vector3};

use crate::Units;

/// A 4×4 matrix that acts on column vectors, and the units of its translation.
///
/// The last entry, M15, divides all others. The numbers are stored as given, so that they are
/// written as they were read. `parent * child` applies `child` first.
#[derive(Clone, Copy, Debug, PartialEq)]
// This leaves room for the definition of an instance, which the comment on the size of an `Object` explains.
#[repr(Rust, packed(4))]
pub struct Transform {
    matrix: Matrix4<f64>,
    units: Option<Units>,
}

impl Transform {
    /// The transform that changes nothing.
    pub fn identity() -> Self {
        Matrix4::identity().into()
    }

    /// A move by `offset`.
    pub fn translation(offset: [f64; 3]) -> Self {
        Matrix4::new_translation(&offset.into()).into()
    }

    /// A scaling along each axis. A negative factor mirrors.
    pub fn scaling(factors: [f64; 3]) -> Self {
        Matrix4::new_nonuniform_scaling(&factors.into()).into()
    }

    /// From 16 numbers, row by row, with the translation at 3, 7 and 11.
    pub fn from_rows(rows: [f64; 16]) -> Self {
        Matrix4::from_row_slice(&rows).into()
    }

    /// The 16 stored numbers, row by row.
    pub fn to_rows(&self) -> [f64; 16] {
        let matrix = self.matrix;
        std::array::from_fn(|i| matrix[(i / 4, i % 4)])
    }

    /// The matrix with its divisor applied, so that M15 is 1.
    pub fn matrix(&self) -> Matrix4<f64> {
        let matrix = self.matrix;
        if matrix.m44 == 1.0 { matrix } else { matrix / matrix.m44 }
    }

    /// The units of the translation. Without any, those of the instance apply.
    pub fn units(&self) -> Option<Units> {
        self.units
    }

    /// The same numbers, declared to be in `units`.
    #[must_use]
    pub fn with_units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// The same transform with its translation converted to `units`. One without units only gains them.
    #[must_use]
    pub(crate) fn converted_to(&self, units: Units) -> Self {
        let mut matrix = self.matrix();
        let factor = self.units.map_or(1.0, |own| own.factor_to(units));
        matrix.fixed_view_mut::<3, 1>(0, 3).scale_mut(factor);
        Self { matrix, units: Some(units) }
    }

    /// Where a point goes.
    #[inline]
    pub fn apply(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let [a, b, c, d] = self.matrix.data.0;
        std::array::from_fn(|i| (a[i] * x + b[i] * y + c[i] * z + d[i]) / d[3])
    }

    /// The factor by which volumes grow; negative for a mirror image.
    pub fn determinant(&self) -> f64 {
        self.linear().determinant()
    }

    /// Whether faces must be reversed to keep pointing outward.
    pub fn is_mirrored(&self) -> bool {
        self.determinant() < 0.0
    }

    /// Whether the matrix is finite, has a divisor other than zero, and has no perspective.
    pub fn is_affine(&self) -> bool {
        const ROUNDING: f64 = 1e-9;
        let matrix = self.matrix();
        matrix.as_slice().iter().all(|entry| entry.is_finite())
            && [matrix.m41, matrix.m42, matrix.m43].iter().all(|entry| entry.abs() <= ROUNDING)
    }

    /// A function that takes a normal to the unit normal of the transformed surface.
    pub(crate) fn normal_map(&self) -> impl Fn([f64; 3]) -> [f64; 3] {
        let matrix = self.linear().try_inverse().unwrap_or_else(Matrix3::identity).transpose();
        move |normal| (matrix * Vector3::from(normal)).try_normalize(0.0).map_or(normal, Into::into)
    }

    /// A bound on the factor by which any length grows; exact unless there is shear.
    pub(crate) fn stretch(&self) -> f64 {
        let linear = self.linear();
        (linear.transpose() * linear).abs().row_sum().max().sqrt()
    }

    pub(crate) fn linear(&self) -> Matrix3<f64> {
        self.matrix().fixed_view::<3, 3>(0, 0).into_owned()
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self::identity()
    }
}

impl From<Matrix4<f64>> for Transform {
    fn from(matrix: Matrix4<f64>) -> Self {
        Self { matrix, units: None }
    }
}

impl Mul for Transform {
    type Output = Self;

    fn mul(self, child: Self) -> Self {
        let child = self.units.map_or(child, |units| child.converted_to(units));
        Self { matrix: self.matrix() * child.matrix(), units: child.units }
    }
}
