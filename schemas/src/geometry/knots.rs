//! Defines the knot vector of a B-spline, and evaluates splines over it with de Boor's algorithm.
//!
//! With degree 2 and the knots `0 0 0 1 2 2 2`, a spline has four control points and two polynomial pieces,
//! which meet at the parameter 1.

use nalgebra::Vector4;

use super::GeometryError;
use super::sampling::subdivide;

/// The highest degree that is accepted, far above what modelling programs use. The time of an evaluation
/// grows with the square of the degree.
const HIGHEST_DEGREE: usize = 31;

/// The degree of a B-spline, and the parameters at which its pieces join.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// The knots for `count` control points: `count + degree + 1` values, or, as Rhino has them,
    /// those without the first and the last.
    ///
    /// # Errors
    /// If the degree is not from 1 to 31 and below `count`, or the values do not rise or fit in number.
    pub fn new(degree: usize, count: usize, mut values: Vec<f64>) -> Result<Self, GeometryError> {
        if !(1..=HIGHEST_DEGREE).contains(&degree) || degree >= count {
            return Err(GeometryError::Degenerate("degree"));
        }
        if values.len().checked_sub(degree - 1) == Some(count) {
            values.insert(0, values[0]);
            values.push(values[values.len() - 1]);
        }
        let is_sound = values.len().checked_sub(degree + 1) == Some(count)
            && values.is_sorted()
            && (values[count + degree] - values[0]).is_finite()
            && values[degree] < values[count];
        is_sound.then_some(Self { degree, values }).ok_or(GeometryError::Degenerate("list of knots"))
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// All values, the first and the last included.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How many control points they are for.
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The parameters over which the spline is defined.
    pub fn domain(&self) -> super::Interval {
        super::Interval::new(self.values[self.degree], self.values[self.count()])
    }

    /// The parameters that cut each polynomial piece into `pieces`.
    pub(super) fn parameters(&self, pieces: usize) -> Vec<f64> {
        let mut joints = self.values[self.degree..=self.count()].to_vec();
        joints.dedup();
        subdivide(&joints, pieces)
    }

    /// The parameters at which a tessellation starts. They lie close enough that no bend hides between two.
    pub(super) fn coarse_parameters(&self) -> Vec<f64> {
        self.parameters(2 * self.degree - 1)
    }

    /// The weighted point at `parameter`, by de Boor's algorithm.
    pub(super) fn blend(&self, parameter: f64, control: impl Fn(usize) -> Vector4<f64>) -> Vector4<f64> {
        let (Self { degree, values }, domain) = (self, self.domain());
        let at = parameter.max(domain.start).min(domain.end);
        let first = values.partition_point(|&knot| knot <= at && knot < domain.end) - 1 - degree;
        let mut points = [Vector4::zeros(); HIGHEST_DEGREE + 1];
        for (offset, point) in points[..=*degree].iter_mut().enumerate() {
            *point = control(first + offset);
        }
        for round in 1..=*degree {
            for i in (round..=*degree).rev() {
                let (from, to) = (values[first + i], values[first + i + 1 + degree - round]);
                points[i] = points[i - 1].lerp(&points[i], (at - from) / (to - from));
            }
        }
        points[*degree]
    }
}
