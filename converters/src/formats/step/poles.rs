//! Finds the poles within a face: the tip of a cone, or the top of a dome. There the surface shrinks to a point,
//! and a reader needs a loop of one vertex to tell that the face reaches it.
//!
//! Each such surface is projected from a point within it onto a sphere. The loops then enclose the area of the
//! face, less the whole sphere if the face covers the point opposite to that from which the area is measured.

use std::f64::consts::TAU;

use nalgebra::Vector3;
use scadkit_objects::geometry::solid::{Edge, EdgeCurve, Face, Surface};
use scadkit_objects::geometry::{Curve, NurbsSurface, Plane, Solid};

type Xyz = Vector3<f64>;

/// The number of pieces in which a curved edge is followed.
const PIECES: usize = 256;

/// A pole that is nearer to a loop than this angle is taken to lie on it.
const TOUCHING: f64 = 2e-4;

/// The poles that lie within `face`, and not on its loops. A sphere has none, since it is smooth everywhere.
pub fn poles_within(solid: &Solid, face: &Face) -> Vec<[f64; 3]> {
    let Some((centre, poles)) = centre_and_poles(&face.surface) else { return Vec::new() };
    let mut chords = Vec::new();
    for step in face.loops.iter().flatten() {
        let points = sample(solid, &solid.edges[step.edge]);
        let rays: Vec<_> = points.iter().map(|point| (point - centre).normalize()).collect();
        let is_backward = step.is_reversed != face.is_reversed;
        chords.extend(rays.windows(2).map(|it| if is_backward { [it[1], it[0]] } else { [it[0], it[1]] }));
    }
    let is_within = |pole: &Xyz| {
        let Some(up) = (pole - centre).try_normalize(0.0) else { return false };
        let touches = |[a, b]: &[Xyz; 2]| {
            let across = a.cross(b).try_normalize(0.0).map_or(1.0, |normal| normal.dot(&up).abs());
            (up - a).norm() < TOUCHING || across < TOUCHING && (up - a).dot(&(up - b)) <= 0.0
        };
        let half_area = |[a, b]: &[Xyz; 2]| (-up.dot(&a.cross(b))).atan2(1.0 + a.dot(b) - up.dot(&(a + b)));
        !chords.iter().any(touches) && chords.iter().map(half_area).sum::<f64>() < 0.0
    };
    poles.into_iter().filter(is_within).map(Into::into).collect()
}

/// A point of a surface that can be a face without loops: a pole, if it has one.
pub fn point_on(surface: &Surface) -> Option<[f64; 3]> {
    match surface {
        Surface::Sphere(equator) => Some(along(equator.plane(), 2, -equator.radius()).into()),
        Surface::Torus { spine, radius } => Some(along(spine.plane(), 0, spine.radius() + radius).into()),
        Surface::Revolution { profile, .. } => Some(profile.point_at(profile.angles().start).0),
        Surface::Spline(spline) => Some(spline.point_at(f64::MIN, f64::MIN).0),
        _ => None,
    }
}

fn along(plane: Plane, axis: usize, distance: f64) -> Xyz {
    Xyz::from(plane.origin().0) + Xyz::from(plane.axes()[axis].0) * distance
}

/// A point on the axis from which all of the surface is seen from within, and the poles, if there are any.
fn centre_and_poles(surface: &Surface) -> Option<(Xyz, Vec<Xyz>)> {
    // For each end of the profile, a point of the circle that it sweeps and the centre of that circle.
    let ends: [[Xyz; 2]; 2] = match surface {
        Surface::Cone { section, half_angle } => {
            let (plane, radius) = (section.plane(), section.radius());
            return Some((along(plane, 2, radius), vec![along(plane, 2, -radius / half_angle.tan())]));
        }
        Surface::Revolution { profile, origin, axis } if !profile.is_closed() => {
            let (origin, axis) = (Xyz::from(*origin), Xyz::from(axis.0));
            let ends = [profile.angles().start, profile.angles().end].map(|it| profile.point_at(it).0.into());
            ends.map(|end: Xyz| [end, origin + axis * axis.dot(&(end - origin))])
        }
        Surface::Spline(spline) => [f64::MIN, f64::MAX].map(|v| rim(spline, v)),
        _ => return None,
    };
    let length = (ends[0][1] - ends[1][1]).norm();
    let poles = ends.iter().filter(|[point, centre]| (point - centre).norm() < 1e-7 * length);
    let poles: Vec<_> = poles.map(|[_, centre]| *centre).collect();
    (!poles.is_empty()).then(|| ((ends[0][1] + ends[1][1]) / 2.0, poles))
}

/// A point of the curve that a spline has at `v`, and the middle between that and the opposite point.
fn rim(spline: &NurbsSurface, v: f64) -> [Xyz; 2] {
    let domain = spline.knots()[0].domain();
    let at = |u| Xyz::from(spline.point_at(u, v).0);
    [at(domain.start), (at(domain.start) + at(domain.start.midpoint(domain.end))) / 2.0]
}

/// Points along an edge, from its start to its end.
fn sample(solid: &Solid, edge: &Edge) -> Vec<Xyz> {
    let ends = edge.ends.map(|end| Xyz::from(solid.vertices[end]));
    let shares = (0..=PIECES).map(|piece| piece as f64 / PIECES as f64);
    let (plane, radii) = match &edge.curve {
        EdgeCurve::Circle(circle) => (circle.plane(), [circle.radius(); 2]),
        EdgeCurve::Ellipse(ellipse) => (ellipse.plane(), ellipse.radii()),
        EdgeCurve::Spline(spline) => {
            let domain = spline.knots().domain();
            let point = |share| spline.point_at(domain.start + share * (domain.end - domain.start)).0.into();
            return shares.map(point).collect();
        }
        _ => return ends.into(),
    };
    let (centre, [x, y, _]) = (Xyz::from(plane.origin().0), plane.axes().map(|axis| Xyz::from(axis.0)));
    let [from, to] =
        ends.map(|end| (y.dot(&(end - centre)) / radii[1]).atan2(x.dot(&(end - centre)) / radii[0]));
    let span = if edge.ends[0] == edge.ends[1] { TAU } else { (to - from).rem_euclid(TAU) };
    let point = |angle: f64| centre + x * radii[0] * angle.cos() + y * radii[1] * angle.sin();
    shares.map(|share| point(from + share * span)).collect()
}
