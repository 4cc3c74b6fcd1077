//! Defines NURBS curves and surfaces, and tessellates them adaptively.
//!
//! A tessellation starts from coarse parameters, and halves each interval in which it strays too far from the
//! exact shape. A surface that bends only along U is thus refined only along U.

use nalgebra::Vector4;

use super::sampling::{
    MOST_POINTS, Xyz, bisect, chain_length, coincide, distance_to_line, extrapolate, polyline,
};
use super::traits::bounds_of;
use super::{
    Bounds, Curve, GeometryError, HasArea, HasBounds, HasLength, Knots, Mesh, Point, Polyline, Transformable,
    check_finite,
};
use crate::Transform;

/// The fraction of the tolerance that a measured error may reach. It leaves room because errors are measured
/// at a few places only.
const MARGIN: f64 = 0.8;

/// Control points with their weights.
#[derive(Clone, Debug, PartialEq)]
struct Controls {
    points: Vec<[f64; 3]>,
    weights: Vec<f64>,
}

impl Controls {
    fn new(points: Vec<[f64; 3]>, weights: Vec<f64>, count: Option<usize>) -> Result<Self, GeometryError> {
        check_finite(&points)?;
        if count != Some(points.len()) {
            return Err(GeometryError::Degenerate("number of control points"));
        }
        let weights = if weights.is_empty() { vec![1.0; points.len()] } else { weights };
        if weights.len() != points.len() || !weights.iter().all(|&weight| weight > 0.0 && weight.is_finite())
        {
            return Err(GeometryError::Degenerate("list of weights"));
        }
        Ok(Self { points, weights })
    }

    fn weighted(&self, index: usize) -> Vector4<f64> {
        Xyz::from(self.points[index]).push(1.0) * self.weights[index]
    }

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let points = self.points.iter().map(|&point| transform.apply(point)).collect();
        Self::new(points, self.weights.clone(), Some(self.points.len()))
    }

    /// The bounding box of the result of `tessellate`, at a tolerance of `share` times the size of the
    /// control points' box.
    fn bounds_by<T: HasBounds>(
        &self,
        transform: &Transform,
        share: f64,
        tessellate: impl Fn(f64) -> Result<T, GeometryError>,
    ) -> Option<Bounds> {
        let size = Xyz::from(Bounds::around(self.points.iter().copied())?.size()).norm();
        match tessellate(share * size) {
            Ok(flat) => flat.bounds_after(transform),
            // A spline lies within the hull of its control points.
            Err(_) => bounds_of(&self.points, transform),
        }
    }
}

fn project(weighted: Vector4<f64>) -> Xyz {
    weighted.xyz() / weighted.w
}

/// A non-uniform rational B-spline: Speckle's `Curve`.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve {
    knots: Knots,
    controls: Controls,
}

impl NurbsCurve {
    /// A curve from its control points. Without `weights`, all are 1.
    ///
    /// # Errors
    /// If the lists do not fit the knots, a weight is not positive, or a number is not finite.
    pub fn new(knots: Knots, points: Vec<[f64; 3]>, weights: Vec<f64>) -> Result<Self, GeometryError> {
        Ok(Self { controls: Controls::new(points, weights, Some(knots.count()))?, knots })
    }

    /// Its degree and knots.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// Its control points.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.controls.points
    }

    /// The weight of each control point.
    pub fn weights(&self) -> &[f64] {
        &self.controls.weights
    }

    /// The point at `parameter`, which is clamped to the domain of the knots.
    pub fn point_at(&self, parameter: f64) -> Point {
        Point(self.at(parameter).into())
    }

    fn at(&self, parameter: f64) -> Xyz {
        project(self.knots.blend(parameter, |index| self.controls.weighted(index)))
    }

    pub(super) fn sample(&self, pieces: usize) -> Vec<Xyz> {
        self.knots.parameters(pieces).into_iter().map(|parameter| self.at(parameter)).collect()
    }
}

impl Curve for NurbsCurve {
    fn is_closed(&self) -> bool {
        coincide(self.at(f64::MIN), self.at(f64::MAX))
    }

