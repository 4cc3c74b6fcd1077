//! Chooses the entities that draw a contour exactly, and gives their geometry as group codes.
//!
//! A contour of lines and arcs in one plane is one polyline with bulges. Ellipses and splines are entities of
//! their own, with a polyline for each run between them.

use std::f64::consts::{PI, TAU};

use scadkit_objects::geometry::NurbsCurve;

use crate::shared::drawing::contour::{Conic, Contour, ROUNDING, Segment, Xyz, is_rational};
use crate::shared::drawing::regions::NEGLIGIBLE;
use crate::shared::drawing::sheet::Decimal;

/// The bulge of an arc grows without bound toward a full turn, so a wider arc than this is split.
const WIDEST_BULGE: f64 = 1.5 * PI;

/// A record without its handle, layer and colour.
pub(super) struct Entity {
    pub kind: &'static str,
    pub fields: Vec<(i32, String)>,
}

impl Entity {
    fn new(kind: &'static str, class: &str) -> Self {
        Self { kind, fields: vec![(100, class.to_owned())] }
    }

    fn with(mut self, code: i32, value: impl ToString) -> Self {
        self.fields.push((code, value.to_string()));
        self
    }

    /// Adds a number with all its digits, since an error in an angle, a bulge or a knot is magnified.
    fn with_exact(self, code: i32, value: f64) -> Self {
        self.with(code, value + 0.0)
    }

    fn with_point(self, code: i32, point: Xyz) -> Self {
        self.with(code, Decimal(point.x)).with(code + 10, Decimal(point.y)).with(code + 20, Decimal(point.z))
    }

    /// Adds the extrusion direction, unless it is the default.
    fn facing(self, normal: Xyz) -> Self {
        if normal == Xyz::z() {
            return self;
        }
        self.with_exact(210, normal.x).with_exact(220, normal.y).with_exact(230, normal.z)
    }
}

pub(super) fn entities(contour: &Contour) -> Vec<Entity> {
    let fits_polyline = |segment: &Segment| match segment {
        Segment::Line(_) => true,
        Segment::Conic(conic) => conic.is_round(),
        Segment::Spline(_) => false,
    };
    let runs = contour.segments.chunk_by(|a, b| fits_polyline(a) && fits_polyline(b));
    let run_entities = |run: &[Segment]| {
        let is_closed = contour.is_closed && run.len() == contour.segments.len();
        match run {
            [only] => vec![single(only)],
            _ => match common_normal(run) {
                Some(normal) => vec![flat_polyline(run, is_closed, normal)],
                None if run.iter().all(|it| matches!(it, Segment::Line(_))) => {
                    spatial_polyline(run, is_closed)
                }
                None => run.iter().map(single).collect(),
            },
        }
    };
    runs.flat_map(run_entities).collect()
}

fn single(segment: &Segment) -> Entity {
    match segment {
        Segment::Line([start, end]) => {
            Entity::new("LINE", "AcDbLine").with_point(10, *start).with_point(11, *end)
        }
        Segment::Conic(conic) => {
            let normal = upward(conic.normal());
            let conic = if conic.normal().dot(&normal) < 0.0 { conic.reversed() } else { *conic };
            if conic.is_round() { arc(conic, normal) } else { ellipse(conic, normal) }
        }
        Segment::Spline(curve) => spline(curve),
    }
}

fn arc(conic: Conic, normal: Xyz) -> Entity {
    let circle = Entity::new(if conic.is_whole() { "CIRCLE" } else { "ARC" }, "AcDbCircle")
        .with_point(10, in_plane(conic.center, normal))
        .with(40, Decimal(conic.major.norm()))
        .facing(normal);
    if conic.is_whole() {
        return circle;
    }
    let [start, end] = [0.0, 1.0].map(|share| {
        let arm = in_plane(conic.at(share) - conic.center, normal);
        // Rounding first keeps an angle just below zero from becoming 360.
        ((arm.y.atan2(arm.x).to_degrees() * 1e12).round() / 1e12).rem_euclid(360.0)
    });
    circle.with(100, "AcDbArc").with_exact(50, start).with_exact(51, end)
}

fn ellipse(conic: Conic, normal: Xyz) -> Entity {
    let [start, end] = match conic.is_whole() {
        true => [0.0, TAU],
        false => [conic.start, conic.start + conic.sweep].map(|angle| angle.rem_euclid(TAU)),
    };
    Entity::new("ELLIPSE", "AcDbEllipse")
        .with_point(10, conic.center)
        .with_point(11, conic.major)
        .facing(normal)
        .with_exact(40, conic.minor.norm() / conic.major.norm())
        .with_exact(41, start)
        .with_exact(42, end)
}

