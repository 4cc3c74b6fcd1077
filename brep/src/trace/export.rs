//! Converts surfaces and paths to the types of the model.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use scadkit_objects::GeometryError;
use scadkit_objects::geometry::solid::{self, EdgeCurve};
use scadkit_objects::geometry::{
    Circle, Ellipse, Interval, Knots, NurbsCurve, NurbsSurface, Plane, Point, Vector,
};

use super::path::{Path, Spline};
use crate::geometry::{Conic, Frame, Loft, Profile, SAME_PLACE, Surface, V2, V3, tidy};

pub fn curve(path: &Path) -> Result<EdgeCurve, GeometryError> {
    Ok(match *path {
        Path::Line(_) => EdgeCurve::Line,
        Path::Arc { center, axes: [u, v], .. } if (u.norm() - v.norm()).abs() <= 1e-9 * u.norm() => {
            let normal = u.cross(&v).normalize();
            let x = Frame::around(center, normal).x;
            EdgeCurve::Circle(Circle::new(plane(center, x, normal.cross(&x))?, tidy(u.norm()))?)
        }
        Path::Arc { center, axes: [u, v], .. } => {
            EdgeCurve::Ellipse(Ellipse::new(plane(center, u, v)?, [u, v].map(|axis| tidy(axis.norm())))?)
        }
        Path::Spline(ref spline) => EdgeCurve::Spline(nurbs(spline)?),
    })
}

/// With each inner knot twice, the control points are the inner Bézier points of the pieces.
fn nurbs(spline: &Spline) -> Result<NurbsCurve, GeometryError> {
    let last = spline.points.len() - 1;
    let inner = (0..last).flat_map(|span| [1, 2].map(|index| spline.controls(span)[index]));
    let points: Vec<[f64; 3]> =
        [spline.points[0]].into_iter().chain(inner).chain([spline.points[last]]).map(Into::into).collect();
    let knots = [0.0].iter().chain(&spline.knots).chain(&[1.0]).flat_map(|&knot| [knot; 2]).collect();
    let weights = vec![1.0; points.len()];
    NurbsCurve::new(Knots::new(3, points.len(), knots)?, points, weights)
}

/// The surface of a face. `loops` has points along its boundaries, and `sample` is one of its own. They decide
/// where the seam and the poles go.
pub fn surface(surface: &Surface, loops: &[Vec<V3>], sample: V3) -> Result<solid::Surface, GeometryError> {
    let circle =
        |frame: &Frame, at: V2| Circle::new(plane(frame.on_axis(at.y), frame.x, frame.y)?, tidy(at.x));
    if let Some((center, radius)) = surface.as_sphere() {
        let [x, y] = sphere_axes(center, loops);
        return Ok(solid::Surface::Sphere(Circle::new(plane(center, x, y)?, radius)?));
    }
    Ok(match surface {
        Surface::Plane { normal, offset } => {
            let near = loops.first().and_then(|it| it.first()).unwrap_or(&sample);
            let x = Frame::around(V3::zeros(), *normal).x;
            solid::Surface::Plane(plane(near - normal * (normal.dot(near) - offset), x, normal.cross(&x))?)
        }
        Surface::Lofted(loft) => solid::Surface::Spline(lofted(loft, loops, sample)?),
        Surface::Extruded { frame, section } => {
            let x = frame.direction(section.major);
            let plane = plane(frame.on_axis(frame.z.dot(&sample)), x, frame.z.cross(&x))?;
            solid::Surface::Extrusion(Ellipse::new(plane, section.radii.into())?)
        }
        Surface::Revolved { frame, profile: Profile::Line { normal, offset } } => {
            // The circle is put at the widest point of the face, which is never the tip of a cone.
            let points = loops.iter().flatten().chain([&sample]).map(|&it| frame.meridian(it));
            let height = points.max_by(|a, b| a.x.total_cmp(&b.x)).map_or(0.0, |it| it.y);
            let at = V2::new((offset - normal.y * height) / normal.x, height);
            if normal.y == 0.0 {
                return Ok(solid::Surface::Cylinder(circle(frame, at)?));
            }
            let y = frame.y * -normal.y.signum();
            let section = Circle::new(plane(frame.on_axis(at.y), frame.x, y)?, tidy(at.x))?;
            solid::Surface::Cone { section, half_angle: normal.y.abs().atan2(normal.x) }
        }
        Surface::Revolved { frame, profile: Profile::Conic(conic) } => {
            if conic.is_circle() && conic.center.x > conic.radii.x + SAME_PLACE {
                solid::Surface::Torus { spine: circle(frame, conic.center)?, radius: conic.radii.x }
            } else {
                revolution(frame, conic, loops)?
            }
        }
    })
}

