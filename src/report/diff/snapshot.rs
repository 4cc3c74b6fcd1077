//! Reduces the root or a definition to the facts that `diff` compares.
//!
//! A snapshot holds corners, area and volume instead of faces, so that it does not depend on how a format
//! has ordered or triangulated them. It records its instances, but not what they place.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use scadkit_objects::geometry::Solid;
use scadkit_objects::{Bounds, Color, DefinitionId, Members, Model, Object, Placed, Transform, Units, Walk};

use super::change::{DefinitionRef, Dimensions, Paint, Subject};
use super::members::FlatMembers;
use super::nearby::PointGrid;
use crate::report::ElementLabel;
use crate::report::measure::points;
use crate::report::variant::{variants, walk_of};

/// A difference within this fraction of a size is put down to rounding, such as to single precision.
pub const TOLERANCE: f64 = 1e-6;
/// A point far from the origin loses more to single precision, but no more than this is excused.
const MAX_DRIFT: f64 = 0.01;
/// Both models are converted to these units before they are compared.
pub const UNITS: Units = Units::Millimeters;

/// The snapshots of a model's root and of the definitions that it places.
pub struct ModelSnapshot {
    pub root: Snapshot,
    /// Each definition comes after those that it uses.
    pub definitions: IndexMap<DefinitionId, Snapshot>,
}

#[derive(Default)]
pub struct Snapshot {
    pub name: String,
    pub parameters: Members,
    pub flat_parameters: FlatMembers,
    /// The corners are grouped by the text of their paint, which rounds the opacity.
    corners: BTreeMap<Option<String>, PaintedCorners>,
    area: f64,
    volume: f64,
    pub instances: Vec<InstanceSnapshot>,
    /// This list has the elements, and also the instances that have members.
    pub elements: Vec<(Subject, FlatMembers)>,
}

struct PaintedCorners {
    paint: Option<Paint>,
    points: Vec<[f64; 3]>,
}

pub struct InstanceSnapshot {
    pub definition: DefinitionId,
    pub transform: Transform,
    /// The paint that the instance passes to the meshes of its definition.
    pub paint: Option<Paint>,
}

impl ModelSnapshot {
    pub fn new(model: &Model) -> ModelSnapshot {
        // A definition that is used in several units is compared in one of them.
        let units: IndexMap<_, _> = variants(model).into_iter().collect();
        let snapshot = |name: &str, parameters: Members, walk: Walk| {
            let flat_parameters = FlatMembers::plain(&parameters);
            let mut snapshot =
                Snapshot { name: name.into(), parameters, flat_parameters, ..Snapshot::default() };
            walk.shallow().for_each(|placed| snapshot.add(&placed, model, &units));
            snapshot
        };
        let definitions = units.iter().map(|(&id, &inherited)| {
            let (definition, walk) = (&model.definitions()[id], walk_of(model, (id, inherited), UNITS));
            (id, snapshot(&definition.name, definition.parameters.clone(), walk))
        });
        let parameters = if let Object::Collection(root) = &**model.root() {
            root.parameters.clone()
        } else {
            Members::new()
        };
        ModelSnapshot {
            root: snapshot("", parameters, model.resolve(UNITS)),
            definitions: definitions.collect(),
        }
    }

    pub fn reference(&self, id: DefinitionId) -> DefinitionRef {
        DefinitionRef { id, name: self.definitions[&id].name.clone() }
    }
}