    fn tessellate(&self, tolerance: f64) -> Result<Polyline, GeometryError> {
        let strays = |gap: &[f64]| {
            let (from, to) = (self.at(gap[0]), self.at(gap[1]));
            let inner = [0.25, 0.5, 0.75].map(|share| self.at(gap[0] + share * (gap[1] - gap[0])));
            inner.into_iter().any(|point| distance_to_line(point, from, to) > MARGIN * tolerance)
        };
        let mut parameters = self.knots.coarse_parameters();
        for _ in 0..f64::MANTISSA_DIGITS {
            let marked: Vec<_> = parameters.windows(2).map(strays).collect();
            if !marked.contains(&true) {
                return polyline(parameters.into_iter().map(|at| self.at(at)).collect(), self.is_closed());
            }
            parameters = bisect(&parameters, &marked);
            if parameters.len() > MOST_POINTS {
                break;
            }
        }
        Err(GeometryError::TooFine)
    }
}

impl HasLength for NurbsCurve {
    fn length(&self) -> f64 {
        extrapolate(64, |pieces| chain_length(&self.sample(pieces)))
    }
}

impl HasBounds for NurbsCurve {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        self.controls.bounds_by(transform, 1e-6, |tolerance| self.tessellate(tolerance))
    }
}

impl Transformable for NurbsCurve {
    type Output = Self;

    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        Ok(Self { knots: self.knots.clone(), controls: self.controls.transformed(transform)? })
    }
}

/// An untrimmed NURBS surface: Speckle's `Surface`. It faces where U × V points.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface {
    knots: [Knots; 2],
    controls: Controls,
}

impl NurbsSurface {
    /// A surface from its knots along U and V, and its control points with V running fastest.
    /// Without `weights`, all are 1.
    ///
    /// # Errors
    /// If the lists do not fit the knots, a weight is not positive, or a number is not finite.
    pub fn new(knots: [Knots; 2], points: Vec<[f64; 3]>, weights: Vec<f64>) -> Result<Self, GeometryError> {
        let count = knots[0].count().checked_mul(knots[1].count());
        Ok(Self { controls: Controls::new(points, weights, count)?, knots })
    }