/// The part of a loft that a face lies on: a rational circle around, and a straight line up.
fn lofted(loft: &Loft, loops: &[Vec<V3>], sample: V3) -> Result<NurbsSurface, GeometryError> {
    let (frame, points) = (loft.frame, loops.iter().flatten().copied());
    let heights = points.clone().chain([sample]).map(|it| frame.z.dot(&it));
    let mut range = heights.fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)]);
    // A curved edge reaches a little further than its points, and a face without a second rim reaches the tip.
    let (narrow, margin) = (usize::from(!loft.widens_upward()), (range[1] - range[0]) / 20.0);
    let radii = range.map(|height| loft.radius_near(frame.on_axis(height)));
    let tip = range[0] - radii[0] * (range[1] - range[0]) / (radii[1] - radii[0]);
    let units: Vec<_> = points.filter_map(|it| loft.to_unit(it)).map(|it| it.0).collect();
    let turns = units.windows(2).map(|pair| pair[0].perp(&pair[1]).atan2(pair[0].dot(&pair[1])));
    let goes_around = turns.take(loops.first().map_or(0, Vec::len)).sum::<f64>().abs() > 1.5 * PI;
    let has_tip = goes_around && loops.len() == 1;
    range = [range[0] - margin, range[1] + margin];
    if has_tip || (range[0]..=range[1]).contains(&tip) {
        range[narrow] = tip;
    }

    // The seam lies behind the face, or else at the vertex of its rim.
    let x = if goes_around { units.first().copied() } else { Some(-units.iter().sum::<V2>()) };
    let x = x.and_then(|it| it.try_normalize(0.0)).unwrap_or(V2::x());
    let (y, mut controls, mut weights) = (V2::new(-x.y, x.x), vec![], vec![]);
    for (index, corner) in [x, x + y, y, y - x, -x, -x - y, -y, x - y, x].into_iter().enumerate() {
        for height in range {
            let (center, axes) = loft.section(height);
            controls.push((frame.on_axis(height) + frame.direction(center + axes * corner)).map(tidy).into());
            weights.push(if index % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 });
        }
    }
    let around = Knots::new(2, 9, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0])?;
    NurbsSurface::new([around, Knots::new(1, 2, vec![0.0, 0.0, 1.0, 1.0])?], controls, weights)
}

/// Revolves the part of `conic` that lies on the near side of the axis.
fn revolution(frame: &Frame, conic: &Conic, loops: &[Vec<V3>]) -> Result<solid::Surface, GeometryError> {
    const MARGIN: f64 = 0.1;
    let raised = |direction: V2| frame.x * direction.x + frame.z * direction.y;
    let [u, v] = [0, 1].map(|axis| V2::from(conic.axes().column(axis)));
    let mut profile =
        Ellipse::new(plane(frame.origin + raised(conic.center), raised(u), raised(v))?, conic.radii.into())?;
    // The distance from the axis is a cosine around the parameter of the outermost point.
    let (outermost, swing) = (v.x.atan2(u.x), u.x.hypot(v.x));
    if conic.center.x <= swing + SAME_PLACE {
        let half = (-conic.center.x / swing).clamp(-1.0, 1.0).acos().min(PI);
        // A conic that just touches the axis would have both its ends there, so the face gets only its own half.
        let side = |point: &V3| conic.turn(conic.point(outermost), frame.meridian(*point));
        let sides = loops.iter().flatten().map(side).filter(|it| (1e-3..PI - 1e-3).contains(&it.abs()));
        let (below, above): (Vec<_>, Vec<_>) = sides.partition(|&it| it < 0.0);
        let [back, forth] = match (half > PI - 1e-2, below.is_empty(), above.is_empty()) {
            (true, true, false) => [MARGIN, half],
            (true, false, true) => [half, MARGIN],
            _ => [half; 2],
        };
        let start = (outermost - back).rem_euclid(TAU);
        profile = profile.trimmed(Interval::new(start, start + back + forth))?;
    }
    Ok(solid::Surface::Revolution { profile, origin: frame.origin.into(), axis: Vector(frame.z.into()) })
}

/// The X and Y axes of a sphere for a face. A pole or a seam that meets a boundary troubles other programs.
fn sphere_axes(center: V3, loops: &[Vec<V3>]) -> [V3; 2] {
    let directions: Vec<Vec<V3>> =
        loops.iter().map(|it| it.iter().map(|point| (point - center).normalize()).collect()).collect();
    let area = |points: &Vec<V3>| -> V3 {
        points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a.cross(b)).sum()
    };
    let mut candidates: Vec<_> = directions.iter().filter_map(|it| area(it).try_normalize(1e-9)).collect();
    let around_first = candidates.first().map(|&middle| Frame::around(V3::zeros(), middle));
    candidates.extend([V3::z(), V3::x(), V3::y()]);
    candidates.extend(around_first.into_iter().flat_map(compass));

    // Take the axis that most boundaries go around as parallels. Without any, take the one that is clearest of them.
    let nearness = |axis: &V3| directions.iter().flatten().map(|it| it.dot(axis).abs()).fold(0.0, f64::max);
    let is_parallel =
        |points: &[V3], axis: &V3| points.iter().all(|point| (point - points[0]).dot(axis).abs() < 1e-6);
    let merit =
        |axis: &&V3| directions.iter().filter(|it| is_parallel(it, axis)).count() as f64 - nearness(axis);
    let clear = candidates.iter().filter(|axis| nearness(axis) < 0.9999);
    let frame =
        Frame::around(V3::zeros(), *clear.max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(&V3::z()));

    // The seam keeps away from the other boundaries.
    let others: Vec<_> = directions
        .iter()
        .filter(|it| !is_parallel(it, &frame.z))
        .flatten()
        .map(|&it| frame.radial(it))
        .collect();
    let nearness = |seam: &V3| others.iter().map(|it| it.dot(seam)).fold(-1.0, f64::max);
    let x = compass(frame).min_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(frame.x);
    [x, frame.z.cross(&x)]
}

/// Sixteen directions around the axis of a frame, beginning with its X.
fn compass(frame: Frame) -> impl Iterator<Item = V3> {
    (0..16)
        .map(|step| f64::from(step) * PI / 8.0)
        .map(move |angle| frame.direction(V2::new(angle.cos(), angle.sin())))
}

fn plane(origin: V3, x: V3, y: V3) -> Result<Plane, GeometryError> {
    let without_noise =
        |axis: V3| Vector(axis.normalize().map(|it| if it.abs() < 1e-12 { 0.0 } else { it }).into());
    Plane::new(Point(origin.map(tidy).into()), without_noise(x), without_noise(y))
}
