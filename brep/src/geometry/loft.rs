//! The surface that straight lines sweep between two conics in parallel planes, such as a slanted cone.

use nalgebra::Matrix2;

use super::{Frame, SAME_PLACE, V2, V3};

/// At each height along the Z of its frame, it is the conic `center + axes (cos t, sin t)`. Both change linearly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loft {
    pub(crate) frame: Frame,
    /// A height at which the conic has its full shape.
    height: f64,
    /// The centre at that height, and its change with the height.
    center: [V2; 2],
    /// The semi-axes likewise, as columns.
    axes: [Matrix2<f64>; 2],
}

impl Loft {
    /// The loft between two conics, each given by its centre and semi-axes. One may be a point.
    pub fn between(rims: [(V3, [V3; 2]); 2]) -> Option<Loft> {
        let middle = [0, 1].map(|axis| (rims[0].1[axis] + rims[1].1[axis]) / 2.0);
        let normal = middle[0].cross(&middle[1]).try_normalize(0.0)?;
        let frame = Frame::around(V3::zeros(), normal);
        let heights = rims.map(|(center, _)| frame.z.dot(&center));
        let rise = Some(heights[1] - heights[0]).filter(|it| it.abs() > SAME_PLACE)?;
        // The conics must run counter-clockwise in the frame.
        let sense = frame.z.dot(&normal).signum();
        let centers = rims.map(|(center, _)| frame.across(center));
        let axes = rims.map(|(_, [u, v])| Matrix2::from_columns(&[frame.across(u), frame.across(v) * sense]));
        Some(Loft {
            frame,
            height: heights[0].midpoint(heights[1]),
            center: [(centers[0] + centers[1]) / 2.0, (centers[1] - centers[0]) / rise],
            axes: [(axes[0] + axes[1]) / 2.0, (axes[1] - axes[0]) / rise],
        })
    }

    /// The centre and the semi-axes at a height.
    pub(crate) fn section(&self, height: f64) -> (V2, Matrix2<f64>) {
        let rise = height - self.height;
        (self.center[0] + self.center[1] * rise, self.axes[0] + self.axes[1] * rise)
    }

    /// The centre and the semi-axes, in space, of the conic at the height of `point`.
    pub fn rim_through(&self, point: V3) -> (V3, [V3; 2]) {
        let (frame, height) = (self.frame, self.frame.z.dot(&point));
        let (center, axes) = self.section(height);
        (
            frame.on_axis(height) + frame.direction(center),
            [0, 1].map(|axis| frame.direction(axes.column(axis).into())),
        )
    }

    /// A length like the radius of the conic at the height of `point`. It is zero at a tip.
    pub(crate) fn radius_near(&self, point: V3) -> f64 {
        self.section(self.frame.z.dot(&point)).1.norm() / 2f64.sqrt()
    }

    /// Whether the conics grow with the height.
    pub(crate) fn widens_upward(&self) -> bool {
        self.axes[0].dot(&self.axes[1]) > 0.0
    }

    /// `point` in the coordinates in which its conic is the unit circle, and the inverse of that conic's axes.
    pub(crate) fn to_unit(self, point: V3) -> Option<(V2, Matrix2<f64>)> {
        let (center, axes) = self.section(self.frame.z.dot(&point));
        let inverse = axes.try_inverse().filter(|_| self.radius_near(point) > SAME_PLACE)?;
        Some((inverse * (self.frame.across(point) - center), inverse))
    }

    /// The signed distance of a point near it, and the normal there.
    pub(crate) fn distance(&self, point: V3) -> (f64, V3) {
        let Some((unit, inverse)) = self.to_unit(point) else {
            return (
                (self.frame.across(point) - self.section(self.frame.z.dot(&point)).0).norm(),
                self.frame.x,
            );
        };
        let across = inverse.transpose() * unit.try_normalize(0.0).unwrap_or(V2::x());
        let gradient =
            self.frame.direction(across) - self.frame.z * across.dot(&(self.center[1] + self.axes[1] * unit));
        ((unit.norm() - 1.0) / gradient.norm(), gradient.normalize())
    }

    pub(crate) fn is_same(&self, other: &Loft) -> bool {
        let agree = |height: f64| {
            let [(center, axes), (other_center, other_axes)] = [self, other].map(|it| it.section(height));
            let spread = axes * axes.transpose() - other_axes * other_axes.transpose();
            (center - other_center).amax() <= SAME_PLACE && spread.amax() <= SAME_PLACE * axes.norm()
        };
        self.frame.is_same(&other.frame) && [-1.0, 0.0, 1.0].into_iter().all(|rise| agree(self.height + rise))
    }
}
