//! Checks that a curve can bound a face: that it is closed and flat, and does not cross itself.

use nalgebra::{Matrix4, Vector2};
use scadkit_objects::Units;
use scadkit_objects::geometry::AnyCurve;

use super::error::SolidError;
use super::shaper::{ROUNDING, Shaper, Xyz};
use crate::tree::{NodeId, Polyhedron, Ring};

/// A closed, flat curve. Its corners run counter-clockwise around its normal, which never points down.
pub(super) struct Outline {
    pub points: Vec<Xyz>,
    pub normal: Xyz,
}

impl Outline {
    /// Two directions in its plane. The first is level, and is X if the plane is.
    pub fn axes(&self) -> [Xyz; 2] {
        let level = Xyz::z().cross(&self.normal).try_normalize(0.0).unwrap_or(Xyz::x());
        [level, self.normal.cross(&level)]
    }

    /// The transform from the XY plane to its own.
    pub fn frame(&self) -> Matrix4<f64> {
        let [x, y] = self.axes();
        Matrix4::from_columns(&[x.push(0.0), y.push(0.0), self.normal.push(0.0), self.points[0].push(1.0)])
    }

    /// The coordinates of `points` in its plane.
    pub fn project(&self, points: &[Xyz]) -> Ring {
        let axes = self.axes();
        points.iter().map(|point| axes.map(|axis| axis.dot(&(point - self.points[0])))).collect()
    }

    /// The lowest and the highest of the distances of `points` from its plane.
    pub fn depths(&self, points: impl IntoIterator<Item = Xyz>) -> [f64; 2] {
        range(points.into_iter().map(|point| self.normal.dot(&(point - self.points[0]))))
    }
}

/// The least and the greatest of `numbers`. If there are none, the first is greater than the second.
pub(super) fn range(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    numbers.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], it| [low.min(it), high.max(it)])
}

impl Shaper<'_> {
    /// Tessellates and checks `curve`, which messages call `member`.
    pub(super) fn outline(
        &self,
        curve: &AnyCurve,
        member: &str,
        units: Units,
    ) -> Result<Outline, SolidError> {
        let path = self.path(curve, member, units)?;
        if !path.is_closed {
            return Err(SolidError::invalid(member, "is not closed"));
        }
        let origin = path.points[0];
        let area: Xyz = path.edges().map(|(from, to)| (from - origin).cross(&(to - origin))).sum();
        let length: f64 = path.edges().map(|(from, to)| (to - from).norm()).sum();
        let Some(normal) = area.try_normalize(1e-3 * ROUNDING * length * length) else {
            return Err(SolidError::invalid(member, "encloses no area, or crosses itself"));
        };
        // An outline that is level or upright within rounding must be exactly so. A door would otherwise
        // leave a film of wall under it.
        let normal = normal.map(|it| if it.abs() < ROUNDING { 0.0 } else { it }).normalize();
        let mut outline = Outline { points: path.points, normal };
        if normal.z < 0.0 {
            outline.points.reverse();
            outline.normal = -normal;
        }
        let [low, high] = outline.depths(outline.points.iter().copied());
        if high - low > self.tolerance.distance(units).max(ROUNDING * length) {
            return Err(SolidError::invalid(member, "does not lie in one plane"));
        }
        if crosses_itself(&outline.project(&outline.points)) {
            return Err(SolidError::invalid(member, "crosses itself"));
        }
        Ok(outline)
    }

    /// The solid that `outline` sweeps along its normal, between two distances from its plane. It is no
    /// extrusion of a 2D shape, since that would round the corners, which may have to lie on a face.
    pub(super) fn prism(&mut self, outline: &Outline, depths: [f64; 2]) -> NodeId {
        let ring =
            |depth: f64| outline.points.iter().map(move |point| (point + outline.normal * depth).into());
        let mut prism = Polyhedron::new(depths.into_iter().flat_map(ring).collect());
        let count = outline.points.len() as u32;
        prism.add_face((0..count).rev());
        prism.add_face(count..2 * count);
        for corner in 0..count {
            let next = (corner + 1) % count;
            prism.add_face([corner, next, count + next, count + corner]);
        }
        self.polyhedron(prism)
    }
}

/// Whether two edges of `ring` cross. Edges that only touch do not count.
fn crosses_itself(ring: &Ring) -> bool {
    type Edge = [Vector2<f64>; 2];
    let from_left = |corner: usize| {
        let [a, b] = [corner, (corner + 1) % ring.len()].map(|it| Vector2::from(ring[it]));
        if a.x <= b.x { [a, b] } else { [b, a] }
    };
    let separates = |[from, to]: &Edge, other: &Edge| {
        let [a, b] = other.map(|point| (to - from).perp(&(point - from)));
        a * b < 0.0 && a.abs().min(b.abs()) > ROUNDING * (to - from).norm_squared()
    };
    // With the edges in order from left to right, each is compared only with those that start beside it.
    let mut edges: Vec<Edge> = (0..ring.len()).map(from_left).collect();
    edges.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
    edges.iter().enumerate().any(|(index, edge)| {
        let mut beside = edges[index + 1..].iter().take_while(|other| other[0].x <= edge[1].x);
        beside.any(|other| separates(edge, other) && separates(other, edge))
    })
}