fn spline(curve: &NurbsCurve) -> Entity {
    const RATIONAL: u8 = 4;
    const PLANAR: u8 = 8;
    let (knots, points) = (curve.knots(), curve.points());
    let is_level = points.iter().all(|point| (point[2] - points[0][2]).abs() <= NEGLIGIBLE);
    let weights = if is_rational(curve) { curve.weights() } else { &[] };
    // The flag for a closed spline stays unset, since some readers would then wrap the control points again.
    let flags = if weights.is_empty() { 0 } else { RATIONAL } | if is_level { PLANAR } else { 0 };
    let mut entity = Entity::new("SPLINE", "AcDbSpline");
    if is_level {
        entity = entity.with_point(210, Xyz::z());
    }
    entity = entity.with(70, flags).with(71, knots.degree());
    entity = entity.with(72, knots.values().len()).with(73, points.len()).with(74, 0);
    entity = knots.values().iter().fold(entity, |entity, &knot| entity.with_exact(40, knot));
    entity = weights.iter().fold(entity, |entity, &weight| entity.with_exact(41, weight));
    points.iter().fold(entity, |entity, &point| entity.with_point(10, point.into()))
}

fn flat_polyline(run: &[Segment], is_closed: bool, normal: Xyz) -> Entity {
    let mut corners = Vec::new();
    for segment in run {
        match segment {
            Segment::Conic(conic) => {
                let sense = conic.normal().dot(&normal).signum();
                corners
                    .extend(conic.split(WIDEST_BULGE).map(|it| (it.at(0.0), sense * (it.sweep / 4.0).tan())));
            }
            line => corners.push((line.ends()[0], 0.0)),
        }
    }
    corners.extend(run.last().filter(|_| !is_closed).map(|last| (last.ends()[1], 0.0)));

    let mut entity =
        Entity::new("LWPOLYLINE", "AcDbPolyline").with(90, corners.len()).with(70, u8::from(is_closed));
    let elevation = corners[0].0.dot(&normal);
    if elevation.abs() > NEGLIGIBLE {
        entity = entity.with(38, Decimal(elevation));
    }
    for (corner, bulge) in corners {
        let corner = in_plane(corner, normal);
        entity = entity.with(10, Decimal(corner.x)).with(20, Decimal(corner.y));
        if bulge != 0.0 {
            entity = entity.with_exact(42, bulge);
        }
    }
    entity.facing(normal)
}

fn spatial_polyline(run: &[Segment], is_closed: bool) -> Vec<Entity> {
    const SPATIAL: u8 = 8;
    const SPATIAL_VERTEX: u8 = 32;
    let head = Entity::new("POLYLINE", "AcDb3dPolyline").with(66, 1).with_point(10, Xyz::zeros());
    let last = run.last().filter(|_| !is_closed).map(|last| last.ends()[1]);
    let vertices = run.iter().map(|line| line.ends()[0]).chain(last).map(|corner| {
        let vertex = Entity::new("VERTEX", "AcDbVertex").with(100, "AcDb3dPolylineVertex");
        vertex.with_point(10, corner).with(70, SPATIAL_VERTEX)
    });
    let end = Entity { kind: "SEQEND", fields: Vec::new() };
    [head.with(70, SPATIAL | u8::from(is_closed))].into_iter().chain(vertices).chain([end]).collect()
}

/// The normal of the plane that all of `run` lies in, if there is one.
fn common_normal(run: &[Segment]) -> Option<Xyz> {
    let origin = run[0].ends()[0];
    let arms: Vec<_> = run.iter().flat_map(Segment::hull).map(|point| point - origin).collect();
    let holds_all = |normal: &Xyz| arms.iter().all(|arm| arm.dot(normal).abs() <= NEGLIGIBLE);
    let longer = |a: &Xyz, b: &Xyz| a.norm_squared().total_cmp(&b.norm_squared());
    Some(Xyz::z()).filter(holds_all).or_else(|| {
        let longest = arms.iter().copied().max_by(longer)?;
        let across = arms.iter().map(|arm| longest.cross(arm)).max_by(longer)?;
        across.try_normalize(NEGLIGIBLE).map(upward).filter(holds_all)
    })
}

/// The normal of the same plane that does not point down. Many cutters' programs ignore the extrusion
/// direction, and would mirror an entity that faces down.
fn upward(normal: Xyz) -> Xyz {
    match normal.xy().norm() <= ROUNDING {
        true => Xyz::z(),
        false => normal * if normal.z < -ROUNDING { -1.0 } else { 1.0 },
    }
}

/// A point in the coordinates of an entity that faces `normal`, by DXF's arbitrary axis algorithm.
fn in_plane(point: Xyz, normal: Xyz) -> Xyz {
    let is_near_z = normal.xy().amax() < 1.0 / 64.0;
    let x = if is_near_z { Xyz::y() } else { Xyz::z() }.cross(&normal).normalize();
    Xyz::new(point.dot(&x), point.dot(&normal.cross(&x)), point.dot(&normal))
}
