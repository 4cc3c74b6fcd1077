//! What `diff` compares: the root or a definition, without what its instances place.

use std::collections::BTreeMap;

use scadkit::objects::geometry::{Geometry, HasBounds};
use scadkit::objects::{
    Bounds, DefinitionId, Element, Members, Object, Placed, Transform, Units, Value, Walk,
};

use super::measure::points;
use super::nearby::Nearby;
use super::{element_label, plain_members, shallow};
use crate::cli::text;

/// Differences within this share of a size are rounding, as to single precision.
pub const TOLERANCE: f64 = 1e-6;
pub const UNITS: Units = Units::Millimeters;

#[derive(Default)]
pub struct Level {
    pub name: String,
    pub parameters: Members,
    /// The corners that have each colour.
    corners: BTreeMap<Option<String>, Vec<[f64; 3]>>,
    pub area: f64,
    pub volume: f64,
    /// Each with the colour that it passes on.
    pub instances: Vec<(DefinitionId, Transform, Option<String>)>,
    pub elements: Vec<(String, Members)>,
}

impl Level {
    /// The walk is in [`UNITS`].
    pub fn new(name: &str, parameters: Members, walk: Walk) -> Level {
        let mut level = Level { name: name.into(), parameters, ..Level::default() };
        shallow(walk).for_each(|placed| level.add(&placed));
        level
    }

    fn add(&mut self, placed: &Placed) {
        let color = placed.material.map(|it| match (it.diffuse.to_string(), it.opacity) {
            (rgb, 1.0..) => rgb[..7].to_owned(),
            (rgb, opacity) => format!("{} at {opacity:.2}", &rgb[..7]),
        });
        let mut shades = &[][..];
        match placed.object {
            Object::Mesh(mesh) => {
                self.area += mesh.transformed(&placed.transform).map_or(f64::INFINITY, |mesh| mesh.area());
                self.volume += mesh.volume() * placed.transform.determinant().abs();
                shades = mesh.colors();
            }
            Object::Instance(instance) => {
                // Definitions are compared in the same units, so their own are taken out here.
                let transform = placed.transform * Transform::scaling([UNITS.factor_to(placed.units); 3]);
                self.instances.push((instance.definition, transform, color.clone()));
            }
            Object::Element(element) if element.base.type_chain.is_some() => {
                self.elements.push((element_label(element), described_members(element, placed)));
            }
            _ => {}
        }
        let corners = points(placed.object).iter().map(|&point| placed.transform.apply(point));
        if shades.is_empty() && corners.len() > 0 {
            self.corners.entry(color).or_default().extend(corners);
        } else {
            corners
                .zip(shades)
                .for_each(|(it, shade)| self.corners.entry(Some(shade.to_string())).or_default().push(it));
        }
    }

    fn all_corners(&self) -> Vec<[f64; 3]> {
        self.corners.values().flatten().copied().collect()
    }

    pub fn bounds(&self) -> String {
        Bounds::around(self.all_corners()).map_or("none".into(), text::bounds)
    }

    pub fn colors(&self) -> String {
        Vec::from_iter(self.corners.keys().map(|color| color.as_deref().unwrap_or("none"))).join(", ")
    }

    pub fn has_geometry_of(&self, other: &Level) -> bool {
        let is_close = |a: f64, b: f64| (a - b).abs() <= 100.0 * TOLERANCE * a.abs().max(b.abs());
        is_close(self.area, other.area) && {
            let corners = self.all_corners();
            let noise = self.area * tolerance(corners.iter().copied());
            ((self.volume - other.volume).abs() <= noise || is_close(self.volume, other.volume))
                && coincide(&corners, &other.all_corners())
        }
    }

    /// Whether each colour is in the same places.
    pub fn is_painted_like(&self, other: &Level) -> bool {
        self.corners.keys().eq(other.corners.keys())
            && (self.corners.len() == 1
                || self.corners.values().zip(other.corners.values()).all(|(a, b)| coincide(a, b)))
    }
}

pub fn tolerance(points: impl Iterator<Item = [f64; 3]>) -> f64 {
    TOLERANCE * points.flatten().fold(1e-3, |greatest: f64, it| greatest.max(it.abs()))
}

fn coincide(a: &[[f64; 3]], b: &[[f64; 3]]) -> bool {
    [(a, b), (b, a)].into_iter().all(|(known, others)| {
        let nearby = Nearby::new(tolerance(known.iter().copied()), known.iter().map(|&point| (point, ())));
        others.iter().all(|&point| nearby.at(point).next().is_some())
    })
}

/// The plain members, and for one that is an object, its extent or else its name.
fn described_members(element: &Element, placed: &Placed) -> Members {
    let mut members = plain_members(element);
    for (name, value) in element.base.members.iter() {
        let Value::Object(object) = value else { continue };
        let geometry = Geometry::of(object, placed.units).ok().flatten();
        let extent = geometry.and_then(|it| it.bounds_after(&placed.transform)).map(text::bounds);
        if let Some(description) = extent.or_else(|| object.base().name().map(Into::into)) {
            members.insert(name, description);
        }
    }
    members
}
