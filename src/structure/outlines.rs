//! Reads the closed curves and the regions of a model as figures.
//!
//! This file imports `solid`, `diagnostic` and the model's types, and no other file of this folder.

use scadkit_objects::geometry::{AnyCurve, Curve, Geometry, HasBounds};
use scadkit_objects::{Object, Region, Units};

use crate::diagnostic::Fault;
use crate::solid::exact::Figure;

/// The member of a region that was painted in the file which it came from.
const FILLED: &str = "filled";

/// What a curve or a region is, as a 2D shape.
pub enum Drawn {
    Level(Level),
    Open,
    /// It is not parallel to the XY plane.
    Tilted,
}

/// A closed curve or a region that is parallel to the XY plane.
pub struct Level {
    /// The inside of its outline, and then that of each hole.
    pub insides: Vec<Figure>,
    pub z: f64,
    /// Whether lines stand for a spline in it.
    pub has_spline: bool,
}

impl Level {
    pub fn figure(&self) -> Result<Figure, Fault> {
        match &self.insides[..] {
            [outline, holes @ ..] if !holes.is_empty() => outline.without(holes.to_vec()),
            all => Ok(all.first().cloned().unwrap_or_default()),
        }
    }
}

/// Returns `None` if the object is neither a curve nor a region.
pub fn drawn(object: &Object, units: Units) -> Result<Option<Drawn>, Fault> {
    let Object::Region(region) = object else { return curve(object, units) };
    let mut whole = Level { insides: vec![], z: 0.0, has_spline: false };
    for part in [&region.outline].into_iter().chain(&region.voids) {
        match curve(part, units)? {
            Some(Drawn::Level(Level { insides, z, has_spline })) => {
                whole.insides.extend(insides);
                (whole.z, whole.has_spline) = (z, whole.has_spline || has_spline);
            }
            other => return Ok(other),
        }
    }
    Ok(Some(Drawn::Level(whole)))
}

pub fn is_painted(region: &Region) -> bool {
    region.base.members.get(FILLED) == Some(&true.into())
}

fn curve(object: &Object, units: Units) -> Result<Option<Drawn>, Fault> {
    let is_curve = matches!(object, Object::Polyline(_) | Object::Element(_));
    let Some(Ok(Some(Geometry::Curve(curve)))) = is_curve.then(|| Geometry::of(object, units)) else {
        return Ok(None);
    };
    let heights = heights(&curve);
    Ok(Some(match heights.first().filter(|_| curve.is_closed()) {
        None => Drawn::Open,
        Some(z) if heights.iter().any(|it| (it - z).abs() > 1e-6) => Drawn::Tilted,
        Some(&z) => Drawn::Level(Level {
            insides: vec![Figure::inside_curve(&curve, units).map_err(Fault::of)?],
            z,
            has_spline: has_spline(&curve),
        }),
    }))
}

/// Heights between which a curve lies. A spline gives those of its control points, since its box is slow to find.
fn heights(curve: &AnyCurve) -> Vec<f64> {
    match curve {
        AnyCurve::Polycurve(curve) => curve.segments().iter().flat_map(heights).collect(),
        AnyCurve::Nurbs(spline) => spline.points().iter().map(|point| point[2]).collect(),
        other => other.bounds().into_iter().flat_map(|it| [it.min[2], it.max[2]]).collect(),
    }
}

fn has_spline(curve: &AnyCurve) -> bool {
    match curve {
        AnyCurve::Polycurve(curve) => curve.segments().iter().any(has_spline),
        other => matches!(other, AnyCurve::Nurbs(_)),
    }
}