    /// Its degrees and knots along U and V.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// Its control points, with V running fastest.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.controls.points
    }

    /// The weight of each control point.
    pub fn weights(&self) -> &[f64] {
        &self.controls.weights
    }

    /// The point at the parameters `u` and `v`, which are clamped to the domains of the knots.
    pub fn point_at(&self, u: f64, v: f64) -> Point {
        Point(self.grid(&[u], &[v])[0].into())
    }

    /// Triangles that stay within `tolerance` of it, in its own units.
    ///
    /// # Errors
    /// If that takes too many points, or a coordinate overflows.
    pub fn tessellate(&self, tolerance: f64) -> Result<Mesh, GeometryError> {
        let [mut us, mut vs] = self.knots.each_ref().map(Knots::coarse_parameters);
        for _ in 0..f64::MANTISSA_DIGITS {
            if us.len().saturating_mul(vs.len()) > MOST_POINTS {
                break;
            }
            let [along_u, along_v] = self.gaps_to_cut(&us, &vs, MARGIN * tolerance);
            if !along_u.contains(&true) && !along_v.contains(&true) {
                return self.mesh(&us, &vs);
            }
            (us, vs) = (bisect(&us, &along_u), bisect(&vs, &along_v));
        }
        Err(GeometryError::TooFine)
    }

    /// Whether the surface closes on itself along U, and whether it does along V.
    pub(super) fn closed_directions(&self) -> [bool; 2] {
        let ([us, vs], ends) = (self.knots.each_ref().map(Knots::coarse_parameters), [f64::MIN, f64::MAX]);
        let meet = |a: Vec<Xyz>, b: Vec<Xyz>| a.into_iter().zip(b).all(|(a, b)| coincide(a, b));
        [
            meet(self.grid(&ends[..1], &vs), self.grid(&ends[1..], &vs)),
            meet(self.grid(&us, &ends[..1]), self.grid(&us, &ends[1..])),
        ]
    }

    /// The points at all pairs of parameters, with V running fastest.
    fn grid(&self, us: &[f64], vs: &[f64]) -> Vec<Xyz> {
        let [along_u, along_v] = &self.knots;
        let width = along_v.count();
        let row = |&u: &f64| {
            let column = |j| along_u.blend(u, |i| self.controls.weighted(i * width + j));
            let curve: Vec<_> = (0..width).map(column).collect();
            vs.iter().map(move |&v| project(along_v.blend(v, |j| curve[j])))
        };
        us.iter().flat_map(row).collect()
    }

    /// The gaps along U and along V in which an edge or a diagonal of a cell strays from the surface.
    fn gaps_to_cut(&self, us: &[f64], vs: &[f64], tolerance: f64) -> [Vec<bool>; 2] {
        let (mut along_u, mut along_v) = (vec![false; us.len() - 1], vec![false; vs.len() - 1]);
        let halves = super::sampling::subdivide(vs, 2);
        for (gap, cut_u) in us.windows(2).zip(&mut along_u) {
            let strip = self.grid(&[gap[0], gap[0].midpoint(gap[1]), gap[1]], &halves);
            for (j, cut_v) in along_v.iter_mut().enumerate() {
                let at = |u: usize, v: usize| strip[u * halves.len() + 2 * j + v];
                let strays = |middle, from, to| distance_to_line(middle, from, to) > tolerance;
                let bends_u = (0..3).any(|v| strays(at(1, v), at(0, v), at(2, v)));
                let bends_v = (0..3).any(|u| strays(at(u, 1), at(u, 0), at(u, 2)));
                let normal = (at(2, 2) - at(0, 0)).cross(&(at(0, 2) - at(2, 0))).try_normalize(0.0);
                let bulge = normal.map_or(0.0, |normal| normal.dot(&(at(1, 1) - at(0, 0))).abs());
                let twists = !bends_u && !bends_v && bulge > tolerance;
                *cut_u |= bends_u || twists;
                *cut_v |= bends_v || twists;
            }
        }
        [along_u, along_v]
    }

    fn mesh(&self, us: &[f64], vs: &[f64]) -> Result<Mesh, GeometryError> {
        let (points, width) = (self.grid(us, vs), vs.len() as u32);
        let cells = (0..us.len() as u32 - 1).flat_map(|i| (0..width - 1).map(move |j| i * width + j));
        let triangles = cells.flat_map(|at| [[at, at + width, at + width + 1], [at, at + width + 1, at + 1]]);
        // At a pole, one triangle of each cell has no area.
        let has_area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| points[corner as usize]);
            !(coincide(a, b) || coincide(b, c) || coincide(c, a))
        };
        let triangles = triangles.filter(has_area).collect();
        Mesh::from_triangles(points.into_iter().map(Into::into).collect(), triangles)
    }
}

impl HasArea for NurbsSurface {
    fn area(&self) -> f64 {
        // This aims at some thousands of cells, however many polynomial pieces the surface has.
        let pieces = (128 / self.controls.points.len().isqrt()).max(2);
        extrapolate(pieces, |pieces| {
            let [us, vs] = self.knots.each_ref().map(|knots| knots.parameters(pieces));
            self.mesh(&us, &vs).map_or(f64::NAN, |mesh| mesh.area())
        })
    }
}

impl HasBounds for NurbsSurface {
    fn bounds_after(&self, transform: &Transform) -> Option<Bounds> {
        self.controls.bounds_by(transform, 1e-4, |tolerance| self.tessellate(tolerance))
    }
}

impl Transformable for NurbsSurface {
    type Output = Self;

    /// In a mirror image U runs backward, so that the surface keeps facing outward.
    fn transformed(&self, transform: &Transform) -> Result<Self, GeometryError> {
        let ([mut along_u, along_v], mut controls) =
            (self.knots.clone(), self.controls.transformed(transform)?);
        if transform.is_mirrored() {
            let backward = along_u.values().iter().rev().map(|knot| 0.0 - knot).collect();
            along_u = Knots::new(along_u.degree(), along_u.count(), backward)?;
            controls.points = controls.points.rchunks(along_v.count()).flatten().copied().collect();
            controls.weights = controls.weights.rchunks(along_v.count()).flatten().copied().collect();
        }
        Ok(Self { knots: [along_u, along_v], controls })
    }
}
