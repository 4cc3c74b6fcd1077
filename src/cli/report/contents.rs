//! What `diff` compares: the root or a definition, without what its instances place.

use std::collections::BTreeMap;

use scadkit::objects::{Bounds, DefinitionId, Members, Object, Placed, Transform, Units, Walk};

use super::element_label;
use super::measure::points;
use super::members::Described;
use super::nearby::Nearby;
use crate::cli::text;

/// Differences within this share of a size are rounding, as to single precision.
pub const TOLERANCE: f64 = 1e-6;
/// The most that single precision may account for in a point that lies far from the origin.
const MOST_DRIFT: f64 = 0.01;
pub const UNITS: Units = Units::Millimeters;

#[derive(Default)]
pub struct Contents {
    pub name: String,
    pub parameters: Members,
    pub described_parameters: Described,
    /// The corners that have each colour.
    corners: BTreeMap<Option<String>, Vec<[f64; 3]>>,
    pub area: f64,
    pub volume: f64,
    /// Each with the colour that it passes on.
    pub instances: Vec<(DefinitionId, Transform, Option<String>)>,
    /// Those instances that have members are here too.
    pub elements: Vec<(String, Described)>,
}

impl Contents {
    /// The walk is in [`UNITS`]. `definition` tells the name of one, and the units that it is compared in.
    pub fn new<'a>(
        name: &str,
        parameters: Members,
        walk: Walk,
        definition: &impl Fn(DefinitionId) -> (&'a str, Units),
    ) -> Contents {
        let described_parameters = Described::plain(&parameters);
        let mut contents =
            Contents { name: name.into(), parameters, described_parameters, ..Contents::default() };
        walk.shallow().for_each(|placed| contents.add(&placed, definition));
        contents
    }

    fn add<'a>(&mut self, placed: &Placed, definition: &impl Fn(DefinitionId) -> (&'a str, Units)) {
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
                let (name, units) = definition(instance.definition);
                let transform = placed.transform * Transform::scaling([UNITS.factor_to(units); 3]);
                let members = Some(Described::members(placed)).filter(|members| !members.is_empty());
                self.elements.extend(members.map(|members| (format!("members of instance {name}"), members)));
                self.instances.push((instance.definition, transform, color.clone()));
            }
            Object::Element(element) if element.base.type_chain.is_some() => {
                self.elements.push((element_label(element), Described::members(placed)));
            }
            _ => {}
        }
        let points = points(placed);
        let corners = points.iter().map(|&point| placed.transform.apply(point));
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

    pub fn has_geometry_of(&self, other: &Contents) -> bool {
        let is_close = |a: f64, b: f64| (a - b).abs() <= 100.0 * TOLERANCE * a.abs().max(b.abs());
        is_close(self.area, other.area) && {
            let corners = self.all_corners();
            let noise = self.area * tolerance(corners.iter().copied());
            ((self.volume - other.volume).abs() <= noise || is_close(self.volume, other.volume))
                && coincide(&corners, &other.all_corners())
        }
    }

    /// Whether each colour is in the same places.
    pub fn is_painted_like(&self, other: &Contents) -> bool {
        self.corners.keys().eq(other.corners.keys())
            && (self.corners.len() == 1
                || self.corners.values().zip(other.corners.values()).all(|(a, b)| coincide(a, b)))
    }
}

pub fn tolerance(points: impl Iterator<Item = [f64; 3]>) -> f64 {
    let Some(bounds) = Bounds::around(points) else { return TOLERANCE };
    let greatest = |numbers: &[f64]| numbers.iter().fold(1e-3, |greatest: f64, it| greatest.max(it.abs()));
    let drift = TOLERANCE * greatest(&[bounds.min, bounds.max].concat());
    (TOLERANCE * greatest(&bounds.size())).max(drift.min(MOST_DRIFT))
}

fn coincide(a: &[[f64; 3]], b: &[[f64; 3]]) -> bool {
    [(a, b), (b, a)].into_iter().all(|(known, others)| {
        let nearby = Nearby::new(tolerance(known.iter().copied()), known.iter().map(|&point| (point, ())));
        others.iter().all(|&point| nearby.at(point).next().is_some())
    })
}
