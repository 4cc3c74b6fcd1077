//! Holds what the shapes of all elements need: the tree that they go into, and checked sizes and curves.

use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};
use scadkit_converters::{Limit, Limits};
use scadkit_objects::geometry::{AnyCurve, Curve};
use scadkit_objects::{MemberError, Tolerance, Units};

use super::error::SolidError;
use crate::source::Span;
use crate::tree::{Facets, LinearExtrude, NodeId, NodeKind, Operation, Polyhedron, Shape, Tree};

pub(super) type Xyz = Vector3<f64>;

/// A difference below this fraction of a size is taken for a rounding error.
pub(super) const ROUNDING: f64 = 1e-9;

/// Adds the solids of elements to a tree.
pub struct Shaper<'a> {
    pub tree: &'a mut Tree,
    pub limits: &'a Limits,
    pub tolerance: Tolerance,
    /// The place in a script that the nodes are put down to.
    pub span: Option<Span>,
}

/// The solid of an element.
pub(super) struct Body {
    pub node: NodeId,
    /// Points whose hull is that of the solid, before any opening is cut.
    pub corners: Vec<Xyz>,
}

/// A curve as straight edges, none of which has the length zero.
pub(super) struct Path {
    pub points: Vec<Xyz>,
    pub is_closed: bool,
    /// The directions of the curve itself at its start and its end, at right angles to which a solid ends.
    pub tangents: [Xyz; 2],
}

impl Path {
    pub fn edges(&self) -> impl Iterator<Item = (Xyz, Xyz)> {
        let ends = self.points.iter().skip(1).chain(self.points.first().filter(|_| self.is_closed));
        self.points.iter().copied().zip(ends.copied())
    }
}

impl Shaper<'_> {
    pub(super) fn add(&mut self, kind: NodeKind, children: &[NodeId]) -> NodeId {
        self.tree.add(kind, children, self.span)
    }

    pub(super) fn polyhedron(&mut self, polyhedron: Polyhedron) -> NodeId {
        self.add(NodeKind::Shape(Shape::Polyhedron(Arc::new(polyhedron))), &[])
    }

    /// Raises the 2D node `area` by `height`, and places the result with `frame`.
    pub(super) fn extruded(&mut self, area: NodeId, height: f64, frame: Matrix4<f64>) -> NodeId {
        let extrude = LinearExtrude {
            direction: [0.0, 0.0, height],
            center: false,
            twist: 0.0,
            scale: [1.0; 2],
            slices: Some(1),
            segments: None,
            // An extrusion that neither twists nor tapers makes no use of these.
            facets: Facets { count: 0.0, min_angle: 12.0, min_length: 2.0 },
        };
        let node = self.add(NodeKind::Operation(Operation::LinearExtrude(extrude.into())), &[area]);
        self.add(NodeKind::Transform(frame.into()), &[node])
    }

    /// Tessellates `curve`, which messages call `member`.
    pub(super) fn path(&self, curve: &AnyCurve, member: &str, units: Units) -> Result<Path, SolidError> {
        let polyline = curve.tessellate(self.tolerance.distance(units))?;
        self.limits.check(Limit::Triangles, polyline.points().len() as u64)?;
        let mut points: Vec<Xyz> = polyline.points().iter().map(|&point| point.into()).collect();
        let coincide = |a: &Xyz, b: &Xyz| (a - b).norm() <= 1e-3 * ROUNDING * a.norm();
        points.dedup_by(|a, b| coincide(a, b));
        let returns = matches!(&*points, [first, _, .., last] if coincide(first, last));
        points.truncate(points.len() - usize::from(returns));
        if points.len() < 2 {
            return Err(SolidError::invalid(member, "has no length"));
        }
        let chords = [0, points.len() - 2].map(|edge| (points[edge + 1] - points[edge]).normalize());
        let tangents = [0, 1].map(|end| arc_tangent(curve, end).unwrap_or(chords[end]));
        let path = Path { is_closed: returns || polyline.is_closed(), points, tangents };
        if path.edges().any(|(from, to)| !(to - from).norm().is_normal()) {
            return Err(SolidError::invalid(member, "has coordinates that are too large or too small"));
        }
        Ok(path)
    }
}

/// The direction of `curve` at its start (0) or its end (1), if it is an arc there.
fn arc_tangent(curve: &AnyCurve, end: usize) -> Option<Xyz> {
    match curve {
        AnyCurve::Arc(arc) => {
            let ([x, y, _], angles) = (arc.plane().axes().map(|axis| Xyz::from(axis.0)), arc.angles());
            let (sin, cos) = [angles.start, angles.end][end].sin_cos();
            Some((y * cos - x * sin) * (angles.end - angles.start).signum())
        }
        AnyCurve::Polycurve(chain) => {
            arc_tangent([chain.segments().first(), chain.segments().last()][end]?, end)
        }
        _ => None,
    }
}

/// The value of a member that the solid cannot do without.
pub(super) fn needed<T>(
    value: Result<Option<T>, MemberError>,
    member: &'static str,
) -> Result<T, SolidError> {
    value?.ok_or(SolidError::Missing(member))
}

/// The value of a size that the solid cannot do without.
pub(super) fn size(value: Result<Option<f64>, MemberError>, member: &'static str) -> Result<f64, SolidError> {
    match needed(value, member)? {
        size if size > 0.0 => Ok(size),
        size => Err(SolidError::invalid(member, &format!("must be more than 0, but is {size}"))),
    }
}