impl Snapshot {
    /// Records one object. `units` has the units in which each definition is compared.
    fn add(&mut self, placed: &Placed, model: &Model, units: &IndexMap<DefinitionId, Units>) {
        let paint = placed
            .material
            .map(|it| Paint { color: Color { alpha: u8::MAX, ..it.diffuse }, opacity: it.opacity });
        let mut vertex_colors = &[][..];
        match placed.object {
            Object::Mesh(mesh) => {
                self.area += mesh.transformed(&placed.transform).map_or(f64::INFINITY, |mesh| mesh.area());
                self.volume += mesh.volume() * placed.transform.determinant().abs();
                vertex_colors = mesh.colors();
            }
            Object::Instance(instance) => {
                // The snapshot of the definition is already converted, so the transform must not convert it again.
                let definition = instance.definition;
                let transform =
                    placed.transform * Transform::scaling([UNITS.factor_to(units[&definition]); 3]);
                let members = FlatMembers::of(placed);
                if !members.is_empty() {
                    self.elements
                        .push((Subject::Instance(model.definitions()[definition].name.clone()), members));
                }
                self.instances.push(InstanceSnapshot { definition, transform, paint });
            }
            Object::Element(element)
                if element.base.type_chain.is_some() && !Solid::is_stored_in(placed.object) =>
            {
                self.elements.push((Subject::Element(ElementLabel::of(element)), FlatMembers::of(placed)));
            }
            _ => {}
        }
        let points = points(placed);
        let corners = points.iter().map(|&point| placed.transform.apply(point));
        if vertex_colors.is_empty() && corners.len() > 0 {
            self.corners_with(paint).extend(corners);
        } else {
            for (corner, &color) in corners.zip(vertex_colors) {
                self.corners_with(Some(Paint { color, opacity: 1.0 })).push(corner);
            }
        }
    }

    fn corners_with(&mut self, paint: Option<Paint>) -> &mut Vec<[f64; 3]> {
        &mut self.corners.entry(paint_key(paint)).or_insert(PaintedCorners { paint, points: vec![] }).points
    }

    fn all_corners(&self) -> Vec<[f64; 3]> {
        self.corners.values().flat_map(|it| &it.points).copied().collect()
    }

    pub fn dimensions(&self) -> Dimensions {
        Dimensions { volume: self.volume, area: self.area, bounds: Bounds::around(self.all_corners()) }
    }

    pub fn paints(&self) -> Vec<Option<Paint>> {
        self.corners.values().map(|it| it.paint).collect()
    }

    pub fn has_geometry_of(&self, other: &Snapshot) -> bool {
        let is_close = |a: f64, b: f64| (a - b).abs() <= 100.0 * TOLERANCE * a.abs().max(b.abs());
        is_close(self.area, other.area) && {
            let corners = self.all_corners();
            let noise = self.area * tolerance(corners.iter().copied());
            ((self.volume - other.volume).abs() <= noise || is_close(self.volume, other.volume))
                && coincide(&corners, &other.all_corners())
        }
    }

    /// Returns whether both snapshots have the same colours, wherever those are.
    pub fn has_paints_of(&self, other: &Snapshot) -> bool {
        self.corners.keys().eq(other.corners.keys())
    }

    /// Returns whether both snapshots have the same colours in the same places.
    pub fn is_painted_like(&self, other: &Snapshot) -> bool {
        let mut pairs = self.corners.values().zip(other.corners.values());
        self.has_paints_of(other)
            && (self.corners.len() == 1 || pairs.all(|(a, b)| coincide(&a.points, &b.points)))
    }
}

/// Returns a key that is equal for paints which differ only by the rounding of their opacity.
pub fn paint_key(paint: Option<Paint>) -> Option<String> {
    paint.map(|paint| paint.to_string())
}

/// Returns how far rounding may have moved any of these points.
pub fn tolerance(points: impl Iterator<Item = [f64; 3]>) -> f64 {
    let Some(bounds) = Bounds::around(points) else { return TOLERANCE };
    let greatest = |numbers: &[f64]| numbers.iter().fold(1e-3, |greatest: f64, it| greatest.max(it.abs()));
    let drift = TOLERANCE * greatest(&[bounds.min, bounds.max].concat());
    (TOLERANCE * greatest(&bounds.size())).max(drift.min(MAX_DRIFT))
}

/// Returns whether each point of either list has a point of the other within the tolerance.
fn coincide(a: &[[f64; 3]], b: &[[f64; 3]]) -> bool {
    [(a, b), (b, a)].into_iter().all(|(known, others)| {
        let nearby = PointGrid::new(tolerance(known.iter().copied()), known.iter().map(|&point| (point, ())));
        others.iter().all(|&point| nearby.at(point).next().is_some())
    })
}
